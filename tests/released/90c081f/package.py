"""Uses every public name, keyword, field, dtype and exception of the Python package in 90c081f. Never edit this file.

Run it as a script, with `wayword[dask]` installed.
"""

import dataclasses
import pickle
import sys
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta, timezone
from importlib.resources import files
from pathlib import Path
from zoneinfo import ZoneInfo

import dask.dataframe as dd
import distributed
import numpy as np
import pandas as pd
import wayword
import wayword.dask

INPUTS = Path(__file__).resolve().parent / "inputs"
BLOBS = INPUTS.parent / "blobs"
TABLE, TIMETABLE, VILLAGE = (BLOBS / f"{name}.wayword" for name in ("table", "timetable", "village"))
ZURICH = ZoneInfo("Europe/Zurich")
EIGHT = "2026-06-02T08:00"
COLUMNS = ["id", "status", "cost", "meters", "depart", "arrive", "legs", "engine", "settled", "micros", "error"]
ENGINES = "dijkstra bidirectional astar landmarks containers flags flags+containers landmarks+flags overlay"
OPTIONS = """pattern modes depart arrive_by engine overdo horizon via visit stay max_left_turns max_meters max_walk
    max_shared epsilon simple grammar max_work max_memory"""

A_TO_D = (TABLE, "node:a", "node:d")
A_TO_C = (TIMETABLE, "stop:A", "stop:C")
ON_FOOT = (VILLAGE, "node:1", "node:4")
MINUTES = [60, 60.0, timedelta(minutes=1), pd.Timedelta(minutes=1), np.timedelta64(1, "m")]
EIGHTS = [
    EIGHT,
    "08:00",
    time(8),
    datetime.fromisoformat(EIGHT),
    datetime(2026, 6, 2, 6, tzinfo=timezone.utc),
    pd.Timestamp(EIGHT),
    pd.Timestamp(EIGHT, tz="Europe/Zurich"),
    np.datetime64(EIGHT),
]

# A trip, options and the cost. `matrix` takes these too.
COMMON = [
    (A_TO_D, {}, 20),
    (A_TO_D, dict.fromkeys(OPTIONS.split()), 20),
    (A_TO_D, {"engine": "auto", "overdo": 0, "simple": False, "via": [], "visit": [], "stay": {}, "epsilon": 0}, 20),
    (A_TO_D, {"overdo": 0.0, "epsilon": 0.0, "via": ()}, 20),
    (A_TO_D, {"pattern": "free"}, 25),
    (A_TO_D, {"pattern": "x x y y"}, 45),
    (A_TO_D, {"modes": "z"}, 40),
    (A_TO_D, {"visit": "bank"}, 25),
    *[(A_TO_D, {"visit": ["bank"], "stay": {"bank": minute}}, 85) for minute in MINUTES],
    (A_TO_D, {"max_left_turns": 0}, 25),
    (A_TO_D, {"max_left_turns": np.int64(1), "max_work": 1000, "max_memory": 8}, 20),
    *[(A_TO_C, {"depart": eight}, 720) for eight in EIGHTS],
    *[(A_TO_C, {"depart": EIGHT, "horizon": minute}, None) for minute in MINUTES],
    (A_TO_C, {"depart": EIGHT, "horizon": 3600}, 720),
    ((BLOBS / "delayed.wayword", "node:a", "node:d"), {"pattern": "x*", "depart": time(8)}, 110),
]
# Only with a single destination.
FURTHER = [
    *[(A_TO_D, {"engine": engine}, 20) for engine in ENGINES.split()],
    (A_TO_D, {"pattern": "z", "engine": "astar", "overdo": 0.5}, 40),
    *[(ON_FOOT, {"pattern": "walk", "arrive_by": at}, 1440.143) for at in EIGHTS],
    (A_TO_C, {"arrive_by": "2026-06-02T08:13"}, 420),
    *[
        (A_TO_D, {"via": via}, 25)
        for via in (["node:c"], ["46.997,8.005"], [(46.997, 8.005)], "node:c", (46.997, 8.005))
    ],
    (A_TO_C, {"via": ["stop:B"], "depart": EIGHT}, 720),
    (A_TO_D, {"via": ["node:c"], "stay": {"via": 60}}, 85),
    (A_TO_D, {"via": ["node:b", "node:c"], "stay": {2: timedelta(minutes=1)}}, 105),
    (A_TO_D, {"max_meters": 1700}, 25),
    (A_TO_D, {"max_meters": 1300.0, "epsilon": 0.1}, 40),
    (A_TO_D, {"max_shared": 0}, 25),
    (ON_FOOT, {"pattern": "walk", "max_walk": 1900}, 1440.143),
    (ON_FOOT, {"pattern": "walk", "max_walk": 1700.0}, None),
    (A_TO_D, {"pattern": "x x y y", "simple": True}, None),
    (A_TO_D, {"grammar": INPUTS / "only-y.grammar"}, 25),
    (A_TO_D, {"grammar": str(INPUTS / "only-y.grammar")}, 25),
]


