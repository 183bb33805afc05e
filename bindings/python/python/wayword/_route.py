"""One route, or a page of journeys."""

from dataclasses import replace
from datetime import datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from typing import Any

from typing_extensions import Unpack

from . import _native, _options
from . import _values as values
from ._atlas import Atlas, opened
from ._errors import QueryError
from ._itinerary import Alert, Fare, Lane, Leg, Maneuver, NoRoute, Plan, Ride, Route, Step, Stop, Ticket
from ._values import Duration, Location, PathLike

EPOCH = datetime(1970, 1, 1)


def _time(millis: int | None, zone: tzinfo | None) -> datetime | None:
    if millis is None:
        return None
    try:
        time = EPOCH + timedelta(milliseconds=millis)
        return time if zone is None else time.replace(tzinfo=timezone.utc).astimezone(zone)
    except OverflowError:
        raise QueryError("the route leaves the years 1 to 9999, which a datetime holds; give another time") from None


def _timed(fields: dict[str, Any], zone: tzinfo | None, **parts: object) -> dict[str, Any]:
    return fields | {name: _time(fields[name], zone) for name in ("depart", "arrive")} | parts


def _step(fields: dict[str, Any]) -> Step:
    tags = fields.pop("tags")
    return Step(**fields, tags=None if tags is None else tuple(tags))


def _ride(fields: dict[str, Any], zone: tzinfo | None) -> Ride:
    stops = tuple(Stop(**_timed(stop, zone)) for stop in fields["stops"])
    cancelled = tuple(_time(millis, zone) for millis in fields["cancelled"])
    alerts = tuple(Alert(**alert) for alert in fields["alerts"])
    fields.update(stops=stops, cancelled=cancelled, alerts=alerts)
    return Ride(**fields)


def _maneuver(fields: dict[str, Any]) -> Maneuver:
    lanes = tuple(Lane(indications=tuple(lane["indications"]), valid=lane["valid"]) for lane in fields["lanes"])
    fields.update(notes=tuple(fields["notes"]), lanes=lanes)
    return Maneuver(**fields)


def _leg(fields: dict[str, Any], zone: tzinfo | None) -> Leg:
    shape = tuple(fields.pop("shape"))
    ride = fields["ride"] and _ride(fields["ride"], zone)
    steps = tuple(map(_step, fields["steps"]))
    maneuvers = tuple(map(_maneuver, fields["maneuvers"]))
    directions = tuple(fields["directions"])
    return Leg(**_timed(fields, zone, ride=ride, steps=steps, directions=directions, maneuvers=maneuvers, _shape=shape))


def _fare(fields: dict[str, Any]) -> Fare:
    tickets = tuple(Ticket(**ticket | {"amount": Decimal(ticket["amount"])}) for ticket in fields["tickets"])
    return Fare(amount=Decimal(fields["amount"]), currency=fields["currency"], tickets=tickets)


def _route(fields: dict[str, Any], zone: tzinfo | None) -> Route:
    order = None if fields["order"] is None else tuple(fields["order"])
    legs = tuple(_leg(leg, zone) for leg in fields["legs"])
    warnings = tuple(fields["warnings"])
    fare = fields["fare"] and _fare(fields["fare"])
    return Route(**_timed(fields, zone, legs=legs, choices=(), order=order, warnings=warnings, fare=fare))


def _no_route(reason: str, message: str) -> NoRoute:
    return NoRoute(reason=reason, message=message)


def _answer(blob: Atlas | PathLike, origin: Location, destination: Location, given: dict[str, Any]) -> Route | NoRoute:
    atlas = opened(blob)
    question = _native.Question(atlas._blob, _options.ask("route", given, atlas.time_zone is not None))
    ends = values.location("origin", origin), values.location("destination", destination)
    found, no_route = _native.route(question, *ends)
    if no_route is not None:
        return _no_route(*no_route)
    routes = [_route(fields, atlas.time_zone) for fields in found]
    return replace(routes[0], choices=tuple(routes[1:]))


def route(
    blob: Atlas | PathLike,
    origin: Location,
    destination: Location,
    *,
    window: Duration | None = None,
    alternatives: int | None = None,
    best_order: bool | None = None,
    heading: float | None = None,
    **options: Unpack[_options.RouteOptions],
) -> Route | None:
    """Find the fastest route that matches a pattern, or return `None` if there is none.

    A location is a name or an address, a `Place`, `(lat, lon)`, a Shapely point in degrees, `"LAT,LON"`, `"node:ID"` or
    `"stop:ID"`. `window` adds every departure worth taking for that long to the route's `choices`, and `alternatives`
    asks for up to that many routes. With `best_order` the vias are passed in whichever order is best, which the
    route's `order` tells. With a `heading`, in degrees from north, the route begins in that direction.

    The options are the command's flags:

    - `pattern`, a declared name or an expression, or `modes`. The default is the first declared.
    - `depart` or `arrive_by`: a string, a datetime or a time. A naive one is local to the data. The default is now.
    - `via`, a list of locations; `visit`, a list of kinds; `stay`, a dict from a kind, `"via"` or a via's number.
    - `avoid`, polygons to close: a GeoJSON file or dict, a Shapely geometry or a GeoDataFrame;
      `exclude`, a list of tags.
    - `max_left_turns`, `max_meters`, `max_walk`, `max_shared`, `epsilon`, `simple`, and `grammar`, a file.
    - `rider` and `fare_media` for the fare, by the feed's ids, and `language` and `units` for the directions.
    - `engine`, `overdo`, `horizon`, `max_work`, and `max_memory` in MiB.

    A duration is a timedelta, seconds, or text such as "5m". Raises `QueryError` or `LimitError`.
    """
    given = {**options, "window": window, "alternatives": alternatives, "best_order": best_order, "heading": heading}
    answer = _answer(blob, origin, destination, given)
    return answer if isinstance(answer, Route) else None


def plan(
    blob: Atlas | PathLike,
    origin: Location,
    destination: Location,
    *,
    count: int | None = None,
    page: str | None = None,
    **options: Unpack[_options.PlanOptions],
) -> Plan:
    """List the next journeys as a passenger expects them: 5, or `count`. The other arguments are those of `route`.

    `page` is the `earlier` or the `later` of a plan with the same arguments.
    """
    atlas = opened(blob)
    asked = _options.ask("plan", {**options, "count": count, "page": page}, atlas.time_zone is not None)
    ends = values.location("origin", origin), values.location("destination", destination)
    found = _native.plan(_native.Question(atlas._blob, asked), *ends)
    journeys = tuple(_route(fields, atlas.time_zone) for fields in found["journeys"])
    no_route = found["no_route"] and _no_route(*found["no_route"])
    warnings = tuple(found["warnings"])
    return Plan(journeys=journeys, earlier=found["earlier"], later=found["later"], no_route=no_route, warnings=warnings)


def why_no_route(
    blob: Atlas | PathLike, origin: Location, destination: Location, **options: Unpack[_options.Options]
) -> NoRoute | None:
    """Tell why `route` returns `None` for the same arguments, or return `None` if it finds a route."""
    answer = _answer(blob, origin, destination, dict(options))
    return answer if isinstance(answer, NoRoute) else None
