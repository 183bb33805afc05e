"""Recorded traces, matched to the streets."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from typing_extensions import Unpack

from . import _native, _options, _progress
from . import _values as values
from ._atlas import Atlas, opened
from ._errors import QueryError
from ._table import Table
from ._values import PathLike

ON_STREET = {"matching": "Int64", "lat": float, "lon": float, "street": "string", "offset": float, "meters": float}
DTYPES: dict[str, Any] = {"trace": object, "fix": np.int64, "seconds": float, **ON_STREET}
STRAY = (None,) * len(ON_STREET)
# The header is the first line.
FIRST_LINE = 2


@dataclass(frozen=True, kw_only=True, eq=False)
class Matched:
    """What came of some traces.

    `fixes` has a row for each fix, with the columns of `wayword match`. A stray's `matching` is missing. `ways` is a
    GeoJSON FeatureCollection with a line for each matching.
    """

    fixes: pd.DataFrame
    ways: dict[str, Any]


def _plain(column: "pd.Series[Any]") -> Any:
    """A column as a file would have it, on one line for each row."""
    if column.dtype.kind == "m":
        return column.dt.total_seconds().to_numpy(dtype=np.float64, na_value=np.nan)
    if pd.api.types.is_any_real_numeric_dtype(column.dtype):
        return column.to_numpy(dtype=np.float64, na_value=np.nan)
    cells = (cell.isoformat() if hasattr(cell, "isoformat") else cell for cell in column)
    return [
        None if is_missing else " ".join(str(cell).split())
        for cell, is_missing in zip(cells, column.isna(), strict=True)
    ]


def _as_csv(frame: pd.DataFrame) -> tuple[str, list[Any]]:
    """The fixes for the command's reader, with a number for each trace, and the traces' names by those numbers."""
    table = Table(frame, "fixes")
    lats, lons = table.points("lat", "lon")
    for label, fault in zip(frame.index, table.faults, strict=True):
        if fault:
            raise QueryError(f"fix {label}: {fault}")
    names = table.column("trace")
    codes, distinct = (pd.Series("1", frame.index) if names is None else names).factorize(use_na_sentinel=False)
    columns = {"trace": codes, "lat": lats, "lon": lons}
    for name in ("seconds", "time", "timestamp", "accuracy"):
        if (column := table.column(name)) is not None:
            columns[name] = _plain(column)
    return pd.DataFrame(columns).to_csv(index=False), distinct.tolist()


def _fixes(traces: list[dict[str, Any]], names: list[Any]) -> pd.DataFrame:
    rows = [
        (name, number, seconds, *(on_street or STRAY))
        for trace, name in zip(traces, names, strict=True)
        for number, (seconds, on_street) in enumerate(zip(trace["seconds"], trace["on_streets"], strict=True), 1)
    ]
    return pd.DataFrame(rows, columns=list(DTYPES)).astype(DTYPES).infer_objects()


def _ways(traces: list[dict[str, Any]], names: list[Any]) -> dict[str, Any]:
    features = []
    for trace, name in zip(traces, names, strict=True):
        for feature in map(json.loads, trace["features"]):
            feature["properties"]["trace"] = name if isinstance(name, str | int) else str(name)
            features.append(feature)
    return {"type": "FeatureCollection", "features": features}


def _match_frame(question: _native.Question, frame: pd.DataFrame, threads: int, bar: _progress.Bar | None) -> Matched:
    csv, names = _as_csv(frame)
    try:
        traces = _native.match(question, (csv,), threads, bar)
    except QueryError as fault:
        place = re.match(r"the fixes line (\d+)", str(fault))
        if place is None:
            raise
        raise QueryError(f"fix {frame.index[int(place[1]) - FIRST_LINE]}{str(fault)[place.end() :]}") from None
    positions = np.array([row for trace in traces for row in trace["rows"]], dtype=np.intp)
    fixes = _fixes(traces, names).iloc[np.argsort(positions)].set_axis(frame.index)
    return Matched(fixes=fixes, ways=_ways(traces, names))


def match(
    blob: Atlas | PathLike,
    fixes: pd.DataFrame | PathLike,
    *,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[_options.MatchOptions],
) -> Matched:
    """Find the streets that recorded traces took, under a pattern with fixed costs.

    `fixes` is the path of a GPX file or a table, or a DataFrame with `lat` and `lon` or a geometry of points, and
    optionally `trace`, `accuracy`, and `seconds`, `time` or `timestamp`. The result's `fixes` then has its index.

    The options are `pattern`, `modes`, `accuracy` in metres, `avoid`, `exclude`, `max_work` and `max_memory`.
    """
    atlas = opened(blob)
    question = _native.Question(atlas._blob, _options.ask("match", options, atlas.time_zone is not None))
    workers = values.threads(threads)
    with _progress.bar(progress, "reading") as bar:
        if isinstance(fixes, pd.DataFrame):
            return _match_frame(question, fixes, workers, bar)
        traces = _native.match(question, Path(values.path("fixes", fixes)), workers, bar)
    names = [trace["name"] for trace in traces]
    return Matched(fixes=_fixes(traces, names), ways=_ways(traces, names))
