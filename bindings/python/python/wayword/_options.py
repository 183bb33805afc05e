"""Writes keywords as the text of the command's flags. The native half reads that, as it does for every interface."""

import difflib
import json
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from datetime import datetime, timezone
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

from . import _geometry, _native
from . import _values as values
from ._errors import QueryError
from ._values import Duration, Location, PathLike, Shape, Time

Service: TypeAlias = Literal["route", "plan", "departures", "trip", "batch", "matrix", "reach", "match", "access"]


class CommonOptions(TypedDict, total=False):
    """For type checkers. What is accepted is up to `_native.keywords`."""

    pattern: str | None
    modes: str | None
    exclude: Iterable[str] | None
    avoid: PathLike | Mapping[str, Any] | Shape | None
    max_work: int | None
    max_memory: int | None


class MatchOptions(CommonOptions, total=False):
    accuracy: float | None


class SearchOptions(CommonOptions, total=False):
    depart: Time | None
    horizon: Duration | None
    visit: Iterable[str] | None
    stay: Mapping[str, Duration] | Mapping[int, Duration] | Mapping[str | int, Duration] | None
    max_left_turns: int | None


class ReachOptions(SearchOptions, total=False):
    arrive_by: Time | None
    window: Duration | None


class TripOptions(SearchOptions, total=False):
    arrive_by: Time | None
    via: Iterable[Location] | None
    max_walk: float | None
    rider: str | None
    fare_media: str | None


class WordingOptions(TypedDict, total=False):
    language: str | None
    units: str | None


class PlanOptions(TripOptions, WordingOptions, total=False):
    pass


class Options(TripOptions, total=False):
    engine: str | None
    overdo: float | None
    max_meters: float | None
    max_shared: int | None
    epsilon: float | None
    simple: bool | None
    grammar: PathLike | None


class RouteOptions(Options, WordingOptions, total=False):
    pass


class BatchOptions(Options, total=False):
    with_: Iterable[str] | None


class MatrixOptions(Options, total=False):
    window: Duration | None
    percentiles: int | Iterable[int] | None


@dataclass(frozen=True)
class Asked:
    """The options as text. They need no clock and no file, so they mean the same on any worker at any time."""

    service: Service
    pairs: tuple[tuple[str, str], ...]
    now: int


def now(has_zone: bool) -> int:
    """A blob without a timetable has no zone, so its now is what this machine's clock shows."""
    return int((datetime.now(timezone.utc) if has_zone else datetime.now().replace(tzinfo=timezone.utc)).timestamp())


@cache
def _kinds(service: Service) -> dict[str, str]:
    # The parser, which can say why, refuses what a matrix cannot honour.
    refused = _native.keywords("batch") if service in ("matrix", "access") else []
    # `matrix` has its own argument for this one, which a cluster cannot honour.
    return {name: kind for name, kind in _native.keywords(service) + refused if name != "reached_only"}


def seconds(name: str, value: object) -> str:
    if isinstance(value, str):
        return values.text(name, value)
    return f"{values.duration(name, value).total_seconds():.6f}s"


def limits(within: object, is_table: bool) -> list[str]:
    """A bare number is a cost on a table, and otherwise seconds."""

    def text(name: str, limit: object) -> str:
        return f"{values.number(name, limit):f}" if is_table and values.is_number(limit) else seconds(name, limit)

    return values.several(text, "within", within)


def _locations(name: str, value: object) -> list[str]:
    if isinstance(value, Set):
        raise values.wrong_type(name, value, "a list, which has an order")
    is_one_pair = isinstance(value, tuple | list | np.ndarray) and any(map(values.is_number, value))
    return values.several(values.location, name, [value] if is_one_pair else value)


def _stays(name: str, value: object) -> list[str]:
    if not isinstance(value, Mapping):
        raise values.wrong_type(name, value, 'a dict such as {"pharmacy": 600, "via": 300}')
    return [f"{place}={seconds(f'{name}[{place!r}]', long)}" for place, long in value.items()]


def _contents(name: str, value: object) -> str:
    if name == "avoid":
        area = _geometry.in_degrees(value)
        area = getattr(area, "__geo_interface__", area)
        if isinstance(area, Mapping):
            # Only the geometries count, and properties may be of any type.
            return json.dumps(dict(area), default=str).replace("NaN", "null")
    file = values.path(name, value)
    try:
        return Path(file).read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise QueryError(f"{file} is no text, which {name} needs; save it in UTF-8") from None


_SINGLE: dict[str, Callable[[str, object], object]] = {
    "Text": values.text,
    "Engine": values.text,
    "Duration": seconds,
    "Number": values.number,
    "Count": values.whole,
    "File": _contents,
}


def _texts(kind: str, name: str, value: object, has_zone: bool) -> list[str]:
    match kind:
        case "Time":
            return [values.moment(name, value, has_zone)]
        case "Flag":
            return [str(values.flag(name, value)).lower()]
        case "Locations":
            return _locations(name, value)
        case "List":
            return values.several(values.text, name, value)
        case "Counts":
            return [str(count) for count in values.several(values.whole, name, value)]
        case "Stays":
            return _stays(name, value)
        case _:
            return [str(_SINGLE[kind](name, value))]


def ask(service: Service, options: Mapping[str, object], has_zone: bool) -> Asked:
    kinds = _kinds(service)
    pairs: list[tuple[str, str]] = []
    for name, value in options.items():
        if name not in kinds:
            close = difflib.get_close_matches(name, kinds, n=1)
            remedy = f"did you mean {close[0]}?" if close else f"the options are {', '.join(kinds)}"
            raise TypeError(f"unexpected keyword {name!r}; {remedy}")
        if value is not None:
            pairs += [(name, text) for text in _texts(kinds[name], name, value, has_zone)]
    return Asked(service, tuple(pairs), now(has_zone))
