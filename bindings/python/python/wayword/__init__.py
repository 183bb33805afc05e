"""The fastest route whose edges match a pattern.

    wayword.build(osm="city.osm.pbf", gtfs="city.zip", output="city.wayword")
    city = wayword.open("city.wayword")
    route = wayword.route(city, (45.4642, 9.19), "stop:11091", pattern="ride{1,2}", depart="08:10")
    answers = wayword.batch(city, trips, pattern="car")

Keywords are the command's flags. `wayword.dask` spreads a batch or a matrix over a cluster.
"""

from . import _native
from ._access import access, walkable_grid
from ._atlas import Atlas, open
from ._batch import batch
from ._boards import departures, trip
from ._build import Feed, Report, Skipped, build
from ._errors import BlobError, BuildError, Error, LimitError, LocationError, PatternError, QueryError, SnapshotError
from ._export import to_geodataframe, to_geojson
from ._find import find
from ._itinerary import Alert, Fare, Lane, Leg, Maneuver, NoRoute, Plan, Ride, Route, Step, Stop, Ticket
from ._live import LiveSummary
from ._match import Matched, match
from ._matrix import matrix
from ._place import Place
from ._reach import isochrones, reach
from ._route import plan, route, why_no_route

__version__: str = _native.VERSION

__all__ = [
    "Alert",
    "Atlas",
    "BlobError",
    "BuildError",
    "Error",
    "Fare",
    "Feed",
    "Lane",
    "Leg",
    "LimitError",
    "LiveSummary",
    "LocationError",
    "Maneuver",
    "Matched",
    "NoRoute",
    "PatternError",
    "Place",
    "Plan",
    "QueryError",
    "Report",
    "Ride",
    "Route",
    "Skipped",
    "SnapshotError",
    "Step",
    "Stop",
    "Ticket",
    "access",
    "batch",
    "build",
    "departures",
    "find",
    "isochrones",
    "match",
    "matrix",
    "open",
    "plan",
    "reach",
    "route",
    "to_geodataframe",
    "to_geojson",
    "trip",
    "walkable_grid",
    "why_no_route",
]
