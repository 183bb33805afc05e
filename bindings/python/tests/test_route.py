import json
import pickle
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import shapely.geometry

import wayword
from conftest import EAST, MORNING, NORTH, SAMPLES, VILLAGE, WEST, WORK, command

GRAMMAR = SAMPLES / "few-lefts.grammar"


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"pattern": "car[!toll]", "engine": "dijkstra"}, "--pattern car[!toll] --engine dijkstra"),
        ({"pattern": "car", "engine": "astar", "overdo": 5}, "--pattern car --engine astar --overdo 5"),
        ({"modes": "wtw"}, "--modes wtw"),
        ({"pattern": "car", "avoid": SAMPLES / "works.geojson"}, f"--pattern car --avoid {SAMPLES}/works.geojson"),
        ({"window": timedelta(hours=1)}, "--window 1h"),
        ({"pattern": "bike", "alternatives": 3}, "--pattern bike --alternatives 3"),
        ({"via": NORTH, "stay": {"via": 300}}, "--via 54.716,2.02 --stay via=5m"),
        (
            {"via": [NORTH, "stop:quay"], "stay": {"via": 60, 2: pd.Timedelta("1h")}},
            "--via 54.716,2.02 --via stop:quay --stay via=1m --stay 2=1h",
        ),
        (
            {"visit": ["pharmacy", "library"], "stay": {"pharmacy": np.timedelta64(10, "m")}},
            "--visit pharmacy,library --stay pharmacy=10m",
        ),
        ({"pattern": "toll-free", "max_left_turns": 1}, "--pattern toll-free --max-left-turns 1"),
        ({"pattern": "car", "max_shared": 5}, "--pattern car --max-shared 5"),
        ({"pattern": "car", "max_meters": 3000, "epsilon": 0.1}, "--pattern car --max-meters 3000 --epsilon 0.1"),
        ({"max_walk": 1200}, "--max-walk 1200"),
        ({"pattern": "errand", "simple": True}, "--pattern errand --simple"),
        ({"pattern": "car", "grammar": GRAMMAR}, ["--pattern", "car", "--grammar", GRAMMAR]),
    ],
)
def test_a_keyword_means_what_its_flag_means(town, options, flags):
    flags = flags.split() if isinstance(flags, str) else flags
    ends = ["{},{}".format(*end) for end in (WEST, EAST)]
    theirs = json.loads(command("route", town.path, *ends, "--depart", MORNING, "--format", "json", *flags))
    ours = wayword.route(town, WEST, EAST, depart=MORNING, **options)
    assert ours.engine == theirs["engine"]
    for route, other in zip([ours, *ours.choices], [theirs, *theirs["choices"]], strict=True):
        assert (route.cost, route.meters) == (other["cost"], other["meters"])
        assert f"{route.arrive:%Y-%m-%dT%H:%M:%S}" == other["arrive"]
        assert [(leg.mode, leg.cost, leg.wait, leg.place, len(leg.steps)) for leg in route.legs] == [
            (leg["mode"], leg["cost"], leg["wait"], leg.get("place"), len(leg["steps"])) for leg in other["legs"]
        ]


def test_a_location_is_text_or_a_pair(town):
    spellings = ["54.7080,2.0040", WEST, list(WEST), np.array(WEST)]
    assert len({wayword.route(town, origin, EAST, pattern="car") for origin in spellings}) == 1


def test_no_route_is_none(town):
    assert wayword.route(town, VILLAGE, WORK, depart=MORNING, horizon=60) is None


def test_why_no_route_names_the_limit(town):
    assert wayword.why_no_route(town, VILLAGE, WORK, depart=MORNING, horizon=60).reason == "horizon"
    assert wayword.why_no_route(town, VILLAGE, WORK, depart=MORNING) is None


def test_a_ride_names_its_line_and_stops(town):
    route = wayword.route(town, "stop:baker", "stop:college", pattern="tram", depart=MORNING)
    (leg,) = (leg for leg in route.legs if leg.ride)
    assert (leg.ride.vehicle, [stop.id for stop in leg.ride.stops]) == ("tram", ["baker", "castle", "quay", "college"])
    assert (leg.ride.stops[0].lat, leg.ride.stops[0].depart) == (54.70804, leg.depart)
    assert pickle.loads(pickle.dumps(route)) == route


def test_steps_give_the_path_through_a_table(table):
    (step,) = wayword.route(table, "node:station", "node:castle").legs[0].steps
    assert (step.origin, step.destination, step.tags, step.cost) == ("node:station", "node:castle", ("main",), 92.6)


def test_routes_and_legs_are_geometries_in_lon_lat(town):
    route = wayword.route(town, WEST, NORTH, pattern="errand")
    line = shapely.geometry.shape(route)
    assert (line.coords[0], line.coords[-1]) == (WEST[::-1], NORTH[::-1])
    assert sum(shapely.geometry.shape(leg).length for leg in route.legs) == pytest.approx(line.length)


