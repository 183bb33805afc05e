"""Compiles inputs into a blob."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from . import _native, _progress
from . import _values as values
from ._errors import BuildError, QueryError
from ._values import Duration, PathLike


@dataclass(frozen=True, kw_only=True)
class Skipped:
    """Things that a build left out for one reason, and the first of them."""

    reason: str
    count: int
    example: str


@dataclass(frozen=True, kw_only=True)
class Feed:
    """What became of a feed: it was `read`, `kept` as its last good copy, or `left_out` for its `error`."""

    name: str
    status: str
    first: date | None
    last: date | None
    stops: int
    trips: int
    error: str | None


@dataclass(frozen=True, kw_only=True)
class Report:
    """A finished build: its blob, a line for each input, what was left out, and what may need attention."""

    output: Path
    bytes: int
    read: tuple[str, ...]
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]
    feeds: tuple[Feed, ...] = ()


def _feed(fields: dict[str, Any]) -> Feed:
    days: dict[str, Any] = {end: date.fromisoformat(fields[end]) for end in ("first", "last") if fields[end]}
    return Feed(**(fields | days))


def _definitions(name: str, value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{values.text(name, key)}={values.path(f'{name}[{key!r}]', each)}" for key, each in value.items()]
    return values.several(values.text, name, value)


def _seconds(name: str, value: object) -> int:
    seconds = values.duration(name, value).total_seconds()
    if not seconds.is_integer():
        raise BuildError(f"{name} cannot be {value}; give whole seconds")
    return int(seconds)


def _bbox(name: str, value: object) -> str:
    if isinstance(value, str):
        return values.text(name, value)
    return ",".join(map(repr, values.several(values.number, name, value)))


def build(
    config: PathLike | None = None,
    *,
    output: PathLike | None = None,
    osm: PathLike | Iterable[PathLike] | None = None,
    bbox: str | Iterable[float] | None = None,
    gtfs: PathLike | Iterable[PathLike] | None = None,
    gbfs: PathLike | Iterable[PathLike] | None = None,
    elevation: PathLike | Iterable[PathLike] | None = None,
    edges: PathLike | None = None,
    nodes: PathLike | None = None,
    dimacs: PathLike | None = None,
    traffic: PathLike | None = None,
    delays: PathLike | None = None,
    pattern: Iterable[str] | Mapping[str, str] | None = None,
    place: Iterable[str] | Mapping[str, PathLike] | None = None,
    layers: Iterable[str] | None = None,
    index: Iterable[str] | None = None,
    landmark_method: str | None = None,
    min_change: Duration | None = None,
    switch_time: Duration | None = None,
    walk_speed: float | None = None,
    bike_speed: float | None = None,
    drive_on: str | None = None,
    no_names: bool | None = None,
    no_backdrop: bool | None = None,
    compact: bool | None = None,
    strict: bool | None = None,
    previous: PathLike | None = None,
    skip_bad_feeds: bool | None = None,
    last_good: PathLike | None = None,
    max_loss: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Report:
    """Compile a map, timetables or an edge table into the blob `output`.

    `config` is a TOML file, and each keyword replaces its key. They are the flags of `wayword build`. One that
    repeats takes one value or a list, and `pattern` and `place` also a dict from names. Speeds are in km/h, and
    `bbox` is west, south, east and north in degrees.

    The output is replaced only by a whole blob that has passed its checks. Raises `BuildError`, `PatternError`, or an
    `OSError` such as `FileNotFoundError`.
    """
    groups: list[tuple[Callable[[str, object], Any], Mapping[str, object]]] = [
        (values.path, {"output": output, "edges": edges, "nodes": nodes, "dimacs": dimacs}),
        (values.path, {"traffic": traffic, "delays": delays, "previous": previous, "last_good": last_good}),
        (partial(values.several, values.path), {"osm": osm, "gtfs": gtfs, "gbfs": gbfs, "elevation": elevation}),
        (partial(values.several, values.text), {"layers": layers, "index": index}),
        (_bbox, {"bbox": bbox}),
        (_definitions, {"pattern": pattern, "place": place}),
        (values.text, {"landmark_method": landmark_method, "drive_on": drive_on}),
        (_seconds, {"min_change": min_change, "switch_time": switch_time}),
        (values.amount, {"walk_speed": walk_speed, "bike_speed": bike_speed, "max_loss": max_loss}),
        (values.flag, {"no_names": no_names, "no_backdrop": no_backdrop, "compact": compact}),
        (values.flag, {"strict": strict, "skip_bad_feeds": skip_bad_feeds}),
        (values.count, {"threads": threads}),
    ]
    try:
        keywords = {name: values.optional(check, name, group[name]) for check, group in groups for name in group}
    except QueryError as fault:
        raise BuildError(str(fault)) from None
    with _progress.bar(progress, "building") as bar:
        report = _native.build(values.optional(values.path, "config", config), keywords, bar)
    return Report(
        output=Path(report["output"]),
        bytes=report["bytes"],
        read=tuple(report["read"]),
        skipped=tuple(Skipped(reason=why, count=count, example=first) for why, count, first in report["skipped"]),
        warnings=tuple(report["warnings"]),
        feeds=tuple(map(_feed, report["feeds"])),
    )
