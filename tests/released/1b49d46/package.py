"""Uses every public name, keyword and field that 1b49d46 added to the Python package. Never edit this file.

Run it as a script, with `wayword[geo,dask]` installed.
"""

import dataclasses
import gzip
import io
import json
import pickle
import sys
import tempfile
from contextlib import contextmanager, redirect_stderr
from datetime import datetime, timedelta
from importlib.metadata import metadata
from pathlib import Path
from zoneinfo import ZoneInfo

import dask.dataframe as dd
import distributed
import geopandas
import numpy as np
import pandas as pd
import shapely
import wayword
import wayword.dask

INPUTS = Path(__file__).resolve().parent / "inputs"
TABLE, TIMETABLE, TOWN = (INPUTS.parent / f"blobs/{name}.wayword" for name in ("table", "timetable", "town"))
EIGHT = "2026-06-02T08:00"
WORKS = INPUTS / "works.geojson"
AREA = json.loads(WORKS.read_text())
# In metres, so that each use has to convert it.
SWISS = "EPSG:2056"
STREETS = ["High Street", "High Street", None, "Mill Lane", "Mill Lane"]

A_TO_D = (TABLE, "node:a", "node:d")
A_TO_C = (TIMETABLE, "stop:A", "stop:C")
BY_CAR = (TOWN, "node:1", "node:4")

# A trip, options and the cost, for `route`, `batch`, `matrix` and `reach`.
COMMON = [
    (A_TO_D, {"avoid": None, "exclude": None}, 20),
    (A_TO_D, {"exclude": "toll"}, 25),
    (A_TO_D, {"exclude": ["toll", "y"]}, 40),
    (A_TO_D, {"pattern": ".*; toll: +7"}, 25),
    (A_TO_D, {"modes": "z", "max_work": 1000, "max_memory": 8}, 40),
    (A_TO_D, {"visit": ["bank"], "stay": {"bank": 60}}, 85),
    (A_TO_D, {"max_left_turns": 0}, 25),
    (A_TO_C, {"depart": EIGHT, "horizon": timedelta(hours=1)}, 660),
    (BY_CAR, {"avoid": WORKS}, 220.053),
    (BY_CAR, {"avoid": str(WORKS)}, 220.053),
    (BY_CAR, {"avoid": AREA}, 220.053),
    (BY_CAR, {"avoid": shapely.geometry.shape(AREA)}, 220.053),
    (
        BY_CAR,
        {"avoid": geopandas.GeoDataFrame(geometry=[shapely.geometry.shape(AREA)], crs=4326).to_crs(SWISS)},
        220.053,
    ),
]


@contextmanager
def raises(kind):
    try:
        yield
    except kind:
        return
    raise AssertionError(f"no {kind.__name__}")


def has(value, **expected):
    """Each attribute has that value or that type."""
    for name, wanted in expected.items():
        own = getattr(value, name)
        assert isinstance(own, wanted) if isinstance(wanted, type) else own == wanted, (name, wanted, own)


def near(value, expected, slack):
    np.testing.assert_allclose(value, expected, rtol=0, atol=slack)


def is_plain(value, kind):
    """It compares, hashes and pickles."""
    copy = pickle.loads(pickle.dumps(value))
    return isinstance(value, kind) and copy == value == dataclasses.replace(value) and hash(copy) == hash(value)


def clock(hour, minute):
    return datetime(2026, 6, 2, hour, minute, tzinfo=ZoneInfo("Europe/Zurich"))


def one_trip(origin, destination):
    return pd.DataFrame({"from": [origin], "to": [destination]})


def names():
    public = """Alert LiveSummary Maneuver Matched Place SnapshotError find isochrones match reach to_geodataframe
        to_geojson"""
    assert all(name in wayword.__all__ and callable(getattr(wayword, name)) for name in public.split())
    assert "matrix" in wayword.dask.__all__ and {"geo", "dask"} <= set(metadata("wayword").get_all("Provides-Extra"))
    fault = pickle.loads(pickle.dumps(wayword.SnapshotError("why")))
    assert isinstance(fault, wayword.Error) and isinstance(fault, ValueError)


