import json

import geopandas
import numpy as np
import pandas as pd
import pytest

import wayword
from conftest import SAMPLES, command, command_table

RIDE = SAMPLES / "ride.gpx"


@pytest.fixture
def fixes():
    """Along High Street, with a stray in the sea."""
    return pd.DataFrame(
        {
            "lat": [54.70805, 54.70795, 54.75, 54.70805, 54.70795],
            "lon": [2.002, 2.004, 2.006, 2.008, 2.010],
            "time": pd.date_range("2026-06-01 08:10", periods=5, freq="30s", tz="Europe/London"),
        },
        index=list("abcde"),
    )


def test_a_file_is_matched_as_the_command_does(town):
    matched = wayword.match(town, RIDE, pattern="bike")
    expected = command_table("match", town.path, RIDE, "--pattern", "bike")
    pd.testing.assert_frame_equal(matched.fixes, expected, check_dtype=False)
    assert matched.ways == json.loads(command("match", town.path, RIDE, "--pattern", "bike", "--format", "geojson"))


def test_mixed_traces_keep_their_rows_and_names(town, fixes):
    both = pd.concat([fixes.assign(trace=7), fixes.assign(trace=3)]).sample(frac=1, random_state=1)
    matched = wayword.match(town, both, pattern="bike")
    assert matched.fixes.index.equals(both.index)
    assert matched.fixes.trace.tolist() == both.trace.tolist()
    assert matched.fixes.fix.tolist() == ["abcde".index(label) + 1 for label in both.index]
    assert matched.fixes.matching.isna().tolist() == (both.index == "c").tolist()
    assert set(matched.fixes.street.dropna()) == {"High Street"}
    assert sorted(way["properties"]["trace"] for way in matched.ways["features"]) == [3, 7]


def test_points_in_any_system_and_times_of_any_type_mean_the_same(town, fixes):
    expected = wayword.match(town, fixes, pattern="bike").fixes.drop(columns="seconds")
    points = geopandas.GeoDataFrame(fixes[["time"]], geometry=geopandas.points_from_xy(fixes.lon, fixes.lat, crs=4326))
    since = fixes.time - fixes.time.iloc[0]
    times = [
        fixes.time.astype(str),
        fixes.time.dt.time,
        since,
        since.astype("duration[ns][pyarrow]"),
        since.dt.total_seconds(),
    ]
    for frame in [points.to_crs(32631), *(fixes.assign(time=time) for time in times)]:
        found = wayword.match(town, frame, pattern="bike").fixes.drop(columns="seconds")
        pd.testing.assert_frame_equal(found, expected)


def test_no_fix_gives_no_row(town, fixes):
    matched = wayword.match(town, fixes.head(0), pattern="bike")
    assert (len(matched.fixes), matched.ways["features"]) == (0, [])


def test_a_fault_names_its_fix(town, fixes, tmp_path):
    for column, value, words in [("lat", np.nan, "`lat` is blank"), ("lat", 95, "95"), ("accuracy", -1, "metres")]:
        bad = fixes.copy()
        bad.loc["d", column] = value
        with pytest.raises(wayword.QueryError, match=f"^fix d: .*{words}"):
            wayword.match(town, bad, pattern="bike")
    with pytest.raises(wayword.QueryError, match="fixed costs"):
        wayword.match(town, fixes, pattern="transit")
    with pytest.raises(FileNotFoundError):
        wayword.match(town, tmp_path / "none.gpx", pattern="bike")
