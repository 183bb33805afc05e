"""A found route. These are plain values: they outlive the atlas, compare and pickle."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import Any

Position = tuple[float, float]


def _geometry(positions: tuple[Position, ...]) -> dict[str, Any]:
    # GeoJSON has no line of one position.
    if len(positions) == 1:
        return {"type": "Point", "coordinates": positions[0]}
    return {"type": "LineString", "coordinates": positions}


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A stop of a ride, with the feed's `id`.

    `time_zone` is its own, if its clocks differ from the atlas's.
    The delays are in seconds, if live data tells of the ride. `pickup` and `drop_off` are `phone` where the call
    must be booked with the agency, and `driver` where it must be requested.
    """

    id: str
    name: str
    lat: float
    lon: float
    arrive: datetime
    depart: datetime
    platform: str | None = field(default=None, repr=False)
    time_zone: str | None = field(default=None, repr=False)
    arrive_delay: int | None = field(default=None, repr=False)
    depart_delay: int | None = field(default=None, repr=False)
    is_skipped: bool = field(default=False, repr=False)
    pickup: str | None = field(default=None, repr=False)
    drop_off: str | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Alert:
    """What an agency tells its riders. `effect` is GTFS-Realtime's in lower case, such as `detour`."""

    header: str
    description: str
    url: str
    effect: str


@dataclass(frozen=True, kw_only=True)
class Ride:
    """A ride on one vehicle, such as a `tram`. `stops` run from boarding to alighting.

    `stays_seated` is whether the vehicle of the leg before goes on as this ride. With live data, `delay` is the seconds
    by which it leaves late, and `cancelled` has the departures of its line's cancelled runs in the hour before it.
    """

    vehicle: str
    line: str
    headsign: str
    stops: tuple[Stop, ...] = field(repr=False)
    trip_id: str | None = field(default=None, repr=False)
    agency: str | None = field(default=None, repr=False)
    color: str | None = field(default=None, repr=False)
    text_color: str | None = field(default=None, repr=False)
    stays_seated: bool = field(default=False, repr=False)
    delay: int | None = field(default=None, repr=False)
    is_added: bool = field(default=False, repr=False)
    cancelled: tuple[datetime, ...] = field(default=(), repr=False)
    alerts: tuple[Alert, ...] = field(default=(), repr=False)
    route_id: str | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Ticket:
    """One thing to buy, for the rides from one of the route's legs to another."""

    id: str
    name: str | None
    amount: Decimal
    first_leg: int
    last_leg: int


@dataclass(frozen=True, kw_only=True)
class Fare:
    """What a journey costs, with the cheapest tickets that the feed's rules allow."""

    amount: Decimal
    currency: str
    tickets: tuple[Ticket, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Step:
    """One edge, ride or visit, between two locations. `tags` is `None` if it spells no letter of the pattern."""

    origin: str
    destination: str
    name: str | None
    tags: tuple[str, ...] | None
    cost: float
    meters: float


@dataclass(frozen=True, kw_only=True)
class Lane:
    """One lane before a manoeuvre: its arrows, and whether the route can be driven from it."""

    indications: tuple[str, ...]
    valid: bool


@dataclass(frozen=True, kw_only=True)
class Maneuver:
    """What to do at one place of a leg, and the way to the next. `step` is the position of its first step."""

    kind: str
    modifier: str | None
    exit: int | None
    name: str | None
    road_class: str
    number: str | None
    towards: str | None
    notes: tuple[str, ...]
    lat: float
    lon: float
    bearing: float
    step: int
    meters: float
    cost: float
    exit_number: str | None = None
    roundabout_name: str | None = None
    lanes: tuple[Lane, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Leg:
    """A stretch in one mode: `walk`, `bike`, `rental`, `car`, `ride`, `visit`, `stay`, or a table's `edges`.

    `wait` is the seconds before it, which `cost` leaves out. `place` is the name of a visited place, and
    `opening_hours` are its hours, or `None` if they are unknown. `ascent` and `descent` are in metres, and `None` in a
    blob without heights. `directions` are a summary and then each thing to do, whose wording may change, and
    `maneuvers` the same as data. `side` is `left` or `right` if it ends beside its street.
    """

    mode: str
    cost: float
    wait: float
    meters: float
    depart: datetime | None = field(repr=False)
    arrive: datetime | None = field(repr=False)
    ride: Ride | None
    place: str | None
    steps: tuple[Step, ...] = field(repr=False)
    _shape: tuple[Position, ...] = field(repr=False)
    ascent: float | None = field(default=None, repr=False)
    descent: float | None = field(default=None, repr=False)
    side: str | None = field(default=None, repr=False)
    directions: tuple[str, ...] = field(default=(), repr=False)
    maneuvers: tuple[Maneuver, ...] = field(default=(), repr=False)
    opening_hours: str | None = field(default=None, repr=False)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """Its line as a GeoJSON geometry, in `(lon, lat)`."""
        return _geometry(self._shape)


@dataclass(frozen=True, kw_only=True)
class Route:
    """The answer to a query.

    `cost` is the seconds from `depart` to `arrive`, waiting included, or the sum of a table's costs. The times are
    `None` if the query had no time and needed none. `choices` are further routes: those with fewer rides, or what
    `window` or `alternatives` asked for. `weight` is what was minimized: the cost, and the extras of any preferences.
    `from_place` and `to_place` tell what a name was taken for. `order` has the vias' positions after `best_order`.
    `text` is the itinerary for a traveller. Each of the `warnings` names a feed that does not cover the day.
    `fare` is `None` without a ride, and if any ride's fare is unknown.
    """

    cost: float
    meters: float
    depart: datetime | None
    arrive: datetime | None
    legs: tuple[Leg, ...] = field(repr=False)
    engine: str
    choices: tuple["Route", ...] = field(repr=False)
    weight: float | None = field(default=None, repr=False)
    ascent: float | None = field(default=None, repr=False)
    descent: float | None = field(default=None, repr=False)
    from_place: str | None = field(default=None, repr=False)
    to_place: str | None = field(default=None, repr=False)
    order: tuple[int, ...] | None = field(default=None, repr=False)
    text: str = field(default="", repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    fare: Fare | None = field(default=None, repr=False)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """Its line as a GeoJSON geometry, in `(lon, lat)`. It is empty on a table without coordinates."""
        return _geometry(tuple(position for position, _ in groupby(p for leg in self.legs for p in leg._shape)))


@dataclass(frozen=True, kw_only=True)
class NoRoute:
    """Why there is no route.

    `reason` is `budget`, `constraint`, `horizon`, `outside`, `pattern` or `unknown`, and more may be added. `message`
    tells a person the cause and the remedy.
    """

    reason: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A page of journeys. Give `earlier` or `later` as `page` for the next. They are `None` where the timetable ends.

    `no_route` tells why a first page is empty, and `warnings` why any page may be incomplete.
    """

    journeys: tuple[Route, ...]
    earlier: str | None = field(repr=False)
    later: str | None = field(repr=False)
    no_route: NoRoute | None = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