def routes():
    drive = wayword.route(TOWN, "node:1", "node:15")
    has(drive, weight=drive.cost, from_place=None, to_place=None, order=None, text=str)
    (leg,) = drive.legs
    near([drive.ascent, drive.descent, leg.ascent, leg.descent], [79, 0, 79, 0], 3)
    has(leg, directions=tuple, maneuvers=tuple)
    assert "High Street" in drive.text and any("High Street" in line for line in leg.directions)
    first = leg.maneuvers[0]
    has(first, kind="depart", modifier=None, exit=None, name="High Street", road_class="primary", number=None)
    has(first, towards=None, notes=tuple, lat=47, lon=8, step=0, meters=float, cost=float)
    near(first.bearing, 90, 1)
    assert any("toll" in own.notes for own in leg.maneuvers)
    assert any((own.kind, own.exit) == ("roundabout", 2) for own in leg.maneuvers)
    assert any((own.number, own.towards) == ("B 7", "Hilltop") for own in leg.maneuvers)
    assert is_plain(first, wayword.Maneuver) and is_plain(drive, wayword.Route)

    journey = wayword.route(TIMETABLE, "stop:A", "stop:D", depart=EIGHT)
    has(journey, ascent=None, descent=None)
    main, onward = (leg.ride for leg in journey.legs)
    has(main, trip_id="main", agency="Brook Transit", color="#cc0000", text_color="#ffffff", stays_seated=False)
    has(main, delay=None, is_added=False, cancelled=(), alerts=())
    has(main.stops[0], platform="1a", time_zone=None, arrive_delay=None, depart_delay=None, is_skipped=False)
    has(onward, stays_seated=True, color=None)
    has(onward.stops[1], platform=None, time_zone="Europe/London")

    has(wayword.route(*BY_CAR, pattern="car; primary: 2.5", best_order=None), cost=220.053, weight=283.053)
    has(wayword.route(TABLE, "node:a", "node:e", via=["node:d", "node:b"], best_order=True), cost=21.5, order=(1, 0))
    has(wayword.route(TABLE, shapely.Point(8, 47), "node:d", via=[shapely.Point(8.005, 46.997)]), cost=25)

    # A program may make these itself, so a new field needs a default.
    wayword.Alert(header="", description="", url="", effect="detour")
    wayword.Place(name="", kind="", area="", lat=0.0, lon=0.0, missing_number=None, location="0,0")
    wayword.LiveSummary(time=None, trips=0, alerts=0, stations=0, unmatched=0, unreadable=0, lost_seats=0)
    wayword.Matched(fixes=pd.DataFrame(), ways={})
    words = dict.fromkeys(["modifier", "exit", "name", "number", "towards"])
    numbers = dict.fromkeys(["lat", "lon", "bearing", "step", "meters", "cost"], 0)
    wayword.Maneuver(kind="depart", road_class="primary", notes=(), **words, **numbers)


def options():
    for (blob, origin, destination), given, cost in COMMON:
        assert wayword.route(blob, origin, destination, **given).cost == cost, given
        assert list(wayword.batch(blob, one_trip(origin, destination), **given)["cost"]) == [cost], given
        assert wayword.matrix(blob, [origin], [destination], **given)[0, 0] == cost, given
        assert wayword.reach(blob, origin, 3600, **given).set_index("location")["cost"][destination] == cost, given
        assert len(wayword.isochrones(blob, origin, 3600, **given)["features"]) == 1, given


