import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import wayword
from conftest import EAST, MORNING, SAMPLES, WEST, assert_same_answers, command_table


@pytest.mark.parametrize("cost_only", [False, True])
def test_a_batch_gives_the_columns_of_the_command(town, trips, cost_only):
    theirs = command_table("batch", town.path, SAMPLES / "trips.csv", *["--cost-only"] * cost_only)
    for name in ("depart", "arrive"):
        theirs[name] = pd.to_datetime(theirs[name]).dt.tz_localize(town.time_zone)
    ours = wayword.batch(town, trips, cost_only=cost_only)
    assert_same_answers(ours, theirs.astype(ours.dtypes))
    assert (ours.status == "ok").all()
    assert (ours.micros > 0).all()


@pytest.mark.parametrize("rows", [0, 9])
def test_the_types_do_not_depend_on_the_rows(town, trips, rows):
    types = wayword.batch(town, trips.drop(columns="id").head(rows)).dtypes
    times = ["datetime64[s, Europe/London]"] * 2
    expected = ["int64", "category", "float64", "float64", *times, "string", "string", "Int64", "float64", "string"]
    assert list(map(str, types)) == expected


@pytest.mark.parametrize("index", [[7] * 9, list("ihgfedcba"), pd.MultiIndex.from_product([range(3), list("abc")])])
def test_the_index_is_kept_and_the_trips_are_untouched(town, trips, index):
    labelled = trips.set_axis(index)
    assert_same_answers(wayword.batch(town, labelled), wayword.batch(town, trips).set_axis(index))
    pd.testing.assert_frame_equal(labelled, trips.set_axis(index))


def test_rows_without_an_id_are_numbered_from_one(town, trips):
    assert wayword.batch(town, trips.drop(columns="id").tail(2)).id.tolist() == [1, 2]


def test_an_index_named_id_gives_the_ids(town, trips):
    assert wayword.batch(town, trips.set_index("id")).id.tolist() == trips.id.tolist()


def test_pairs_may_be_arrow_lists(town):
    pairs = pd.array([WEST, None], dtype=pd.ArrowDtype(pa.list_(pa.float64())))
    answers = wayword.batch(town, pd.DataFrame({"from": pairs, "to": "stop:college"}), pattern="walk")
    assert answers.status.tolist() == ["ok", "error"]


@pytest.mark.parametrize("blank", [None, np.nan, pd.NA, pd.NaT, "", " "])
def test_a_blank_cell_leaves_the_keyword_or_the_coordinates(town, blank):
    columns = {"from": [blank, "stop:baker"], "pattern": [blank, "walk"], "arrive_by": [blank, "2026-06-01T12:00"]}
    trips = pd.DataFrame(columns, dtype=object).assign(from_lat=[WEST[0], blank], from_lon=WEST[1], to=[EAST] * 2)
    answers = wayword.batch(town, trips, pattern="car", depart=MORNING)
    assert answers.cost.tolist() == [
        wayword.route(town, WEST, EAST, pattern="car").cost,
        wayword.route(town, "stop:baker", EAST, pattern="walk").cost,
    ]
    assert answers.depart.dt.hour.tolist() == [8, 11]


