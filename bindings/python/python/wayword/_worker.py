"""What a Dask worker does with a partition."""

import socket
import threading
from dataclasses import dataclass

import numpy as np
import pandas as pd

from . import _matrix, _native
from ._atlas import Atlas
from ._batch import answer
from ._errors import BlobError, missing
from ._live import Loaded
from ._options import Asked

# This process's blobs by path. A new blob at a path takes the place of the old one.
_mapped: dict[str, Atlas] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Job:
    """All that an answer rests on besides the locations, so that a retried partition gets the same one."""

    path: str
    digest: str
    options: Asked
    threads: int
    snapshots: tuple[Loaded, ...] = ()


def _atlas(job: Job) -> Atlas:
    with _lock:
        if job.path in _mapped and _mapped[job.path]._digest() == job.digest:
            return _mapped[job.path]
        worker, remedy = f"the worker on {socket.gethostname()}", "give every worker the same file at this path"
        try:
            atlas = Atlas(job.path)
        except FileNotFoundError:
            raise missing(job.path, f"{worker} has no such blob; {remedy}") from None
        if atlas._digest() != job.digest:
            raise BlobError(
                f"{job.path}: {worker} sees another blob than this job began with; {remedy}, "
                "and make the call again if it was replaced"
            )
        _mapped[job.path] = atlas
        return atlas


def _live_atlas(job: Job) -> Atlas:
    return _atlas(job)._with_loaded(job.snapshots) if job.snapshots else _atlas(job)


def route_partition(trips: pd.DataFrame, job: Job, cost_only: bool) -> pd.DataFrame:
    return answer(_live_atlas(job), trips, job.options, cost_only, job.threads)


@dataclass(frozen=True, eq=False)
class MatrixRows:
    """Gives a partition's rows of a matrix, with a line for each pair. Dask would take a list of arguments apart."""

    job: Job
    destinations: _matrix.Side

    def __call__(self, origins: pd.DataFrame) -> pd.DataFrame:
        return self.on(_live_atlas(self.job), origins)

    def on(self, atlas: Atlas, origins: pd.DataFrame) -> pd.DataFrame:
        question = _native.Question(atlas._blob, self.job.options)
        starts = _matrix.read("origin", origins)
        ends = self.destinations
        # The destinations are not worth preparing for no origin.
        searched = ends if starts.named else _matrix.Side(ends.labels[:0], [])
        cells, names, _ = _matrix.compute(atlas, question, starts, searched, self.job.threads, progress=False)
        ids = {
            "from_id": starts.labels.to_flat_index().repeat(len(ends.named)),
            "to_id": ends.labels.to_flat_index().take(np.tile(np.arange(len(ends.named)), len(starts.named))),
        }
        return pd.DataFrame(ids | {name: cells[:, at].ravel() for at, name in enumerate(names)})