def places():
    town = wayword.open(TOWN)
    (home,) = wayword.find(blob=town, text="12 high st", near=None, limit=1)
    has(home, name="12 High Street", kind="address", area="Brookby", lat=47.0002, lon=8.003, missing_number=None)
    assert is_plain(home, wayword.Place) and home.__geo_interface__ == {
        "type": "Point",
        "coordinates": (8.003, 47.0002),
    }
    has(wayword.find(TOWN, "14 High Street")[0], kind="street", missing_number="14")
    assert wayword.find(town, "xyzzy", limit=None) == []
    library = wayword.find(town, "Lesesaal")[0]
    for position in (library, (47.0052, 8.013), "47.0052,8.013", shapely.Point(8.013, 47.0052)):
        has(wayword.find(town, "pharmacy", near=position)[0], name="Upper Pharmacy")
    has(wayword.find(town, "pharmacy", near=home)[0], name="Löwen Pharmacy")
    has(wayword.find(town, (47.0052, 8.013))[0], name="Reading Room")

    for origin in (home, home.location, "12 High Street"):
        walk = wayword.route(town, origin, "Lesesaal", via=[library], pattern="walk")
        assert "12 High Street" in walk.from_place and "Reading Room" in walk.to_place
    with raises(wayword.LocationError):
        wayword.route(town, "xyzzy", "node:4")
    taken = wayword.matrix(town, pd.Series(["node:1", "Lesesaal"]), [home]).attrs["places"]
    assert taken["origins"][0] is None and "Reading Room" in taken["origins"][1]
    assert "12 High Street" in taken["destinations"][0]
    assert "Reading Room" in wayword.reach(town, library, "1m").attrs["place"]


def batches():
    figures = ["wait", "rides", "weight", "walk", "ascent", "descent"]
    trip = one_trip("West Gate", "Market")
    answers = wayword.batch(TOWN, trip, pattern="[bus]; ride: +1m", depart=EIGHT, with_=[*figures, "places"])
    assert [name for name in answers.columns if name in figures] == figures
    assert list(answers.loc[0, figures]) == [300, 1, 960, 0, 0, 0]
    assert (answers["rides"].dtype, answers["wait"].dtype, answers["to_place"].dtype) == ("Int64", "float64", "string")
    assert "West Gate" in answers["from_place"][0] and "Market" in answers["to_place"][0]
    assert "rides" in wayword.batch(TOWN, trip, with_="rides", geometry=False)

    ends = [shapely.Point(8, 47), shapely.Point(8.01, 47)]
    line = geopandas.GeoDataFrame(geometry=[shapely.LineString(ends)], crs=4326).to_crs(SWISS)
    points = pd.DataFrame({"from": geopandas.GeoSeries(ends[:1]), "to": geopandas.GeoSeries(ends[1:])})
    for trips in (line, points, one_trip(*ends)):
        answers = wayword.batch(TABLE, trips, geometry=True, with_=None)
        assert isinstance(answers, geopandas.GeoDataFrame) and answers.crs == "EPSG:4326"
        assert list(answers["cost"]) == [20] and answers.geometry[0].coords[1] == (8.005, 47.005)


def matrices():
    trip = (TIMETABLE, ["stop:A"], ["stop:C", "stop:B"])
    for window in (600, timedelta(minutes=10)):
        near(wayword.matrix(*trip, depart=EIGHT, window=window, percentiles=None), [[600, 360]], 0)
    near(wayword.matrix(*trip, depart=EIGHT, window=600, percentiles=0), [[360, 120]], 0)
    near(wayword.matrix(*trip, depart=EIGHT, window=600, percentiles=[0, 50]), [[[360, 120]], [[600, 360]]], 0)
    frame = wayword.matrix(TIMETABLE, pd.Series({"a": "stop:A"}), ["stop:C"], depart=EIGHT, window=600, percentiles=[0])
    assert frame["cost_p0"].loc["a", 0] == 360
    near(wayword.matrix(*trip, pattern="bus", arrive_by="2026-06-02T08:20", window=None), [[600, 120]], 0)

    points = geopandas.GeoSeries([shapely.Point(8, 47), shapely.Point(8.01, 47)], index=["west", "east"], crs=4326)
    for sites in (points, geopandas.GeoDataFrame(geometry=points.to_crs(SWISS))):
        assert wayword.matrix(TABLE, sites, sites).loc["west", "east"] == 20