def test_a_route_without_coordinates_is_an_empty_geometry(make_line):
    assert shapely.geometry.shape(wayword.route(make_line(1), "node:a", "node:b")).is_empty


def test_a_pattern_error_carries_its_column(town):
    with pytest.raises(wayword.PatternError, match="pharmacy") as caught:
        wayword.route(town, WEST, EAST, pattern="walk @pharmcy")
    assert (caught.value.pattern, caught.value.column) == ("walk @pharmcy", 6)


@pytest.mark.parametrize("origin", ["here", "stop:absent", (0, 0), (95, 200), (np.nan, 2), (1, 2, 3), ("1", "2")])
def test_a_bad_location_is_a_location_error(town, origin):
    with pytest.raises(wayword.LocationError):
        wayword.route(town, origin, EAST, pattern="car")


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"patern": "car"}, TypeError, "did you mean pattern"),
        ({"pattern": 3}, TypeError, "pattern cannot be 3"),
        ({"pattern": "\udcff"}, wayword.QueryError, "not valid Unicode"),
        ({"horizon": [2]}, TypeError, "a timedelta"),
        ({"horizon": "soon"}, wayword.QueryError, "horizon cannot be"),
        ({"horizon": -1}, wayword.QueryError, "horizon cannot be -1"),
        ({"max_meters": np.nan}, wayword.QueryError, "max_meters cannot be nan"),
        ({"max_shared": 2**70}, wayword.QueryError, "max_shared cannot be"),
        ({"engine": "fast"}, wayword.QueryError, "choose one of auto"),
        ({"pattern": "car", "engine": "flags"}, wayword.QueryError, "engine flags cannot"),
        ({"pattern": "car", "modes": "w"}, wayword.QueryError, "both pattern and modes"),
        ({"depart": "08:00", "arrive_by": "09:00"}, wayword.QueryError, "both depart and arrive_by"),
        ({"window": 60, "alternatives": 2}, wayword.QueryError, "both window and alternatives"),
        ({"alternatives": 0}, wayword.QueryError, "1 or more"),
        ({"via": [NORTH], "stay": {2: 60}}, wayword.QueryError, "no via to stay at"),
        ({"via": {NORTH, WEST}}, TypeError, "which has an order"),
        ({"stay": {"via": 60}}, wayword.QueryError, "no via to stay at"),
        ({"grammar": SAMPLES / "absent"}, FileNotFoundError, "absent"),
        ({"grammar": SAMPLES / "edges.csv"}, wayword.QueryError, "grammar line 1"),
        ({"pattern": "car", "engine": "dijkstra", "max_work": 1}, wayword.LimitError, "limit of 1"),
    ],
)
def test_a_bad_option_names_its_cause(town, options, kind, words):
    with pytest.raises(kind, match=words):
        wayword.route(town, WEST, EAST, **options)


def test_every_option_has_a_type_hint():
    hints = wayword._options
    assert set(hints.BatchOptions.__annotations__) == {name for name, _ in wayword._native.keywords("batch")}
    matrix_hints = {*hints.MatrixOptions.__annotations__, *wayword.matrix.__annotations__}
    assert matrix_hints >= {name for name, _ in wayword._native.keywords("matrix")}


def test_a_visit_waits_for_its_hours(tmp_path):
    depots = tmp_path / "depots.csv"
    depots.write_text("lat,lon,opening_hours\n54.7080,2.0040,08:00-18:00\n")
    blob = wayword.build(osm=SAMPLES / "town.osm", place={"depot": depots}, output=tmp_path / "depots").output
    route = wayword.route(blob, WEST, EAST, pattern="walk @depot walk; open=yes", depart="2026-06-01T07:00")
    [visit] = [leg for leg in route.legs if leg.mode == "visit"]
    assert (visit.opening_hours, visit.wait) == ("08:00-18:00", pytest.approx(3600, abs=60))


def test_a_route_has_its_weight_its_climb_and_its_maneuvers(tmp_path):
    tile = tmp_path / "N54E002.hgt"
    np.tile(2 * np.arange(1201), 1201).astype(">i2").tofile(tile)
    blob = wayword.build(osm=SAMPLES / "town.osm", elevation=tile, drive_on="left", output=tmp_path / "hills").output
    route = wayword.route(blob, WEST, EAST, pattern="car; toll: +1s")
    assert (route.weight - route.cost, route.ascent, route.descent) == pytest.approx((1, 96, 0), abs=0.5)
    assert [(told.kind, told.name) for told in route.legs[0].maneuvers[:2]] == [
        ("depart", "High Street"),
        ("notification", "Crown Bridge"),
    ]


def test_vias_take_their_best_order_and_tags_can_be_excluded(town):
    route = wayword.route(town, WEST, EAST, pattern="walk", via=["72 High Street", "30 High Street"], best_order=True)
    assert route.order == (1, 0)
    excluded = wayword.route(town, WEST, EAST, pattern="car", exclude=["toll"])
    assert excluded.cost == wayword.route(town, WEST, EAST, pattern="toll-free").cost
