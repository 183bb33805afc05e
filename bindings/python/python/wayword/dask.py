"""Batches and matrices on a cluster. It needs the extra `wayword[dask]`."""

from collections.abc import Mapping

from typing_extensions import Unpack

from . import _batch, _matrix, _options, _worker
from . import _values as values
from ._atlas import Atlas, opened
from ._table import Table
from ._values import PathLike

try:
    import dask.dataframe as dd
    import distributed
except ImportError as cause:
    raise ImportError(f"wayword.dask needs Dask ({cause}); install the extra wayword[dask]") from cause

__all__ = ["batch", "matrix"]

_LOOPBACK = "127.0.0.1"
# Even without a dashboard a scheduler serves its health, by default on a port that may be taken.
_NO_DASHBOARD = {"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}

# Dask holds its default client only weakly.
_clients: list[distributed.Client] = []


def _connect(scheduler: str | None) -> None:
    """Makes sure that Dask's default client is the one asked for."""
    try:
        current = distributed.default_client()
    except ValueError:
        current = None
    if current is not None and scheduler is None:
        return
    _clients[:] = [client for client in _clients if client.status == "running"]
    if scheduler is None:
        # A client closes the `LocalCluster` that it starts, at the latest when Python exits.
        _clients.append(distributed.Client(host=_LOOPBACK, dashboard_address=None, scheduler_kwargs=_NO_DASHBOARD))
    elif current is None or not _is_at(current, scheduler):
        _clients.append(distributed.Client(scheduler))


def _is_at(client: distributed.Client, address: str) -> bool:
    return client.scheduler is not None and client.scheduler.address in (address, f"tcp://{address}")


def _need_dask_frame(name: str, frame: object, function: str) -> None:
    if not isinstance(frame, dd.DataFrame):
        remedy = f"a Dask DataFrame, or call wayword.{function} for one of pandas"
        raise TypeError(f"{name} cannot be a {type(frame).__module__}.{type(frame).__name__}; give {remedy}")


def _job(atlas: Atlas, service: _options.Service, options: Mapping[str, object], threads: int | None) -> _worker.Job:
    return _worker.Job(
        path=str(atlas.path),
        digest=atlas._digest(),
        options=_options.ask(service, options, atlas.time_zone is not None),
        threads=values.threads(threads),
        snapshots=atlas._snapshots,
    )


def _numbered(frame: dd.DataFrame) -> dd.DataFrame:
    """A partition alone does not know its rows' numbers."""
    if Table(frame._meta, "trips").ids() is None:
        frame = frame.assign(id=1)
        frame = frame.assign(id=frame["id"].cumsum())
    return frame


def batch(
    blob: Atlas | PathLike,
    trips: dd.DataFrame,
    *,
    scheduler: str | None = None,
    cost_only: bool = False,
    threads: int | None = 1,
    **options: Unpack[_options.BatchOptions],
) -> dd.DataFrame:
    """Route each row of a Dask DataFrame as `wayword.batch` does. The result is lazy: compute it or write it out.

    `scheduler` is a cluster's address, and its client becomes Dask's default. Without it the current client serves,
    and if there is none a `distributed.LocalCluster` starts on loopback. `threads` counts for each partition.

    Each worker process maps the blob once, from the same absolute path, and raises `BlobError` if it finds other
    bytes there. "Now" is the time of this call.
    """
    _need_dask_frame("trips", trips, "batch")
    atlas = opened(blob)
    job = _job(atlas, "batch", options, threads)
    cost_only = values.flag("cost_only", cost_only)
    trips = _numbered(trips)
    # Routing no trips gives the columns' types, and finds a bad option before any cluster starts.
    meta = _batch.answer(atlas, trips._meta, job.options, cost_only, job.threads)
    _connect(values.optional(values.text, "scheduler", scheduler))
    answers: dd.DataFrame = trips.map_partitions(_worker.route_partition, job, cost_only, meta=meta)
    return answers


def matrix(
    blob: Atlas | PathLike,
    origins: dd.DataFrame,
    destinations: "_matrix.Labelled | _matrix.Plain",
    *,
    scheduler: str | None = None,
    threads: int | None = 1,
    **options: Unpack[_options.MatrixOptions],
) -> dd.DataFrame:
    """The costs of `wayword.matrix` from each row of a Dask DataFrame, with a row for each pair. The result is lazy.

    Its columns are `from_id`, `to_id` and `cost`, or with a `window` one for each percentile, such as `cost_p50`.
    Both sides are labelled by `id` or else the index, which in Dask may start anew in each partition. The destinations
    are in memory, and go to every partition. All else is as in `batch`.
    """
    _need_dask_frame("origins", origins, "matrix")
    atlas = opened(blob)
    rows = _worker.MatrixRows(_job(atlas, "matrix", options, threads), _matrix.read("destination", destinations))
    meta = rows.on(atlas, origins._meta)
    _connect(values.optional(values.text, "scheduler", scheduler))
    costs: dd.DataFrame = origins.map_partitions(rows, meta=meta, clear_divisions=True)
    return costs