def reaches():
    for within in (15, 15.0, "15"):
        found = wayword.reach(blob=TABLE, origin="node:a", within=within)
        assert list(found.columns[:4]) == ["location", "lat", "lon", "cost"] and found["location"].dtype == "string"
        assert list(found.iloc[1, :4]) == ["node:b", 47.005, 8.005, 10] and list(found["cost"]) == [0, 10, 12]
    for within in (605, "605s", timedelta(seconds=605)):
        assert list(wayword.reach(TIMETABLE, "stop:A", within, depart=EIGHT, window=600)["cost"]) == [0, 360, 600]
    outlines = wayword.isochrones(blob=TOWN, origin=(47, 8.01), within=[300, "10m"], pattern="walk", window=None)
    assert outlines["type"] == "FeatureCollection"
    found = [(own["properties"]["within"], own["geometry"]["type"]) for own in outlines["features"]]
    assert found == [(600, "MultiPolygon"), (300, "MultiPolygon")]


def matches():
    def streets(matched):
        return [None if pd.isna(street) else street for street in matched.fixes["street"]]

    for path in (INPUTS / "drive.csv", str(INPUTS / "drive.gpx")):
        matched = wayword.match(blob=TOWN, fixes=path, pattern="car", accuracy=15, threads=1)
        assert isinstance(matched, wayword.Matched) and streets(matched) == STREETS
    fixes = matched.fixes
    columns = ["trace", "fix", "seconds", "matching", "lat", "lon", "street", "offset", "meters"]
    assert list(fixes.columns[: len(columns)]) == columns and fixes["matching"].dtype == "Int64"
    assert list(fixes.loc[1, ["trace", "fix", "seconds", "matching"]]) == ["drive", 2, 1780380030, 1]
    near(list(fixes.loc[1, ["lat", "lon"]]), [47, 8.006], 1e-4)
    near(list(fixes.loc[1, ["offset", "meters"]]), [5.6, 303], 3)
    (way,) = matched.ways["features"]
    assert [way["properties"][name] for name in ("trace", "first_fix", "last_fix")] == ["drive", 1, 5]
    near(way["properties"]["meters"], 1051, 10)

    frame = pd.read_csv(INPUTS / "drive.csv").set_axis(list("vwxyz"))
    moments = pd.Timestamp(EIGHT) + pd.to_timedelta(frame["seconds"], unit="s")
    points = geopandas.GeoSeries.from_xy(frame["lon"], frame["lat"], crs=4326).to_crs(SWISS)
    limits = {"exclude": ["toll"], "avoid": WORKS, "max_work": 10**6, "max_memory": 64, "accuracy": None}
    for given in (
        frame,
        frame[["lat", "lon"]],
        frame[["lat", "lon"]].assign(time=moments),
        frame[["lat", "lon"]].assign(timestamp=frame["seconds"] + 1780380000),
        geopandas.GeoDataFrame(geometry=points),
    ):
        matched = wayword.match(TOWN, given, modes="c", threads=None, **limits)
        assert streets(matched) == STREETS and list(matched.fixes.index) == list("vwxyz")
    assert streets(wayword.match(TOWN, frame[::-1])) == STREETS[::-1]


