import pandas as pd
import pytest

import wayword
from conftest import EAST, SAMPLES, VILLAGE, command_table

HOME = "12 High Street, Quillhaven"


def test_a_route_takes_a_name_and_tells_its_place(town):
    route = wayword.route(town, "12 high st", EAST, pattern="walk")
    assert (route.from_place, route.to_place) == (HOME, None)
    with pytest.raises(wayword.LocationError, match="several places fit"):
        wayword.route(town, "pharmacy", EAST)


def test_a_batch_tells_its_places_when_asked(town):
    trips = pd.DataFrame({"from": ["12 high st", "Gasworks"], "to": "library"})
    answers = wayword.batch(town, trips, pattern="walk", with_=["places"])
    assert answers["status"].tolist() == ["ok", "error"]
    assert answers.loc[0, ["from_place", "to_place"]].tolist() == [HOME, "Town Library, Quillhaven"]


def test_a_build_can_leave_the_names_out(tmp_path):
    blob = wayword.build(osm=SAMPLES / "town.osm", no_names=True, output=tmp_path / "plain.wayword").output
    with pytest.raises(wayword.LocationError, match="no names"):
        wayword.route(blob, "12 high st", EAST)


def test_find_gives_the_commands_places_which_serve_as_locations(town):
    places = wayword.find(town, "pharmacy", near=VILLAGE, limit=2)
    expected = command_table("find", town.path, "pharmacy", "--near", "54.714,1.904", "--limit", "2")
    assert [[getattr(place, name) for name in expected.columns] for place in places] == expected.to_numpy().tolist()
    assert wayword.route(town, VILLAGE, places[0], pattern="walk").to_place.startswith("Fernby Pharmacy")
    assert wayword.find(town, "pharmacy", near=places[1])[0] == places[1]
    assert wayword.find(town, (54.7081, 2.0040))[0].name.endswith("High Street")
    assert wayword.find(town, "999 Mill Road")[0].missing_number == "999"
    assert wayword.find(town, "xyzzy") == []
    with pytest.raises(wayword.QueryError, match="limit cannot be 0"):
        wayword.find(town, "mill", limit=0)


def test_a_matrix_tells_what_its_names_were_taken_for(town):
    costs = wayword.matrix(town, pd.Series({"here": "54.708,2.004", "there": "town libr"}), [VILLAGE], pattern="bike")
    assert costs.attrs["places"] == {"origins": [None, wayword.route(town, "town libr", VILLAGE).from_place]}
