"""Checks single arguments, and turns them into what the native half takes. `name` is the keyword or the column."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, time, timedelta, timezone
from numbers import Integral, Real
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import LocationError, QueryError
from ._place import Place


class Shape(Protocol):
    """A GeoJSON geometry, such as one of Shapely's."""

    @property
    def __geo_interface__(self) -> Any: ...


PathLike: TypeAlias = str | os.PathLike[str]
Location: TypeAlias = str | Sequence[float] | NDArray[np.floating[Any]] | Shape
Time: TypeAlias = str | datetime | time | np.datetime64
Duration: TypeAlias = timedelta | np.timedelta64 | float | str

T = TypeVar("T")

LARGEST = 1e12
LONGEST = timedelta(days=365)


def wrong_type(name: str, value: object, remedy: str) -> TypeError:
    return TypeError(f"{name} cannot be {value!r:.60}; give {remedy}")


def optional(check: Callable[..., T], name: str, value: object, *arguments: object) -> T | None:
    return None if value is None else check(name, value, *arguments)


def several(check: Callable[[str, object], T], name: str, value: object) -> list[T]:
    """One value stands for a list of one."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [check(name, value)]
    return [check(name, each) for each in value]


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, value, "a string")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise QueryError(f"{name} {value!r:.60} is not valid Unicode; decode its file as UTF-8") from None
    return value


def path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(name, value, "a path")
    return os.fsdecode(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise wrong_type(name, value, "True or False")
    return bool(value)


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool | np.timedelta64)


def number(name: str, value: Any) -> float:
    if not is_number(value):
        raise wrong_type(name, value, "a number")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def amount(name: str, value: object) -> float:
    found = number(name, value)
    if not 0 <= found <= LARGEST:
        raise QueryError(f"{name} cannot be {value}; give a number from 0 to {LARGEST:.0f}")
    return found


def whole(name: str, value: object) -> int:
    if not is_number(value) or not isinstance(value, Integral):
        raise wrong_type(name, value, "a whole number")
    return int(value)


def count(name: str, value: object, most: int = 2**32 - 1) -> int:
    found = whole(name, value)
    if not 0 <= found <= most:
        raise QueryError(f"{name} cannot be {found}; give a whole number from 0 to {most}")
    return found


def threads(value: object) -> int:
    """0 stands for all cores."""
    return optional(count, "threads", value, 1024) or 0


def duration(name: str, value: Any) -> timedelta:
    if isinstance(value, timedelta | np.timedelta64):
        seconds = (pd.Timedelta(value) if isinstance(value, np.timedelta64) else value).total_seconds()
    elif is_number(value):
        seconds = value
    else:
        raise wrong_type(name, value, "a timedelta or a number of seconds")
    if not 0 <= seconds <= LONGEST.total_seconds():
        raise QueryError(f"{name} cannot be {value}; give a duration from 0 to {LONGEST.days} days")
    return timedelta(seconds=float(seconds))


def location(name: str, value: object) -> str:
    if isinstance(value, str):
        return text(name, value)
    if isinstance(value, Place):
        return value.location
    if (shape := getattr(value, "__geo_interface__", None)) is not None:
        if shape.get("type") != "Point" or len(shape["coordinates"]) < 2:
            raise wrong_type(name, value, "a point, such as its representative_point()")
        lon, lat, *_ = shape["coordinates"]
        value = (lat, lon)
    pair = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(pair, Sequence) or isinstance(pair, bytes):
        raise wrong_type(name, value, 'a name, (lat, lon), "LAT,LON", "node:ID" or "stop:ID"')
    if len(pair) != 2 or not all(map(is_number, pair)):
        raise LocationError(f"{name} {value!r:.60} is not a location; give two numbers, the latitude first")
    return f"{float(pair[0])!r},{float(pair[1])!r}"


def moment(name: str, value: object, has_zone: bool) -> str:
    """A naive time is local to the data, and an aware one is that very moment."""
    if isinstance(value, str):
        return text(name, value)
    when = pd.Timestamp(value) if isinstance(value, np.datetime64) else value
    if when is pd.NaT or not isinstance(when, datetime | time):
        raise wrong_type(name, value, 'a datetime, a time, or a string such as "08:10"')
    if when.tzinfo is None:
        return when.isoformat()
    if not has_zone:
        raise QueryError(f"{name} {when} has a time zone, and a blob without a timetable has none; give a naive time")
    if isinstance(when, time):
        raise QueryError(f"{name} {when} has a time zone but no date; give a datetime, or a naive time")
    return when.astimezone(timezone.utc).isoformat()