def exports():
    journey = wayword.route(TOWN, "stop:A", "stop:C", pattern="[bus]", depart=EIGHT)
    for result, kind, wanted in [
        (journey, "LineString", {"mode": "ride", "cost": 600, "choice": 1, "trip_id": "main", "color": "#cc0000"}),
        (wayword.find(TOWN, "Lesesaal", limit=1), "Point", {"name": "Reading Room", "kind": "library"}),
        (wayword.reach(TABLE, "node:a", 5), "Point", {"location": "node:a", "cost": 0}),
        (wayword.isochrones(TOWN, "node:1", "1m"), "MultiPolygon", {"within": 60}),
        (wayword.match(TOWN, INPUTS / "drive.csv"), "LineString", {"trace": "drive"}),
        (wayword.batch(TABLE, one_trip("node:a", "node:d"), geometry=True), "LineString", {"cost": 20}),
        (pd.DataFrame({"id": ["own"], "lat": [47.0], "lon": [8.0]}), "Point", {"id": "own"}),
    ]:
        collection = json.loads(json.dumps(wayword.to_geojson(result=result)))
        (feature,) = collection["features"]
        assert (collection["type"], feature["type"], feature["geometry"]["type"]) == (
            "FeatureCollection",
            "Feature",
            kind,
        )
        assert wanted.items() <= feature["properties"].items(), feature
        frame = wayword.to_geodataframe(result=result)
        assert isinstance(frame, geopandas.GeoDataFrame) and frame.crs == "EPSG:4326"
        assert list(frame.geom_type) == [kind] and wanted.items() <= frame.iloc[0].to_dict().items()
    legs = "wait meters ascent descent depart arrive vehicle line agency directions"
    assert set(legs.split()) <= set(wayword.to_geodataframe(journey).columns)


def live_data():
    town = wayword.open(TOWN)
    delays = INPUTS / "delays.pb"
    content = delays.read_bytes()
    trip = {"pattern": "[bus]", "depart": EIGHT}
    for source in (delays, str(delays), content, bytearray(content), memoryview(content), gzip.compress(content)):
        has(wayword.route(town.with_live(source), "stop:A", "stop:C", **trip), cost=1080)
    live = pickle.loads(pickle.dumps(town.with_live(delays, INPUTS / "empty-stations.json")))
    assert isinstance(live, wayword.Atlas) and town.live is None and is_plain(live.live, wayword.LiveSummary)
    has(live.live, time=clock(7, 54), trips=3, alerts=1, stations=2, unmatched=1, unreadable=1, lost_seats=0)

    ride = wayword.route(live, "stop:A", "stop:C", **trip).legs[0].ride
    has(ride, delay=180, is_added=False, cancelled=(clock(7, 45),), alerts=tuple)
    (alert,) = ride.alerts
    has(alert, header="Roadworks", description="Cross is closed.", url="https://example.org/works", effect="detour")
    assert is_plain(alert, wayword.Alert) and [stop.is_skipped for stop in ride.stops] == [False, True, False]
    assert (ride.stops[0].depart_delay, ride.stops[2].arrive_delay) == (180, 180)
    has(wayword.route(live, "stop:A", "stop:C", pattern="[bus]", depart=clock(8, 45)).legs[0].ride, is_added=True)
    assert wayword.route(live, "node:1", "node:4", pattern="walk [rental]+ walk") is None
    has(wayword.route(live.with_live(), "stop:A", "stop:C", **trip), cost=900)

    for source in (delays, content):
        named = wayword.open(TIMETABLE).with_live(("buses", source))
        assert list(wayword.batch(named, one_trip("stop:A", "stop:C"), depart=EIGHT)["cost"]) == [1080]
        assert wayword.matrix(named, ["stop:A"], ["stop:C"], depart=EIGHT)[0, 0] == 1080
        assert wayword.reach(named, "stop:A", "1h", depart=EIGHT).set_index("location")["cost"]["stop:C"] == 1080
    for source in (b"<html>", ("xyzzy", delays)):
        with raises(wayword.SnapshotError):
            town.with_live(source)
    with raises(FileNotFoundError):
        town.with_live(INPUTS / "none.pb")


