import json
from datetime import date
from decimal import Decimal

import pandas as pd
import pytest

import wayword
from conftest import EAST, MORNING, WEST, command, command_table


def test_a_plan_is_the_commands_and_pages(town):
    plan = wayword.plan(town, WEST, EAST, depart=MORNING, count=2)
    ends = ["{},{}".format(*end) for end in (WEST, EAST)]
    expected = json.loads(command("plan", town.path, *ends, "--depart", MORNING, "--format", "json"))["journeys"]
    later = wayword.plan(town, WEST, EAST, depart=MORNING, count=3, page=plan.later)
    assert [journey.cost for journey in plan.journeys + later.journeys] == [journey["cost"] for journey in expected]
    assert plan.warnings == ()
    assert "walk[!steps]" in wayword.plan(town, WEST, EAST, depart=MORNING, pattern="walk [!steps] tram").warnings[0]
    with pytest.raises(wayword.QueryError, match="another query"):
        wayword.plan(town, EAST, WEST, depart=MORNING, page=plan.later)


def test_a_fare_is_an_exact_decimal(town, trips):
    fare = wayword.route(town, WEST, EAST, depart=MORNING).fare
    assert (fare.amount, fare.currency, fare.tickets[0].id) == (Decimal("1.80"), "GBP", "town")
    assert wayword.route(town, WEST, EAST, pattern="walk").fare is None
    assert "1.80" in set(wayword.batch(town, trips, with_=["fare", "places"])["fare"].dropna())


def test_a_board_and_a_trip_are_the_commands(town):
    board = wayword.departures(town, "Central Station", depart=MORNING)
    expected = command_table("departures", town.path, "Central Station", "--depart", MORNING)
    assert list(board["depart"].dt.tz_localize(None)) == list(pd.to_datetime(expected["depart"]))
    calls = wayword.trip(town, board["trip_id"][0], date=date(2026, 6, 1), start="08:00")
    assert board["stop_id"][0] in set(calls["stop_id"])
    assert board.attrs["warnings"] == []
    assert calls["arrive"].is_monotonic_increasing
    assert wayword.departures(town, "Central Station", depart="2026-06-01T03:00", horizon=60).empty
