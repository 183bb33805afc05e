"""What a Dask worker does with a partition."""

import socket
import threading
from dataclasses import dataclass

import pandas as pd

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
    """All that an answer rests on besides the trips, so that a retried partition gets the same one."""

    path: str
    digest: str
    options: Asked
    cost_only: bool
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
                "and call wayword.dask.batch again if it was replaced"
            )
        _mapped[job.path] = atlas
        return atlas


def route_partition(trips: pd.DataFrame, job: Job) -> pd.DataFrame:
    atlas = _atlas(job)._with_loaded(job.snapshots) if job.snapshots else _atlas(job)
    return answer(atlas, trips, job.options, job.cost_only, job.threads)