def builds(output):
    wayword.build(INPUTS / "town.toml", output=output, bbox=None, elevation=None, drive_on=None, no_names=None)
    by_config = output.read_bytes()
    wayword.build(
        output=output,
        osm=[INPUTS / "west.osm", str(INPUTS / "east.osm")],
        bbox=(7.9, 46.9, 8.2, 47.1),
        elevation=[INPUTS / "slope.tif"],
        gtfs=INPUTS / "buses",
        gbfs=INPUTS / "stations.json",
        drive_on="right",
        no_names=False,
        pattern=["car", "walk", "bike", "transit", "thrifty=car; toll: +10m"],
    )
    assert output.read_bytes() == by_config
    near(wayword.route(output, "12 High Street", "node:15").ascent, 74, 10)

    wayword.build(INPUTS / "streets.toml", output=output)
    by_config = output.read_bytes()
    west = {"output": output, "osm": INPUTS / "west.osm", "layers": "car"}
    wayword.build(**west, bbox="7.9,46.9,8.2,47.1", drive_on="left", no_names=True)
    assert output.read_bytes() == by_config
    with raises(wayword.QueryError):
        wayword.find(output, "High Street")
    wayword.build(**west, bbox=np.array([7.9, 46.9, 8.2, 47.1]), elevation=INPUTS / "N47E008.hgt.zip")
    has(wayword.route(output, "node:2", "node:4"), ascent=0)
    with raises(wayword.BuildError):
        wayword.build(**west, drive_on="xyzzy")


def progress_bars(output):
    for call in (
        lambda shown: wayword.build(edges=INPUTS / "edges.csv", output=output, progress=shown),
        lambda shown: wayword.batch(TABLE, one_trip("node:a", "node:d"), progress=shown),
        lambda shown: wayword.matrix(TABLE, ["node:a"], ["node:d"], progress=shown),
        lambda shown: wayword.match(TOWN, INPUTS / "drive.csv", progress=shown),
    ):
        with redirect_stderr(io.StringIO()):
            call(True)
        with redirect_stderr(io.StringIO()) as written:
            call(False)
            call(None)
        assert written.getvalue() == ""


def clusters():
    origins = dd.from_pandas(pd.DataFrame({"id": ["a", "b"], "location": ["stop:A", "stop:B"]}), npartitions=2)
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", **quiet) as cluster:
        market = pd.Series({"c": "stop:C"})
        costs = wayword.dask.matrix(
            blob=TIMETABLE,
            origins=origins,
            destinations=market,
            scheduler=cluster.scheduler_address,
            threads=2,
            depart=EIGHT,
        )
        assert isinstance(costs, dd.DataFrame) and list(costs.columns[:3]) == ["from_id", "to_id", "cost"]
        assert costs.compute().iloc[:, :3].to_numpy().tolist() == [["a", "c", 660], ["b", "c", 660]]
        costs = wayword.dask.matrix(TIMETABLE, origins, ["stop:C"], depart=EIGHT, window=600, percentiles=[0, 50])
        assert list(costs.compute().iloc[0][["to_id", "cost_p0", "cost_p50"]]) == [0, 360, 600]

        live = wayword.open(TOWN).with_live(INPUTS / "delays.pb")
        given = {"pattern": "[bus]", "depart": EIGHT, "exclude": ["toll"], "avoid": WORKS}
        assert wayword.dask.matrix(live, origins, market, **given).compute()["cost"].iloc[0] == 1080
        trips = dd.from_pandas(one_trip("West Gate", "stop:C"), npartitions=1)
        (row,) = wayword.dask.batch(live, trips, with_=["rides", "places"], **given).compute().itertuples()
        assert (row.cost, row.rides) == (1080, 1) and "West Gate" in row.from_place
        distributed.default_client().close()


def main():
    assert sys.flags.optimize == 0, "the checks are assertions"
    for check in (names, routes, options, places, batches, matrices, reaches, matches, exports, live_data):
        check()
    with tempfile.TemporaryDirectory() as folder:
        builds(Path(folder, "new.wayword"))
        progress_bars(Path(folder, "new.wayword"))
    clusters()


if __name__ == "__main__":
    main()
