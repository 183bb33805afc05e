import json
from datetime import timedelta

import pandas as pd
import pytest

import wayword
from conftest import MORNING, SAMPLES, WEST, command, command_table

FLAGS = ["--pattern", "transit", "--depart", MORNING]
OPTIONS = {"pattern": "transit", "depart": MORNING}


def test_reach_is_the_commands(town):
    expected = command_table("reach", town.path, "Town Library", "--within", "15m", "--window", "20m", *FLAGS)
    found = wayword.reach(town, "Town Library", timedelta(minutes=15), window=1200, **OPTIONS)
    assert len(found) > 10
    pd.testing.assert_frame_equal(found, expected, check_dtype=False)
    assert found.attrs["place"].startswith("Town Library")


def test_isochrones_are_the_commands(town):
    expected = command("reach", town.path, "54.708,2.004", "--within", "10m,20m", "--format", "geojson", *FLAGS)
    assert wayword.isochrones(town, WEST, [600, "20m"], **OPTIONS) == json.loads(expected)
    assert len(wayword.isochrones(town, WEST, 600, **OPTIONS)["features"]) == 1


def test_on_a_table_a_number_is_a_cost(make_line):
    line = make_line(7.5)
    assert wayword.reach(line, "node:a", 7.5).location.tolist() == ["node:a", "node:b"]
    assert wayword.reach(line, "node:a", 7.4).lat.isna().tolist() == [True]
    with pytest.raises(wayword.QueryError, match="no coordinates"):
        wayword.isochrones(line, "node:a", 7.5)


def test_live_data_and_preferences_reach_it(town):
    def cost(atlas, pattern):
        found = wayword.reach(atlas, "stop:central-tram", 3600, pattern=pattern, depart=MORNING)
        return found.set_index("location").cost["stop:college"]

    assert (cost(town, "tram"), cost(town.with_live(SAMPLES / "live.pb"), "tram")) == (540, 1080)
    assert cost(town, "transit; ride: +5h") > 540


@pytest.mark.parametrize(
    ("within", "options", "error", "words"),
    [
        ([], {}, wayword.QueryError, "within is missing"),
        (-1, {}, wayword.QueryError, "within cannot be -1"),
        (None, {}, TypeError, "within cannot be None"),
        (600, {"via": [WEST]}, TypeError, "unexpected keyword 'via'"),
    ],
)
def test_bad_arguments_are_refused(town, within, options, error, words):
    with pytest.raises(error, match=words):
        wayword.isochrones(town, WEST, within, **options)
