import time
from datetime import date, datetime, timedelta, timezone
from datetime import time as clock
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import wayword
from conftest import EAST, MORNING, WEST

LONDON = ZoneInfo("Europe/London")
ENDS = "node:station", "node:castle"


@pytest.mark.parametrize(
    "depart",
    [
        MORNING,
        "2026-06-01T07:10Z",
        datetime(2026, 6, 1, 8, 10),
        datetime(2026, 6, 1, 7, 10, tzinfo=timezone.utc),
        pd.Timestamp("2026-06-01 08:10"),
        pd.Timestamp("2026-06-01 09:10", tz="Europe/Rome"),
        np.datetime64("2026-06-01T08:10"),
    ],
)
def test_a_naive_time_is_local_and_an_aware_one_is_that_moment(town, depart):
    assert wayword.route(town, WEST, EAST, depart=depart).depart.isoformat() == "2026-06-01T08:10:00+01:00"


def test_a_time_alone_is_a_local_reading(town):
    assert wayword.route(town, WEST, EAST, depart=clock(8, 10)).depart.time() == clock(8, 10)


def test_an_hour_that_occurs_twice_is_told_apart(town):
    naive = datetime(2026, 10, 25, 1, 30)
    times = pd.Series([naive, naive.replace(tzinfo=LONDON), naive.replace(tzinfo=LONDON, fold=1)], dtype=object)
    trips = pd.DataFrame({"from": [WEST] * 3, "to": [EAST] * 3, "depart": times})
    assert wayword.batch(town, trips, pattern="car").depart.dt.tz_convert("UTC").dt.hour.tolist() == [0, 0, 1]
    assert wayword.route(town, WEST, EAST, pattern="car", depart=times[2]).depart.utcoffset() == timedelta()


def test_arrive_by_gives_the_latest_departure(town):
    deadline = datetime(2026, 6, 1, 9, tzinfo=LONDON)
    route = wayword.route(town, WEST, EAST, arrive_by=deadline)
    assert route.arrive <= deadline < wayword.route(town, WEST, EAST, depart=route.depart + timedelta(seconds=1)).arrive


def test_a_pattern_that_needs_no_time_gets_none(town):
    route = wayword.route(town, WEST, EAST, pattern="car")
    assert (route.depart, route.arrive) == (None, None)


def test_a_blob_without_a_zone_takes_and_gives_naive_times(table):
    assert wayword.route(table, *ENDS, depart=MORNING).arrive == datetime(2026, 6, 1, 8, 11, 33)
    with pytest.raises(wayword.QueryError, match="give a naive time"):
        wayword.route(table, *ENDS, depart=datetime.now(timezone.utc))


@pytest.fixture
def far_east():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "EAST-13")
        time.tzset()
        yield
    time.tzset()


def test_now_without_a_zone_is_what_the_local_clock_shows(tmp_path, far_east):
    edges, delays = tmp_path / "edges.csv", tmp_path / "delays.csv"
    edges.write_text("from,to,cost\na,b,10\n")
    delays.write_text("from,to,time,cost\na,b,08:00,10\na,b,20:00,20\n")
    blob = wayword.build(edges=edges, delays=delays, output=tmp_path / "timed.wayword").output
    before = datetime.now().replace(microsecond=0)
    assert before <= wayword.route(blob, "node:a", "node:b").depart <= datetime.now()


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"depart": "8.15"}, wayword.QueryError, "not a time"),
        ({"depart": "1999-01-01T08:00"}, wayword.QueryError, "outside the timetable"),
        ({"depart": clock(8, tzinfo=LONDON)}, wayword.QueryError, "no date"),
        ({"depart": datetime.max, "pattern": "car"}, wayword.QueryError, "9999"),
        ({"depart": date(2026, 6, 1)}, TypeError, "give a datetime"),
        ({"depart": pd.NaT}, TypeError, "give a datetime"),
    ],
)
def test_a_bad_time_names_its_cause(town, options, kind, words):
    with pytest.raises(kind, match=words):
        wayword.route(town, WEST, EAST, **options)
