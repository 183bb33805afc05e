import json
import sys
from datetime import date

import geopandas
import pandas as pd
import pytest
import shapely

import wayword
from conftest import EAST, MORNING, NORTH, SAMPLES, WEST, assert_same_answers, command

UTM = 32631


def point(place):
    return shapely.Point(place[::-1])


def test_a_matrix_takes_points_in_any_system(town):
    places = geopandas.GeoSeries(map(point, [WEST, EAST, NORTH]), index=["w", "e", "n"], crs=4326).to_crs(UTM)
    found = wayword.matrix(town, places, places.to_frame("shape"), pattern="bike")
    assert found.index.tolist() == found.columns.tolist() == ["w", "e", "n"]
    assert found.to_numpy() == pytest.approx(wayword.matrix(town, *[[WEST, EAST, NORTH]] * 2, pattern="bike"))
    with pytest.raises(wayword.LocationError, match=r"origin w: .* is no point; .*representative_point"):
        wayword.matrix(town, places.buffer(10), places, pattern="bike")


def test_a_batch_takes_lines_or_two_columns_of_points_and_gives_lines(town):
    plain = pd.DataFrame({"from": ["54.708,2.004"] * 3, "to": ["54.708,2.044", "54.708,2.004", "0,0"]})
    ends = {"from": [point(WEST)] * 3, "to": [point(EAST), point(WEST), point((0, 0))]}
    columns = pd.DataFrame({name: geopandas.GeoSeries(points, crs=4326).to_crs(3857) for name, points in ends.items()})
    lines = geopandas.GeoDataFrame(geometry=list(map(shapely.LineString, zip(*ends.values(), strict=True))))
    for trips in (columns, lines):
        assert_same_answers(wayword.batch(town, trips, pattern="car"), wayword.batch(town, plain, pattern="car"))

    answers = wayword.batch(town, lines, pattern="car", geometry=True)
    assert answers.crs == "EPSG:4326"
    assert answers.geometry[0] == shapely.geometry.shape(wayword.route(town, point(WEST), EAST, pattern="car"))
    assert answers.geometry[2] is None
    assert "is no line" in wayword.batch(town, lines.set_geometry(lines.boundary), pattern="car").error[0]
    with pytest.raises(wayword.QueryError, match="cost_only"):
        wayword.batch(town, lines, geometry=True, cost_only=True)


def test_an_area_to_avoid_may_be_any_geometry(town):
    file = SAMPLES / "works.geojson"
    frame = geopandas.read_file(file).assign(since=pd.Timestamp("2026-06-01"), width=float("nan"))
    areas = [None, file, json.loads(file.read_text()), frame.to_crs(UTM), frame.geometry[0]]
    free, *closed = (wayword.route(town, WEST, EAST, pattern="car", avoid=area).cost for area in areas)
    assert closed == [closed[0]] * 4
    assert closed[0] > free


def test_a_route_has_the_commands_geojson_and_text(town):
    words = ["route", town.path, "54.708,2.004", "54.708,2.044", "--pattern", "transit", "--depart", MORNING]
    route = wayword.route(town, WEST, EAST, pattern="transit", depart=MORNING)
    ours = json.loads(json.dumps(wayword.to_geojson(route), allow_nan=False))
    for feature in ours["features"]:
        for name in ("depart", "arrive"):
            feature["properties"][name] = feature["properties"][name].removesuffix("+01:00")
    assert ours == json.loads(command(*words, "--format", "geojson"))
    assert all(each.text in command(*words) for each in [route, *route.choices])
    assert route.legs[0].directions[0].startswith("walk ")


def test_every_result_becomes_geojson_and_a_geodataframe(town):
    results = {
        "LineString": [wayword.match(town, SAMPLES / "ride.gpx", pattern="bike")],
        "MultiPolygon": [wayword.isochrones(town, WEST, [300, 600], pattern="bike")],
        "Point": [wayword.find(town, "pharmacy"), wayword.reach(town, WEST, 300, pattern="bike")],
    }
    trips = pd.read_csv(SAMPLES / "trips.csv").head(2)
    results["LineString"] += [wayword.route(town, WEST, EAST, pattern="car"), wayword.batch(town, trips, geometry=True)]
    for kind, some in results.items():
        for result in some:
            frame = wayword.to_geodataframe(result)
            again = geopandas.GeoDataFrame.from_features(json.loads(json.dumps(wayword.to_geojson(result))))
            assert set(frame.geom_type) == {kind}
            assert frame.total_bounds == pytest.approx([2, 54.7, 2, 54.7], abs=0.2)
            assert list(frame.geometry) == list(again.geometry)
            assert set(frame.columns) == set(again.columns)
    assert len(wayword.to_geodataframe([])) == len(wayword.to_geojson([])["features"]) == 0
    with pytest.raises(TypeError, match="the result cannot be None"):
        wayword.to_geojson(None)


def test_any_table_of_points_becomes_plain_json():
    columns = {"Latitude": ["54.7", None], "Longitude": 2, "day": date(2026, 6, 1), "stay": pd.Timedelta("5min")}
    features = wayword.to_geojson(pd.DataFrame(columns, pd.Index([7, 8], name="id")))["features"]
    first, second = json.loads(json.dumps(features, allow_nan=False))
    assert first["properties"] == {"id": 7, "Latitude": "54.7", "Longitude": 2, "day": "2026-06-01", "stay": 300}
    assert (first["geometry"]["coordinates"], second["geometry"]) == ([2, 54.7], None)


def test_only_geodataframes_need_geopandas(town, monkeypatch):
    monkeypatch.setitem(sys.modules, "geopandas", None)
    monkeypatch.setitem(sys.modules, "shapely", None)
    places = wayword.find(town, "library")
    assert wayword.to_geojson(places)["features"]
    with pytest.raises(ImportError, match=r"wayword\[geo\]"):
        wayword.to_geodataframe(places)
