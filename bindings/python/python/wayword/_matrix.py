"""Costs from each origin to each destination."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from typing_extensions import Unpack

from . import _native, _options, _progress
from . import _values as values
from ._atlas import Atlas, opened
from ._errors import LocationError
from ._geometry import Floats
from ._table import Table
from ._values import Location, PathLike

Labelled: TypeAlias = "pd.DataFrame | pd.Series[Any]"
Plain: TypeAlias = Sequence[Location] | NDArray[Any]

FAULTS_SHOWN = 5


class Side(NamedTuple):
    """The origins or the destinations: their labels, and for each its name in messages and its location."""

    labels: "pd.Index[Any]"
    named: list[tuple[str, str]]


class Costs(NamedTuple):
    """`cells` is by origin, by each of `names`, and by destination. `places` tells what names were taken for."""

    cells: Floats
    names: list[str]
    places: dict[str, list[str | None]]


def read(name: str, places: object) -> Side:
    if isinstance(places, pd.Series):
        places = places.rename("location").to_frame()
    if isinstance(places, pd.DataFrame):
        table = Table(places, f"{name}s")
        texts, lats, lons = (column.tolist() for column in table.locations("location", "lat", "lon"))
        ids = table.ids()
        labels = places.index if ids is None else pd.Index(ids)
        for label, fault in zip(labels, table.faults, strict=True):
            if fault:
                raise LocationError(f"{name} {label}: {fault}")
        locations = [text or values.location(name, point) for text, *point in zip(texts, lats, lons, strict=True)]
    elif isinstance(places, Iterable) and not isinstance(places, str | bytes | Mapping | set):
        locations = [values.location(f"{name} {at}", place) for at, place in enumerate(places)]
        labels = pd.RangeIndex(len(locations))
    else:
        raise values.wrong_type(f"{name}s", places, "a list of locations, an array of (lat, lon) rows, or a DataFrame")
    return Side(labels, [(f"{name} {label}", location) for label, location in zip(labels, locations, strict=True)])


def remarked_places(remarks: Mapping[str, Any], stacklevel: int) -> dict[str, list[str | None]]:
    """Warns of the locations that the blob lacks, and returns what names were taken for."""
    if faults := remarks["faults"]:
        more = [f"and {len(faults) - FAULTS_SHOWN} more"] if len(faults) > FAULTS_SHOWN else []
        lines = ["the blob lacks these locations, so their costs are NaN:", *faults[:FAULTS_SHOWN], *more]
        warnings.warn("\n  ".join(lines), stacklevel=stacklevel + 1)
    return {side: remarks[side] for side in ("origins", "destinations") if any(remarks[side])}


def compute(
    atlas: Atlas, question: _native.Question, starts: Side, ends: Side, threads: int, progress: bool | None
) -> Costs:
    atlas._check_sums()
    with _progress.bar(progress, "routing", len(starts.named)) as bar:
        cells, remarks = _native.matrix(question, starts.named, ends.named, threads, bar)
    names = question.cost_columns
    costs = np.frombuffer(cells, dtype=np.float64).reshape(len(starts.named), len(names), len(ends.named))
    return Costs(costs, names, remarked_places(remarks, 3))


def _reached(
    atlas: Atlas, question: _native.Question, starts: Side, ends: Side, threads: int, progress: bool | None
) -> pd.DataFrame:
    atlas._check_sums()
    with _progress.bar(progress, "routing", len(starts.named)) as bar:
        cells, remarks = _native.reached_pairs(question, starts.named, ends.named, threads, bar)
    names = question.cost_columns
    origins, destinations, *costs = np.frombuffer(cells, dtype=np.float64).reshape(-1, 2 + len(names)).T
    ids = {"from_id": starts.labels.take(origins.astype(int)), "to_id": ends.labels.take(destinations.astype(int))}
    frame = pd.DataFrame(ids | dict(zip(names, costs, strict=True)))
    if places := remarked_places(remarks, 3):
        frame.attrs["places"] = places
    return frame


def _titled(labels: "pd.Index[Any]", name: str) -> "pd.Index[Any]":
    """Two axes of one name could not be stacked into the command's long form."""
    return labels if isinstance(labels, pd.MultiIndex) else labels.rename(name)


@overload
def matrix(
    blob: Atlas | PathLike,
    origins: "Labelled | Plain",
    destinations: "Labelled | Plain",
    *,
    reached_only: Literal[True],
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[_options.MatrixOptions],
) -> pd.DataFrame: ...
@overload
def matrix(
    blob: Atlas | PathLike,
    origins: Plain,
    destinations: Plain,
    *,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[_options.MatrixOptions],
) -> Floats: ...
@overload
def matrix(
    blob: Atlas | PathLike,
    origins: Labelled,
    destinations: "Labelled | Plain",
    *,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[_options.MatrixOptions],
) -> pd.DataFrame: ...
@overload
def matrix(
    blob: Atlas | PathLike,
    origins: Plain,
    destinations: Labelled,
    *,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[_options.MatrixOptions],
) -> pd.DataFrame: ...
def matrix(
    blob: Atlas | PathLike,
    origins: "Labelled | Plain",
    destinations: "Labelled | Plain",
    *,
    reached_only: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[_options.MatrixOptions],
) -> Floats | pd.DataFrame:
    """Find the cost from each origin, a row, to each destination, a column. It is NaN where there is no route.

    Lists of locations and arrays of `(lat, lon)` rows give a NumPy array. If either side is a Series of locations,
    or a DataFrame with `location` or `lat` and `lon`, the result is a DataFrame, labelled by `id` or else the index.
    A GeoDataFrame or a GeoSeries gives its points. `attrs["places"]` lists what any names were taken for.

    A location that the blob lacks gets a warning and NaN, and a malformed one raises `LocationError`. The options
    are those of `route`, but for an engine, a via, `max_shared`, `simple` or a grammar.

    With a `window`, each cost is the median over its minutes, or the one of `percentiles`. A list of percentiles gives
    an array of such matrices, or a DataFrame in which `frame["cost_p50"]` is one.

    With `reached_only`, the result is a DataFrame of `from_id`, `to_id` and costs, for each pair that has any.
    """
    atlas = opened(blob)
    workers = values.threads(threads)
    question = _native.Question(atlas._blob, _options.ask("matrix", options, atlas.time_zone is not None))
    starts = read("origin", origins)
    ends = read("destination", destinations)
    if values.flag("reached_only", reached_only):
        return _reached(atlas, question, starts, ends, workers, progress)
    costs, names, places = compute(atlas, question, starts, ends, workers, progress)
    is_stacked = isinstance(options.get("percentiles"), Iterable)
    if not isinstance(origins, pd.DataFrame | pd.Series) and not isinstance(destinations, pd.DataFrame | pd.Series):
        return costs.swapaxes(0, 1) if is_stacked else costs[:, 0]
    rows = _titled(starts.labels, "from_id")
    columns = _titled(ends.labels, "to_id")
    frames = {name: pd.DataFrame(costs[:, at], rows, columns, copy=False) for at, name in enumerate(names)}
    result = pd.concat(frames, axis=1) if is_stacked else frames[names[0]]
    if places:
        result.attrs["places"] = places
    return result