@pytest.mark.parametrize(
    "convert",
    [
        lambda trips: trips.convert_dtypes(),
        lambda trips: trips.convert_dtypes(dtype_backend="pyarrow"),
        lambda trips: trips.astype(str),
        lambda trips: trips.astype(dict.fromkeys(["pattern", "depart", "to_lat"], "category")),
        lambda trips: trips.assign(depart=pd.to_datetime(trips.depart)),
        lambda trips: trips.assign(depart=pd.to_datetime(trips.depart + "+01:00").dt.tz_convert("Asia/Tokyo")),
        lambda trips: trips.assign(arrive_by=np.nan, remark=object()),
        lambda trips: trips.rename(columns=lambda name: name.replace("_", " ").title()),
    ],
)
def test_any_type_of_column_gives_the_same_answers(town, trips, convert):
    assert_same_answers(*(wayword.batch(town, own).drop(columns="id") for own in (convert(trips), trips)))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"to": "54.7;2"}, 'to "54.7;2" is not a location'),
        ({"to": None}, "`to` is blank"),
        ({"to": 17}, "to cannot be 17"),
        ({"to": [1, 2, 3]}, "not a location"),
        ({"to": "stop:absent"}, "stop:absent"),
        ({"to": "stop:\udcff"}, "not valid Unicode"),
        ({"from_lat": np.nan}, "`from_lat` is blank"),
        ({"from_lat": "north"}, "from_lat 'north' is not a number"),
        ({"from_lat": 540.0}, "not on the globe"),
        ({"from_lat": 0.0}, "more than 500 m"),
        ({"pattern": "car ("}, "column"),
        ({"pattern": 5}, "pattern cannot be 5"),
        ({"depart": "8.15"}, 'depart "8.15" is not a time'),
        ({"depart": "9999-12-31T23:59"}, "end of the calendar"),
        ({"depart": "0001-01-01T00:00"}, "end of the calendar"),
        ({"depart": 815}, "depart cannot be 815"),
        ({"depart": "08:00", "arrive_by": "09:00"}, "both depart and arrive_by"),
    ],
)
def test_a_bad_row_is_an_error_row_and_stops_no_other(town, cells, words):
    good = {"from_lat": WEST[0], "from_lon": WEST[1], "to": "54.708,2.044"}
    answers = wayword.batch(town, pd.DataFrame([good, good | cells, good], dtype=object), pattern="car")
    assert answers.status.tolist() == ["ok", "error", "ok"]
    assert words in answers.error[1]
    assert answers.drop(columns=["id", "status", "error"]).loc[1].isna().all()


def test_no_route_has_an_engine_but_no_cost(make_line):
    answers = wayword.batch(make_line(4), pd.DataFrame({"from": ["node:b"], "to": ["node:a"]}))
    assert answers.status[0] == "no_route"
    assert answers.loc[0, ["cost", "error", "engine"]].isna().tolist() == [True, True, False]


def test_a_fault_of_the_whole_call_raises(town, trips):
    with pytest.raises(wayword.QueryError, match="`to`, or `to_lat` and `to_lon`"):
        wayword.batch(town, trips.drop(columns="to_lon"))
    with pytest.raises(wayword.QueryError, match="2 columns named `pattern`"):
        wayword.batch(town, trips.assign(Pattern="car"))
    with pytest.raises(wayword.PatternError):
        wayword.batch(town, trips, pattern="car (")
    with pytest.raises(TypeError, match="give a pandas DataFrame"):
        wayword.batch(town, "trips.csv")


def test_threads_and_slices_change_no_answer(town, trips, monkeypatch):
    many = pd.concat([trips] * 30, ignore_index=True)
    alone = wayword.batch(town, many, threads=1)
    monkeypatch.setattr("wayword._batch.SLICE", 7)
    assert_same_answers(wayword.batch(town, many, threads=3), alone)


def test_a_frequent_undeclared_pattern_gets_an_overlay_that_later_batches_use(table):
    trips = pd.DataFrame({"from": ["node:station"] * 6000, "to": "node:college"})
    few, many, later = (wayword.batch(table, trips.head(count), pattern="street+ main*") for count in (3, 6000, 3))
    assert set(few.settled) != set(many.settled) == set(later.settled)
    assert (many.cost == few.cost[0]).all()


def test_added_columns_describe_each_route(town):
    trips = pd.DataFrame({"from": ["stop:fernby", "stop:nowhere"], "to": "stop:college"})
    ask = {"pattern": "transit", "depart": "2026-06-01T08:00"}
    answers = wayword.batch(town, trips, with_=["wait", "rides"], **ask)
    legs = wayword.route(town, "stop:fernby", "stop:college", **ask).legs
    assert list(answers.columns[-2:]) == ["wait", "rides"]
    assert answers.rides[0] == sum(leg.mode == "ride" for leg in legs) > 0
    assert answers.wait[0] == pytest.approx(sum(leg.wait for leg in legs))
    assert answers.loc[1, ["wait", "rides"]].isna().all()
    with pytest.raises(wayword.QueryError, match="need whole routes"):
        wayword.batch(town, trips, with_="rides", cost_only=True, **ask)
