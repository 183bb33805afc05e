import gzip
import io
import pickle

import dask.dataframe as dd
import distributed
import pandas as pd
import pytest

import wayword
import wayword.dask
from conftest import MORNING, SAMPLES

LIVE = SAMPLES / "live.pb"
ENDS = ("stop:central-tram", "stop:college")


def cost(atlas):
    return wayword.route(atlas, *ENDS, pattern="tram", depart=MORNING).cost


def test_live_data_is_a_path_or_bytes_and_leaves_the_first_atlas_alone(town):
    sources = [LIVE, str(LIVE), LIVE.read_bytes(), gzip.compress(LIVE.read_bytes()), ("gtfs", LIVE)]
    assert {cost(town.with_live(source)) for source in sources} == {1080}
    assert (cost(town), town.live, cost(town.with_live(LIVE).with_live())) == (540, None, 540)


def test_a_ride_tells_what_became_of_it(town):
    live = town.with_live(LIVE)
    ride = wayword.route(live, *ENDS, pattern="tram", depart=MORNING).legs[0].ride
    assert (ride.trip_id, ride.agency, ride.stops[-1].arrive_delay) == ("T1-out", "Quillhaven Transport", 180)
    assert [str(time) for time in (*ride.cancelled, live.live.time)] == [
        "2026-06-01 08:12:00+01:00",
        "2026-06-01 08:09:00+01:00",
    ]
    assert ride.alerts[0].effect == "reduced_service"


def test_live_data_survives_pickling_and_reaches_batches_and_dask(town):
    live = pickle.loads(pickle.dumps(town.with_live(LIVE)))
    trips = pd.read_csv(io.StringIO("from,to\n" + ",".join(ENDS)))
    assert wayword.batch(live, trips, pattern="tram", depart=MORNING).cost[0] == 1080
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(n_workers=1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet):
        lazy = wayword.dask.batch(live, dd.from_pandas(trips, npartitions=1), pattern="tram", depart=MORNING)
        assert lazy.compute().cost[0] == 1080


def test_what_is_no_snapshot_is_refused_by_its_name(town):
    with pytest.raises(wayword.SnapshotError, match="source 2: it is a web page"):
        town.with_live(LIVE, b"<html>")
    with pytest.raises(wayword.SnapshotError, match="no such feed"):
        town.with_live(("other", LIVE))
    with pytest.raises(wayword.SnapshotError, match="give its bytes"):
        town.with_live("https://agency.example/live.pb")
    with pytest.raises(FileNotFoundError):
        town.with_live("missing.pb")
    with pytest.raises(TypeError, match="source 1"):
        town.with_live(7)
