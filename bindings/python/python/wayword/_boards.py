"""A stop's departures and a trip's calls."""

import datetime
import json
from typing import Any

import pandas as pd

from . import _native, _options
from . import _values as values
from ._atlas import Atlas, opened
from ._values import Duration, Location, PathLike, Time

DEPARTURES = ["depart", "line", "headsign", "platform", "trip_id", "stop_id", "delay", "cancelled"]
CALLS = ["stop_id", "name", "arrive", "depart", "delay"]


def _frame(atlas: Atlas, rows: list[dict[str, Any]], columns: list[str]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=columns).astype({"delay": "Int64"})
    for name in {"arrive", "depart"}.intersection(columns):
        local = pd.to_datetime([row[name][:19] for row in rows], utc=True)
        offsets = pd.to_timedelta([row[f"{name}_offset"] for row in rows], unit="s")
        frame[name] = (local - offsets).tz_convert(atlas.time_zone)
    return frame


def departures(
    blob: Atlas | PathLike,
    stop: Location,
    *,
    depart: Time | None = None,
    count: int | None = None,
    horizon: Duration | None = None,
    language: str | None = None,
) -> pd.DataFrame:
    """List what can be boarded at a stop, a station or a name, by its expected time: 10 departures, or `count`.

    The columns are the command's, and then `date`, `start`, `route_id`, `pickup` and `alerts`. `attrs["warnings"]`
    names the feeds that do not cover the day.
    """
    atlas = opened(blob)
    given = {"depart": depart, "count": count, "horizon": horizon, "language": language}
    question = _native.Question(atlas._blob, _options.ask("departures", given, atlas.time_zone is not None))
    answer = json.loads(_native.departures(question, values.location("stop", stop)))
    rows = [{**row, "cancelled": row["is_cancelled"]} for row in answer["departures"]]
    frame = _frame(atlas, rows, [*DEPARTURES, "date", "start", "route_id", "pickup", "alerts"])
    frame.attrs["warnings"] = answer["warnings"]
    return frame


def trip(
    blob: Atlas | PathLike, trip_id: str, *, date: datetime.date | str | None = None, start: Time | None = None
) -> pd.DataFrame:
    """List the calls of a trip on a service day, which is today by default.

    The columns are the command's, and then `cancelled`. Of a trip that runs by frequency, `start` chooses the run.
    """
    atlas = opened(blob)
    given = {"date": f"{date:%Y-%m-%d}" if isinstance(date, datetime.date) else date, "start": start}
    question = _native.Question(atlas._blob, _options.ask("trip", given, atlas.time_zone is not None))
    answer = json.loads(_native.trip(question, values.text("trip_id", trip_id)))
    for call in answer["stops"]:
        is_cancelled = answer["is_cancelled"] or "is_skipped" in call
        call.update(stop_id=call["id"], delay=call.get("depart_delay"), cancelled=is_cancelled)
    return _frame(atlas, answer["stops"], [*CALLS, "cancelled"])