@contextmanager
def raises(kind):
    caught = []
    try:
        yield caught
    except kind as fault:
        caught.append(fault)
    assert caught, f"no {kind.__name__}"


def has(value, **expected):
    """Each attribute has that value or that type."""
    for name, wanted in expected.items():
        own = getattr(value, name)
        assert isinstance(own, wanted) if isinstance(wanted, type) else own == wanted, (name, wanted, own)


def clock(minute):
    return datetime(2026, 6, 2, 8, minute, tzinfo=ZURICH)


def or_none(cost):
    return None if np.isnan(cost) else cost


def one_trip(origin, destination):
    return pd.DataFrame({"from": [origin], "to": [destination]})


def names():
    public = """Atlas BlobError BuildError Error Leg LimitError LocationError PatternError QueryError Report Ride Route
        Skipped Step Stop batch build matrix open route"""
    assert all(name in wayword.__all__ and callable(getattr(wayword, name)) for name in public.split())
    assert "batch" in wayword.dask.__all__ and isinstance(wayword.__version__, str)
    assert files("wayword").joinpath("py.typed").is_file()


def atlases():
    for atlas in (wayword.open(VILLAGE), wayword.open(path=str(VILLAGE)), wayword.Atlas(path=VILLAGE)):
        assert isinstance(atlas, wayword.Atlas) and atlas.verify() is None
        has(atlas, path=VILLAGE, patterns=dict, time_zone=ZURICH, service=(date(2026, 6, 1), date(2026, 6, 30)))
        assert next(iter(atlas.patterns)) == "car" and atlas.patterns["errand"] == "walk @pharmacy walk"
    table = pickle.loads(pickle.dumps(wayword.open(TABLE)))
    has(table, path=TABLE, time_zone=None, service=None)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda to: wayword.route(table, "node:a", to).cost, ["node:d", "node:e"])) == [20, 21.5]


def routes():
    route = wayword.route(blob=str(TIMETABLE), origin="stop:A", destination="stop:C", depart=EIGHT)
    has(route, cost=720, meters=float, depart=clock(0), arrive=clock(12), legs=tuple, engine=str, choices=tuple)
    assert isinstance(route.cost, float) and route.arrive.tzinfo == ZURICH
    leg = route.legs[0]
    has(leg, mode="ride", cost=120, wait=300, meters=float, depart=clock(5), arrive=clock(7), place=None, steps=tuple)
    has(leg.ride, vehicle="bus", line="1", headsign="Cross", stops=tuple)
    stop, step = leg.ride.stops[1], leg.steps[0]
    has(stop, id="B", name="Cross", lat=47.0001, lon=8.0101, arrive=clock(7), depart=clock(7))
    has(step, origin="stop:A", destination="stop:B", name="1", tags=tuple, cost=120, meters=leg.meters)
    assert "route=1" in step.tags
    kinds = (wayword.Route, wayword.Leg, wayword.Ride, wayword.Stop, wayword.Step)
    for value, kind in zip((route, leg, leg.ride, stop, step), kinds, strict=True):
        copy = pickle.loads(pickle.dumps(value))
        assert isinstance(value, kind) and copy == value == dataclasses.replace(value) and hash(copy) == hash(value)
    assert leg.__geo_interface__ == {"type": "LineString", "coordinates": ((8.0001, 47.0001), (8.0101, 47.0001))}
    assert route.__geo_interface__["coordinates"][-1] == (8.0199, 47.0049)
    has(route.choices[0], cost=960, choices=())

    # A program may make these itself, so a new field needs a default.
    wayword.Stop(id="B", name="Cross", lat=47.0, lon=8.0, arrive=clock(7), depart=clock(7))
    wayword.Ride(vehicle="bus", line="1", headsign="Cross", stops=())
    wayword.Step(origin="node:a", destination="node:b", name=None, tags=None, cost=1.0, meters=1.0)
    wayword.Route(cost=0.0, meters=0.0, depart=None, arrive=None, legs=(), engine="dijkstra", choices=())
    wayword.Report(
        output=Path(), bytes=0, read=(), skipped=(wayword.Skipped(reason="", count=1, example=""),), warnings=()
    )

    for window in (3600, 3600.0, timedelta(hours=1)):
        first = wayword.route(*A_TO_C, depart=EIGHT, window=window, alternatives=None)
        assert [own.cost for own in (first, *first.choices)] == [420, 600]
    assert [own.cost for own in wayword.route(*A_TO_D, alternatives=2, window=None).choices] == [25]
    for origin in ((47, 8), [47.0, 8.0], np.array([47.0, 8.0]), "47,8"):
        has(wayword.route(TABLE, origin, "node:d"), cost=20, meters=2000, depart=None, arrive=None)
    has(wayword.route(*A_TO_D, depart=EIGHT), arrive=datetime.fromisoformat(f"{EIGHT}:20"))
    stayed = wayword.route(*A_TO_D, via=["node:c"], stay={1: 60})
    assert [own.mode for own in stayed.legs] == ["edges", "stay", "edges"]
    errand = wayword.route(VILLAGE, (47.0003, 8.002), "node:4", pattern="errand")
    has(errand.legs[1], mode="visit", place="Löwen", ride=None)
    has(errand.legs[0].steps[0], tags=None)


