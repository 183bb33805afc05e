"""Many trips at once."""

from datetime import tzinfo
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from typing_extensions import Unpack

from . import _geometry, _native, _options, _progress
from . import _values as values
from ._atlas import Atlas, opened
from ._errors import QueryError
from ._geometry import Floats
from ._table import Table, Texts
from ._values import PathLike

STATUS = pd.CategoricalDtype(["ok", "no_route", "error"])
# Rows cross to the native half as lists, which this keeps small.
SLICE = 1 << 16
# The Unix seconds that pandas can show in any zone. Databases mark an unknown time with one just beyond them.
FIRST, LAST = np.array(["0001-01-02", "9999-12-31"], dtype="datetime64[s]").astype(np.float64)


class Trips(NamedTuple):
    origins: tuple[Any, ...]
    destinations: tuple[Any, ...]
    depart: Any
    arrive_by: Any
    pattern: Any

    def lists(self, rows: NDArray[np.intp]) -> "Trips":
        origins, destinations = (tuple(column[rows].tolist() for column in end) for end in self[:2])
        return Trips(origins, destinations, *(column[rows].tolist() for column in self[2:]))


class Answers:
    """The output's columns while they fill."""

    def __init__(self, faults: Texts, figures: list[str], text_columns: list[str]) -> None:
        self.figures = figures
        self.text_columns = text_columns
        self.numbers: Floats = np.full((len(faults), 6 + len(figures)), np.nan)
        self.texts = {"legs": np.full_like(faults, None), "engine": np.full_like(faults, None), "error": faults.copy()}
        self.texts |= {name: np.full_like(faults, None) for name in text_columns}
        self.shapes: Texts = np.full(len(faults), b"", dtype=object)

    def put(self, rows: NDArray[np.intp], found: dict[str, Any]) -> None:
        self.numbers[rows] = np.frombuffer(found["numbers"]).reshape(len(rows), -1)
        found = found | dict(zip(self.text_columns, found["added"], strict=True))
        for name, column in self.texts.items():
            column[rows] = found[name]
        if found["shapes"]:
            self.shapes[rows] = np.array(found["shapes"], dtype=object)
        depart, arrive = self.numbers[rows, 2:4].T
        self.refuse(rows[(depart < FIRST) | (arrive >= LAST)], "the time is at the end of the calendar; give another")

    def refuse(self, rows: NDArray[np.intp], message: str) -> None:
        self.numbers[rows] = np.nan
        self.shapes[rows] = b""
        for name, column in self.texts.items():
            column[rows] = message if name == "error" else None

    def frame(self, ids: Any, index: "pd.Index[Any]", zone: tzinfo | None) -> pd.DataFrame:
        cost, meters, depart, arrive, settled, micros, *added = self.numbers.T
        texts = {name: pd.array(column, dtype="string") for name, column in self.texts.items()}
        legs, engine, error = (texts.pop(name) for name in ("legs", "engine", "error"))
        status = np.where(pd.isna(error), np.where(np.isnan(cost), 1, 0), 2)
        columns = {
            "id": ids,
            "status": pd.Categorical.from_codes(status, dtype=STATUS),
            "cost": cost,
            "meters": meters,
            "depart": _times(depart, zone),
            "arrive": _times(arrive, zone),
            "legs": legs,
            "engine": engine,
            "settled": pd.array(settled, dtype="Int64"),
            "micros": micros,
            "error": error,
        }
        for name, column in zip(self.figures, added, strict=True):
            columns[name] = pd.array(column, dtype="Int64") if name == "rides" else column
        # The index comes last, since aligning on it would fail where its labels repeat.
        return pd.DataFrame(columns | texts).set_axis(index)


def _times(seconds: Floats, zone: tzinfo | None) -> pd.DatetimeIndex:
    times, is_known = np.full(len(seconds), "NaT", dtype="datetime64[s]"), ~np.isnan(seconds)
    times[is_known] = seconds[is_known].astype(np.int64).astype("datetime64[s]")
    return pd.DatetimeIndex(times) if zone is None else pd.DatetimeIndex(times).tz_localize("UTC").tz_convert(zone)


def answer(
    atlas: Atlas,
    frame: pd.DataFrame,
    asked: _options.Asked,
    cost_only: bool,
    threads: int,
    geometry: bool = False,
    progress: bool | None = False,
) -> pd.DataFrame:
    atlas._check_sums()
    question = _native.Question(atlas._blob, asked)
    table = Table(frame, "trips")
    moment = partial(values.moment, has_zone=atlas.time_zone is not None)
    trips = Trips(
        origins=table.locations("from", "from_lat", "from_lon", end=0),
        destinations=table.locations("to", "to_lat", "to_lon", end=-1),
        depart=table.texts("depart", moment),
        arrive_by=table.texts("arrive_by", moment),
        pattern=table.texts("pattern", values.text),
    )
    ids = table.ids()

    answers = Answers(table.faults, question.figures, question.text_columns)
    rows = np.flatnonzero(pd.isna(table.faults))
    requests = _native.Requests(len(rows), table.column("pattern") is not None)
    with _progress.bar(progress, "routing", len(rows)) as bar:
        for start in range(0, len(rows), SLICE):
            some = rows[start : start + SLICE]
            if bar:
                bar.before = start
            answers.put(some, _native.batch(question, requests, trips.lists(some), (cost_only, geometry), threads, bar))
    own_ids = np.arange(1, len(frame) + 1, dtype=np.int64) if ids is None else ids.reset_index(drop=True)
    result = answers.frame(own_ids, frame.index, atlas.time_zone)
    return _geometry.with_lines(result, answers.shapes.tolist()) if geometry else result


def batch(
    blob: Atlas | PathLike,
    trips: pd.DataFrame,
    *,
    cost_only: bool = False,
    geometry: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[_options.BatchOptions],
) -> pd.DataFrame:
    """Route each row of `trips`, on all cores unless `threads` says otherwise.

    The trips have `from` and `to`, or `from_lat`, `from_lon`, `to_lat` and `to_lon`, and optionally `id`, `pattern`,
    and `depart` or `arrive_by`. A row's own value replaces the keyword, and a blank or missing one does not. The
    options are those of `route`. `cost_only` leaves `meters` and `legs` blank, which spares unpacking each route.

    `from` and `to` may be columns of points. A GeoDataFrame without them gives each trip as a line between its ends.

    The result has the trips' index, and the columns `id`, `status`, `cost`, `meters`, `depart`, `arrive`, `legs`,
    `engine`, `settled`, `micros` and `error`. `status` is `ok`, `no_route` or `error`: a bad row raises nothing.
    `with_` adds any of the columns `rides`, `walk`, `wait`, `weight`, `ascent`, `descent`, `fare` and `places`.
    With `geometry` it is a GeoDataFrame with each route's line.
    """
    if not isinstance(trips, pd.DataFrame):
        remedy = "a pandas DataFrame, or call wayword.dask.batch for Dask's"
        raise TypeError(f"trips cannot be a {type(trips).__module__}.{type(trips).__name__}; give {remedy}")
    atlas = opened(blob)
    asked = _options.ask("batch", options, atlas.time_zone is not None)
    cost_only = values.flag("cost_only", cost_only)
    if values.flag("geometry", geometry):
        if cost_only:
            raise QueryError("a geometry needs whole routes; leave out either it or cost_only")
        # Before the long work.
        _geometry.library("geopandas")
    return answer(atlas, trips, asked, cost_only, values.threads(threads), bool(geometry), progress)
