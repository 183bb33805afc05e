"""The keywords that all queries share. They are the command's flags."""

import difflib
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

import numpy as np

from . import _values as values
from ._errors import QueryError
from ._values import Duration, Location, PathLike, Time, optional

# The key in `stay` that stands for every via.
VIA = "via"


class Options(TypedDict, total=False):
    pattern: str | None
    modes: str | None
    depart: Time | None
    arrive_by: Time | None
    engine: str | None
    overdo: float | None
    horizon: Duration | None
    via: Iterable[Location] | None
    visit: Iterable[str] | None
    stay: Mapping[str, Duration] | Mapping[int, Duration] | Mapping[str | int, Duration] | None
    max_left_turns: int | None
    max_meters: float | None
    max_walk: float | None
    max_shared: int | None
    epsilon: float | None
    simple: bool | None
    grammar: PathLike | None
    max_work: int | None
    max_memory: int | None


class Recipe(NamedTuple):
    """All that goes into a compiled pattern."""

    pattern: str | None
    modes: str | None
    max_left_turns: int | None
    visit: tuple[str, ...]
    stay: tuple[tuple[str, timedelta], ...]


@dataclass(frozen=True)
class Checked:
    """The options as plain values. They need no clock and no file, so they mean the same on any worker at any time."""

    recipe: Recipe
    now: int
    depart: str | None
    arrive_by: str | None
    engine: str | None
    overdo: float | None
    horizon: timedelta | None
    via: list[tuple[str, timedelta]]
    max_meters: float | None
    max_walk: float | None
    max_shared: int | None
    epsilon: float | None
    simple: bool
    grammar: str | None
    max_work: int | None
    max_memory: int | None

    @property
    def is_ordinary(self) -> bool:
        """Whether an overlay would answer these queries."""
        constraints = (self.grammar, self.max_meters, self.max_walk, self.max_shared)
        is_free = not self.simple and all(constraint is None for constraint in constraints)
        return is_free and self.engine in (None, "auto") and not self.overdo


def now(has_zone: bool) -> int:
    """A blob without a timetable has no zone, so its now is what this machine's clock shows."""
    return int((datetime.now(timezone.utc) if has_zone else datetime.now().replace(tzinfo=timezone.utc)).timestamp())


def _check_names(given: Mapping[str, object]) -> None:
    for name in given:
        if name not in Options.__annotations__:
            close = difflib.get_close_matches(name, Options.__annotations__, n=1)
            remedy = f"did you mean {close[0]}?" if close else f"the options are {', '.join(Options.__annotations__)}"
            raise TypeError(f"unexpected keyword {name!r}; {remedy}")
    for one, other in (("pattern", "modes"), ("depart", "arrive_by")):
        if given.get(one) is not None and given.get(other) is not None:
            raise QueryError(f"both {one} and {other} are given; leave one out")


def _stays(via: Any, stay: object) -> tuple[list[tuple[str, timedelta]], tuple[tuple[str, timedelta], ...]]:
    """The stay at each via, and at each kind of place."""
    if isinstance(via, Set):
        raise values.wrong_type("via", via, "a list, which has an order")
    is_one_pair = isinstance(via, tuple | list | np.ndarray) and any(map(values.is_number, via))
    vias = [] if via is None else values.several(values.location, "via", [via] if is_one_pair else via)
    if not isinstance(stay, Mapping | None):
        raise values.wrong_type("stay", stay, 'a dict such as {"pharmacy": 600, "via": 300}')
    stays = {str(place): values.duration(f"stay[{place!r}]", long) for place, long in (stay or {}).items()}
    everywhere = stays.pop(VIA, timedelta()) if vias else timedelta()
    at_vias = [(place, stays.pop(str(number), everywhere)) for number, place in enumerate(vias, 1)]
    for place in stays:
        if place == VIA or place.isdigit():
            raise QueryError(f"stay at {place} has no via to stay at; add one to via, which is numbered from 1")
    return at_vias, tuple(stays.items())


def _grammar(name: str, value: object) -> str:
    file = values.path(name, value)
    try:
        return Path(file).read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise QueryError(f"{file} is not a grammar; give a text file in UTF-8") from None


def check(options: Options, has_zone: bool) -> Checked:
    given: Mapping[str, object] = options
    _check_names(given)
    via, stay = _stays(given.get("via"), given.get("stay"))

    def get(check: Any, name: str, *arguments: object) -> Any:
        return optional(check, name, given.get(name), *arguments)

    visit = () if given.get("visit") is None else tuple(values.several(values.text, "visit", given["visit"]))
    return Checked(
        Recipe(
            get(values.text, "pattern"), get(values.text, "modes"), get(values.count, "max_left_turns"), visit, stay
        ),
        now=now(has_zone),
        depart=get(values.moment, "depart", has_zone),
        arrive_by=get(values.moment, "arrive_by", has_zone),
        engine=get(values.text, "engine"),
        overdo=get(values.number, "overdo", 1000),
        horizon=get(values.duration, "horizon"),
        via=via,
        max_meters=get(values.number, "max_meters"),
        max_walk=get(values.number, "max_walk"),
        max_shared=get(values.count, "max_shared"),
        epsilon=get(values.number, "epsilon"),
        simple=bool(get(values.flag, "simple")),
        grammar=get(_grammar, "grammar"),
        max_work=get(values.count, "max_work", 2**64 - 1),
        max_memory=get(values.count, "max_memory"),
    )