def options():
    for (blob, origin, destination), given, cost in COMMON + FURTHER:
        route = wayword.route(blob, origin, destination, **given)
        assert (route and route.cost) == cost, given
        (row,) = wayword.batch(blob, one_trip(origin, destination), **given).itertuples()
        assert (row.status, or_none(row.cost)) == ("ok" if cost else "no_route", cost), given
    for (blob, origin, destination), given, cost in COMMON:
        assert or_none(wayword.matrix(blob, [origin], [destination], **given)[0, 0]) == cost, given


def some_trips():
    columns = {
        "id": ["one", "two", "three", "four"],
        "from": ["stop:A", "stop:A", "stop:C", "stop:A"],
        "to": ["stop:C", "stop:C", "stop:A", "stop:Q"],
        "pattern": [None, "bus", "", np.nan],
        "depart": pd.to_datetime([EIGHT, None, EIGHT, EIGHT]),
        "arrive_by": [None, "2026-06-02T08:20", None, None],
        "ignored": 1,
    }
    return pd.DataFrame(columns, index=[10, 20, 30, 40])


def check_answers(answers):
    assert list(answers.columns[: len(COLUMNS)]) == COLUMNS and list(answers.index) == [10, 20, 30, 40]
    assert list(answers["id"]) == ["one", "two", "three", "four"]
    assert list(answers["status"]) == ["ok", "ok", "no_route", "error"]
    assert list(map(or_none, answers["cost"])) == [720, 600, None, None]
    assert list(answers["legs"].dropna()) == ["bus 1;tram 2", "bus 3"]
    assert list(answers["depart"].dropna()) == [clock(0), clock(6)]
    assert list(answers["arrive"].dropna()) == [clock(12), clock(16)]
    assert list(answers["error"].notna()) == [False, False, False, True]
    assert answers[["meters", "engine", "settled", "micros"]].iloc[0].notna().all()
    assert list(answers["status"].cat.categories[:3]) == ["ok", "no_route", "error"]
    assert all(answers[name].dtype == "float64" for name in ("cost", "meters", "micros"))
    assert all(answers[name].dtype == "string" for name in ("legs", "engine", "error"))
    assert all(str(answers[name].dtype) == "datetime64[s, Europe/Zurich]" for name in ("depart", "arrive"))
    assert answers["settled"].dtype == "Int64"


