import numpy as np
import pandas as pd
import pytest

import wayword
from conftest import EAST, MORNING, NORTH, SAMPLES, WEST, command_table


@pytest.mark.parametrize("pattern", ["car", "transit", "bike[!bridge]"])
def test_frames_give_the_costs_of_the_command_labelled_by_id(town, pattern):
    file = SAMPLES / "places.csv"
    theirs = command_table("matrix", town.path, file, file, "--pattern", pattern, "--depart", MORNING)
    ours = wayword.matrix(town, pd.read_csv(file), pd.read_csv(file), pattern=pattern, depart=MORNING)
    expected = theirs.pivot(index="from_id", columns="to_id", values="cost")
    pd.testing.assert_frame_equal(ours, expected, check_like=True, check_dtype=False)


def test_arrays_and_lists_give_an_array_with_a_row_for_each_origin(town):
    origins, destinations = np.array([WEST, EAST]), [NORTH, "stop:college", WEST]
    costs = wayword.matrix(town, origins, destinations, pattern="walk")
    assert costs.tolist() == [[wayword.route(town, a, b, pattern="walk").cost for b in destinations] for a in origins]
    assert costs.flags.writeable


def test_without_an_id_the_labels_are_the_index_or_the_position(town):
    costs = wayword.matrix(town, pd.Series({"home": WEST, "school": "stop:college"}), [EAST], pattern="walk")
    assert (costs.index.tolist(), costs.columns.tolist()) == (["home", "school"], [0])


def test_no_route_is_nan(make_line):
    ends = ["node:a", "node:b"]
    np.testing.assert_array_equal(wayword.matrix(make_line(4), ends, ends), [[0, 4], [np.nan, 0]])


@pytest.mark.parametrize("shape", [(0, 2), (2, 0), (0, 0)])
def test_an_empty_side_gives_an_empty_matrix(town, shape):
    assert wayword.matrix(town, [WEST] * shape[0], [EAST] * shape[1], pattern="car").shape == shape


def test_many_origins_on_threads_get_the_costs_of_one(town):
    options = {"pattern": "car[!bridge] | walk"}
    one = wayword.matrix(town, [WEST, NORTH], [EAST, NORTH], **options)
    many = wayword.matrix(town, [WEST, NORTH] * 60, [EAST, NORTH], threads=3, **options)
    np.testing.assert_array_equal(many, np.tile(one, (60, 1)))


def test_a_location_that_the_blob_lacks_gets_a_warning_and_nan(town):
    with pytest.warns(UserWarning, match=r"(?s)origin 1: .*500 m.*destination 0: stop:absent"):
        costs = wayword.matrix(town, [WEST, (0, 0)], ["stop:absent", EAST], pattern="walk")
    assert np.isnan(costs).tolist() == [[True, False], [True, True]]


@pytest.mark.parametrize(
    ("origins", "kind", "words"),
    [
        ([WEST, "54.7;2"], wayword.LocationError, 'origin 1: "54.7;2" is not a location'),
        (np.zeros((2, 3)), wayword.LocationError, "origin 0"),
        (pd.DataFrame({"id": ["home"], "lat": [np.nan], "lon": [2]}), wayword.LocationError, "origin home: `lat`"),
        (pd.DataFrame({"x": [1]}), wayword.QueryError, "`location`, or `lat` and `lon`"),
        ("stop:college", TypeError, "a list of locations"),
    ],
)
def test_a_malformed_location_is_named(town, origins, kind, words):
    with pytest.raises(kind, match=words):
        wayword.matrix(town, origins, [EAST], pattern="walk")


@pytest.mark.parametrize("options", [{"engine": "dijkstra"}, {"arrive_by": MORNING, "window": 600}, {"simple": True}])
def test_an_option_that_a_matrix_cannot_honour_is_refused(town, options):
    with pytest.raises(wayword.QueryError, match="a matrix"):
        wayword.matrix(town, [WEST], [EAST], **options)


def test_percentiles_rank_the_routes_of_each_minute(town):
    ask = {"pattern": "transit", "depart": "2026-06-01T08:00", "window": 600}
    minutes = [wayword.route(town, WEST, EAST, pattern="transit", depart=f"2026-06-01T08:0{at}") for at in range(10)]
    costs = sorted(route.cost for route in minutes)
    assert wayword.matrix(town, [WEST], [EAST], **ask).tolist() == [[costs[4]]]
    assert wayword.matrix(town, [WEST], [EAST], percentiles=[10, 100], **ask).tolist() == [[[costs[0]]], [[costs[9]]]]
    frame = wayword.matrix(town, pd.Series({"home": WEST}), [EAST, WEST], percentiles=[10, 100], **ask)
    assert frame["cost_p100"].loc["home"].tolist() == [costs[9], 0]


def test_a_matrix_arrives_as_a_route_does(town):
    ask = {"pattern": "transit", "arrive_by": MORNING}
    assert wayword.matrix(town, [WEST], [EAST], **ask)[0, 0] == wayword.route(town, WEST, EAST, **ask).cost


def test_access_adds_up_the_pairs_that_are_reached(town):
    places = pd.read_csv(SAMPLES / "places.csv").assign(jobs=lambda frame: 2.0**frame.index)
    pairs = wayword.matrix(town, places, places, depart=MORNING, horizon="20m", reached_only=True)
    assert 0 < len(pairs) < len(places) ** 2
    expected = pairs.to_id.map(places.set_index("id").jobs).groupby(pairs.from_id).sum()
    sums = wayword.access(town, places, places, sum="jobs", within=["20m", 1], depart=MORNING)
    assert list(sums) == ["id", "within", "jobs"]
    assert sums[sums.within == 1200].set_index("id").jobs.to_dict() == expected.to_dict()
    with pytest.raises(wayword.QueryError, match="destination 1: jobs"):
        wayword.access(town, places, places.assign(jobs=places.jobs.where(places.index != 1)), sum="jobs", within=60)


def test_a_grid_has_the_squares_with_streets(town):
    coarse, fine = wayword.walkable_grid(town, meters=500), wayword.walkable_grid(town, meters=100)
    assert len(fine) > 3 * len(coarse) > 0
    assert np.diff(np.unique(fine.lat)).min() == pytest.approx(100 / 111_195)
    assert wayword.matrix(town, fine, [WEST], pattern="walk").notna().all(axis=None)
