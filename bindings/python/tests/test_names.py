import pandas as pd
import pytest

import wayword
from conftest import EAST, SAMPLES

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