def batches():
    check_answers(wayword.batch(blob=wayword.open(TIMETABLE), trips=some_trips(), threads=2, cost_only=False))
    points = pd.DataFrame({"from_lat": [47.0], "from_lon": [8], "to_lat": ["47"], "to_lon": [8.011]})
    answers = wayword.batch(str(TABLE), points, cost_only=True, threads=None)
    assert (list(answers["id"]), list(answers["cost"]), answers["depart"].dtype) == ([1], [21.5], "datetime64[s]")
    assert answers[["meters", "legs", "depart", "arrive"]].isna().all(axis=None)
    named = one_trip((47, 8), "node:d").set_axis(pd.Index(["own"], name="id"))
    assert list(wayword.batch(TABLE, named).loc["own", ["id", "cost"]]) == ["own", 20]


def matrices():
    for origins in (["node:a", (47.005, 8.005)], np.array([[47, 8], [47.005, 8.005]])):
        costs = wayword.matrix(blob=wayword.open(TABLE), origins=origins, destinations=["node:d", "node:f"], threads=1)
        assert isinstance(costs, np.ndarray) and costs.dtype == np.float64
        np.testing.assert_array_equal(costs, [[20, np.nan], [10, np.nan]])
    for places in (
        pd.Series({"west": "node:a", "east": "node:d"}),
        pd.DataFrame({"location": ["node:a", "node:d"]}, index=["west", "east"]),
        pd.DataFrame({"id": ["west", "east"], "lat": [47, 47], "lon": [8, 8.01]}),
    ):
        costs = wayword.matrix(TABLE, places, places, threads=None)
        assert (costs.index.name, costs.columns.name, costs.loc["west", "east"]) == ("from_id", "to_id", 20)
        assert wayword.matrix(TABLE, ["node:a"], places).loc[0, "east"] == 20
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert np.isnan(wayword.matrix(TABLE, ["node:a"], ["node:q"])[0, 0])
    assert any(issubclass(warning.category, UserWarning) for warning in caught)


def builds(folder):
    output = folder / "new.wayword"
    report = wayword.build(INPUTS / "village.toml", output=output)
    assert isinstance(report, wayword.Report) and isinstance(report.skipped[0], wayword.Skipped)
    has(report, output=output, bytes=output.stat().st_size, read=tuple, skipped=tuple, warnings=tuple)
    has(report.skipped[0], reason=str, count=int, example=str)
    assert isinstance(report.read[0], str) and isinstance(report.warnings[0], str)
    by_config = output.read_bytes()
    wayword.build(
        output=str(output),
        osm=INPUTS / "village.osm",
        gtfs=[INPUTS / "gtfs", str(INPUTS / "ferry")],
        gbfs=[INPUTS / "stations.json"],
        traffic=INPUTS / "speeds.csv",
        place={"library": "amenity=library", "depot": INPUTS / "depots.csv"},
        pattern=["car", "walk", "bike", "transit", "errand=walk @pharmacy walk", "toll-free=car[!toll]"],
        layers=["walk", "bike", "rental", "car", "ride"],
        index=["overlay", "landmarks", "flags", "containers"],
        landmark_method="adv-lc",
        min_change=90,
        switch_time=timedelta(seconds=30),
        walk_speed=4.5,
        bike_speed=18,
        strict=True,
        threads=2,
    )
    assert output.read_bytes() == by_config
    for place in ("library=amenity=library", ["library=amenity=library"]):
        osm, gbfs = str(INPUTS / "village.osm"), INPUTS / "stations.json"
        wayword.build(None, output=output, osm=osm, gbfs=gbfs, place=place, layers="walk", index="none", pattern="walk")
        assert wayword.route(output, "node:1", "node:4", visit=["library"]).cost > 0
    wayword.build(output=output, gtfs=INPUTS / "gtfs", min_change=timedelta(minutes=4), switch_time=0)
    has(wayword.route(output, "stop:A", "stop:C", pattern="[bus] [tram]", depart=EIGHT), cost=1320)
    tables = {name: INPUTS / f"{name}.csv" for name in ("edges", "nodes", "delays")}
    wayword.build(output=output, pattern={"direct": "x*"}, **tables)
    has(wayword.route(output, (47, 8), "node:d", pattern="direct", depart="08:00"), cost=110)
    wayword.build(output=output, dimacs=INPUTS / "graph.gr")
    has(wayword.route(output, "node:1", "node:3"), cost=9)
    keywords = """osm gtfs gbfs edges nodes dimacs traffic delays pattern place layers index landmark_method min_change
        switch_time walk_speed bike_speed strict threads"""
    wayword.build(config=str(INPUTS / "table.toml"), output=output, **dict.fromkeys(keywords.split()))
    has(wayword.open(output), patterns={"any": ".*"})
    assert wayword.build(output=output, gtfs=INPUTS / "faulty", strict=False).skipped


