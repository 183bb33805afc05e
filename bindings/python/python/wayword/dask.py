"""Routes a Dask DataFrame on a cluster. It needs the extra `wayword[dask]`."""

from typing_extensions import Unpack

from . import _batch, _options, _worker
from . import _values as values
from ._atlas import Atlas, opened
from ._table import Table
from ._values import PathLike

try:
    import dask.dataframe as dd
    import distributed
except ImportError as cause:
    raise ImportError(f"wayword.dask needs Dask ({cause}); install the extra wayword[dask]") from cause

__all__ = ["batch"]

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
    if not isinstance(trips, dd.DataFrame):
        remedy = "a Dask DataFrame, or call wayword.batch for one of pandas"
        raise TypeError(f"trips cannot be a {type(trips).__module__}.{type(trips).__name__}; give {remedy}")
    atlas = opened(blob)
    job = _worker.Job(
        path=str(atlas.path),
        digest=atlas._digest(),
        options=_options.ask("batch", options, atlas.time_zone is not None),
        cost_only=values.flag("cost_only", cost_only),
        threads=values.threads(threads),
        snapshots=atlas._snapshots,
    )
    if Table(trips._meta, "trips").ids() is None:
        # A partition alone does not know its rows' numbers.
        trips = trips.assign(id=1)
        trips = trips.assign(id=trips["id"].cumsum())
    # Routing no trips gives the columns' types, and finds a bad option before any cluster starts.
    meta = _batch.answer(atlas, trips._meta, job.options, job.cost_only, job.threads)
    _connect(values.optional(values.text, "scheduler", scheduler))
    answers: dd.DataFrame = trips.map_partitions(_worker.route_partition, job, meta=meta)
    return answers
