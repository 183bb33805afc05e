"""What an accessibility study needs: origins on a grid, and the sum of what each of them reaches."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from typing_extensions import Unpack

from . import _matrix, _native, _options, _progress
from . import _values as values
from ._atlas import Atlas, opened
from ._errors import QueryError
from ._values import Duration, PathLike

FINEST_GRID = 10


def walkable_grid(blob: Atlas | PathLike, *, meters: float = 250) -> pd.DataFrame:
    """The centres of the squares of that size through which one can walk along a street, as `lat` and `lon`."""
    size = values.amount("meters", meters)
    if size < FINEST_GRID:
        raise QueryError(f"meters cannot be {meters}; give at least {FINEST_GRID}")
    return pd.DataFrame(_native.grid(opened(blob)._blob, size), columns=["lat", "lon"], dtype=float)


def _amounts(destinations: object, quantity: str) -> list[float]:
    if not isinstance(destinations, pd.DataFrame) or list(destinations.columns).count(quantity) != 1:
        raise QueryError(f"the destinations need one column `{quantity}` to sum; give a DataFrame that has it")
    cells = destinations[quantity]
    amounts = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=np.float64, na_value=np.nan)
    for row in np.flatnonzero(~np.isfinite(amounts)).tolist():
        cause = f"{quantity} {cells.iloc[row]!r:.60} is not a number"
        raise QueryError(f"destination {cells.index[row]}: {cause}; write one such as 0 or 12.5")
    return list(amounts)


def access(
    blob: Atlas | PathLike,
    origins: "_matrix.Labelled | _matrix.Plain",
    destinations: "_matrix.Labelled | _matrix.Plain",
    *,
    within: Duration | Iterable[Duration],
    sum: str | Iterable[str] | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[_options.MatrixOptions],
) -> pd.DataFrame:
    """For each origin and each limit of `within`, add up the destinations that it reaches within that limit.

    The result has the columns `id`, `within` and each column of the destinations that `sum` names. Without any, it
    counts the `destinations`. The locations and the options are those of `matrix`, whose costs are never held at once.
    """
    atlas = opened(blob)
    workers = values.threads(threads)
    given = {**options, "within": _options.limits(within, atlas._facts["is_table"])}
    question = _native.Question(atlas._blob, _options.ask("access", given, atlas.time_zone is not None))
    starts = _matrix.read("origin", origins)
    ends = _matrix.read("destination", destinations)
    quantities = [] if sum is None else values.several(values.text, "sum", sum)
    amounts = {quantity: _amounts(destinations, quantity) for quantity in quantities}
    amounts = amounts or {"destinations": [1.0] * len(ends.named)}
    atlas._check_sums()
    with _progress.bar(progress, "routing", len(starts.named)) as bar:
        sums, remarks = _native.access(question, starts.named, ends.named, list(amounts.values()), workers, bar)
    columns = [column for quantity in amounts for column in question.sum_columns(quantity)]
    frame = pd.DataFrame(np.reshape(sums, (-1, len(columns))), columns=columns)
    frame.insert(0, "within", np.tile(question.within, len(starts.named)))
    frame.insert(0, "id", starts.labels.to_flat_index().repeat(len(question.within)))
    if places := _matrix.remarked_places(remarks, 2):
        frame.attrs["places"] = places
    return frame