def errors(folder):
    for kind, bases in {
        wayword.Error: [Exception],
        wayword.BlobError: [wayword.Error],
        wayword.BuildError: [wayword.Error],
        wayword.LimitError: [wayword.Error],
        wayword.QueryError: [wayword.Error, ValueError],
        wayword.PatternError: [wayword.QueryError],
        wayword.LocationError: [wayword.QueryError],
    }.items():
        assert all(isinstance(pickle.loads(pickle.dumps(kind("why"))), base) for base in bases), kind
    has(wayword.BuildError("why", file="edges.csv", line=2), file="edges.csv", line=2)
    has(wayword.PatternError("why", pattern="(", column=2), pattern="(", column=2)

    with raises(FileNotFoundError):
        wayword.open(folder / "none.wayword")
    with raises(OSError):
        wayword.open(INPUTS / "village.osm" / "none.wayword")
    with raises(wayword.BlobError):
        wayword.open(INPUTS / "village.osm")
    damaged = bytearray(TABLE.read_bytes())
    damaged[4000] ^= 1
    (folder / "damaged.wayword").write_bytes(damaged)
    with raises(wayword.BlobError):
        wayword.open(folder / "damaged.wayword").verify()
    with raises(wayword.BlobError):
        wayword.batch(folder / "damaged.wayword", one_trip("node:a", "node:d"))
    with raises(FileNotFoundError):
        wayword.build(edges=folder / "none.csv", output=folder / "new.wayword")
    with raises(wayword.BuildError) as caught:
        wayword.build(gtfs=INPUTS / "faulty", strict=True, output=folder / "new.wayword")
    assert "stop_times.txt" in caught[0].file and caught[0].line == 4
    with raises(wayword.PatternError) as caught:
        wayword.route(*ON_FOOT, pattern="walk @pharmcy")
    has(caught[0], pattern="walk @pharmcy", column=6)
    for origin in ("??", "node:404", (10, 10)):
        with raises(wayword.LocationError):
            wayword.route(VILLAGE, origin, "node:4")
    for given in ({"max_work": 1}, {"max_memory": 0}):
        with raises(wayword.LimitError):
            wayword.route(*ON_FOOT, engine="dijkstra", **given)
    for given in ({"depart": "xyzzy"}, {"engine": "xyzzy"}, {"max_meters": -1}, {"depart": clock(0)}):
        with raises(wayword.QueryError):
            wayword.route(*A_TO_D, **given)
    with raises(wayword.QueryError):
        wayword.batch(TABLE, pd.DataFrame({"xyzzy": [1]}))
    for given in ({"xyzzy": 1}, {"pattern": object()}):
        with raises(TypeError):
            wayword.route(*A_TO_D, **given)


def clusters():
    trips = dd.from_pandas(some_trips(), npartitions=2)
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", **quiet) as cluster:
        address = cluster.scheduler_address
        answers = wayword.dask.batch(blob=TIMETABLE, trips=trips, scheduler=address, threads=2, cost_only=False)
        assert isinstance(answers, dd.DataFrame) and distributed.default_client().scheduler.address == address
        check_answers(answers.compute())
        # A job is slow to start, so each set of keywords gets one.
        cases = {frozenset(case[1]): case for case in COMMON + FURTHER}
        for (blob, origin, destination), given, cost in cases.values():
            trip = dd.from_pandas(one_trip(origin, destination), npartitions=1)
            answers = wayword.dask.batch(blob, trip, scheduler=None, cost_only=True, threads=None, **given)
            assert or_none(answers["cost"].compute().iloc[0]) == cost, given
        distributed.default_client().close()
    # With no client, the call starts a cluster of its own.
    check_answers(wayword.dask.batch(wayword.open(TIMETABLE), trips).compute())
    distributed.default_client().close()


def main():
    assert sys.flags.optimize == 0, "the checks are assertions"
    for check in (names, atlases, routes, options, batches, matrices, clusters):
        check()
    with tempfile.TemporaryDirectory() as folder:
        builds(Path(folder))
        errors(Path(folder))


if __name__ == "__main__":
    main()
