import os
import signal
import time

import dask.dataframe as dd
import distributed
import pandas as pd
import psutil
import pytest

import wayword
import wayword.dask
from conftest import SAMPLES, assert_same_answers

LOOPBACK = "127.0.0.1"
LINE = pd.DataFrame({"from": ["node:a"] * 8, "to": "node:b"})


@pytest.fixture(scope="module")
def cluster():
    quiet = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=2, host=LOOPBACK, dashboard_address=None, scheduler_kwargs=quiet
    ) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    with distributed.Client(cluster) as client:
        client.wait_for_workers(2, timeout=120)
        yield client


@pytest.fixture
def many(trips):
    """With a bad row in every ten, and no ids."""
    ten = pd.concat([trips, trips.head(1).assign(pattern="car (")]).drop(columns="id")
    return pd.concat([ten] * 16, ignore_index=True)


def test_partitions_give_the_answers_of_one_batch(client, town, many):
    answers = wayword.dask.batch(town, dd.from_pandas(many, npartitions=7), max_left_turns=3)
    expected = wayword.batch(town, many, max_left_turns=3)
    assert answers.dtypes.equals(expected.dtypes)
    assert_same_answers(answers.compute(), expected)


def test_rows_are_numbered_across_empty_partitions_and_repeated_labels(client, make_line):
    parts = [LINE.head(rows) for rows in (0, 3, 0, 0, 1, 2, 0)]
    trips = dd.from_map(lambda at: parts[at], range(len(parts)), meta=LINE.head(0))
    answers = wayword.dask.batch(make_line(1), trips).compute()
    assert (answers.id.tolist(), answers.index.tolist()) == ([1, 2, 3, 4, 5, 6], [0, 1, 2, 0, 0, 1])


def test_files_stream_from_csv_to_parquet(client, town, trips, tmp_path):
    answers = wayword.dask.batch(town.path, dd.read_csv(SAMPLES / "trips.csv", blocksize=250), cost_only=True)
    answers.to_parquet(tmp_path)
    written, expected = pd.read_parquet(tmp_path), wayword.batch(town, trips)
    assert answers.npartitions > 1
    for name in ("id", "cost", "arrive"):
        assert written[name].tolist() == expected[name].tolist()


def test_each_worker_process_maps_the_blob_once(client, make_line):
    blob = str(make_line(1))

    def mappings():
        return [own.addr for own in psutil.Process().memory_maps(grouped=False) if own.path == blob]

    def route():
        for worker in client.nthreads():
            answers = wayword.dask.batch(blob, dd.from_pandas(LINE, npartitions=8), depart=f"08:{len(seen):02}")
            answers.compute(workers=[worker])
            seen.append(client.run(mappings, workers=[worker])[worker])

    seen = []
    route()
    route()
    assert list(map(len, seen)) == [1] * 4
    assert sorted(seen[:2]) == sorted(seen[2:])


def test_now_is_the_time_of_the_call_for_every_partition(client, town, many):
    before = int(time.time())
    answers = wayword.dask.batch(town, dd.from_pandas(many.drop(columns=["pattern", "depart"]), npartitions=4))
    after = time.time()
    time.sleep(1)
    (depart,) = answers.depart.compute().unique()
    assert before <= depart.timestamp() <= after


def test_a_worker_that_would_see_another_blob_fails_the_job(client, make_line):
    trips = dd.from_pandas(LINE, npartitions=4)
    stale = wayword.dask.batch(make_line(1), trips)
    blob = make_line(2)
    with pytest.raises(wayword.BlobError, match="another blob than this job began with"):
        stale.compute()
    assert wayword.dask.batch(blob, trips).cost.compute().tolist() == [2] * 8
    assert wayword.dask.batch(make_line(3), trips).cost.compute().tolist() == [3] * 8


def test_a_worker_without_the_blob_says_so(client, make_line):
    blob = make_line(1)
    answers = wayword.dask.batch(blob, dd.from_pandas(LINE, npartitions=2))
    blob.unlink()
    with pytest.raises(FileNotFoundError, match="give every worker the same file"):
        answers.compute()


def test_a_fault_of_the_whole_call_raises_before_anything_runs(make_line):
    atlas, trips = wayword.open(make_line(1)), dd.from_pandas(LINE, npartitions=2)
    with pytest.raises(wayword.PatternError):
        wayword.dask.batch(atlas, trips, pattern="(")
    with pytest.raises(wayword.QueryError, match="need the column `to`"):
        wayword.dask.batch(atlas, trips[["from"]])
    with pytest.raises(TypeError, match="give a Dask DataFrame"):
        wayword.dask.batch(atlas, LINE)
    replaced = wayword.open(atlas.path)
    make_line(2)
    with pytest.raises(wayword.BlobError, match="open it again"):
        wayword.dask.batch(replaced, trips)


def test_a_worker_that_is_killed_midway_changes_no_answer(client, town, many, tmp_path):
    workers, grave = set(client.run(os.getpid).values()), tmp_path / "killed"

    def die_once(answers):
        if 80 in answers.index and os.getpid() in workers and not grave.exists():
            grave.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return answers

    answers = wayword.dask.batch(town, dd.from_pandas(many, npartitions=16))
    assert_same_answers(answers.map_partitions(die_once, meta=answers._meta).compute(), wayword.batch(town, many))
    assert int(grave.read_text()) in workers - set(client.run(os.getpid).values())


def test_another_cluster_is_only_its_address(cluster, make_line):
    trips = dd.from_pandas(LINE, npartitions=2)
    answers = wayword.dask.batch(make_line(5), trips, scheduler=cluster.scheduler_address)
    with distributed.default_client() as client:
        assert client.scheduler.address == cluster.scheduler_address
        assert answers.cost.compute().tolist() == [5] * 8


def test_without_a_client_a_cluster_starts_on_loopback(make_line):
    answers = wayword.dask.batch(make_line(6), dd.from_pandas(LINE, npartitions=2))
    client = distributed.default_client()
    try:
        assert answers.cost.compute().tolist() == [6] * 8
        processes = [psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())]
        sockets = [own for process in processes for own in process.net_connections()]
        assert {own.laddr.ip for own in sockets} == {LOOPBACK}
    finally:
        client.close()
    assert not any(process.is_running() for process in processes[1:])


def test_partitions_give_the_rows_of_one_matrix(client, town):
    live = town.with_live(SAMPLES / "live.pb")
    places = pd.read_csv(SAMPLES / "places.csv")
    parts = [places.head(rows).drop(columns="id") for rows in (3, 0, 2)]
    origins = dd.from_map(lambda at: parts[at], range(len(parts)), meta=parts[1])
    options = {"pattern": "transit", "depart": "2026-06-01T08:10", "window": 1200, "percentiles": [25, 75]}
    lazy = wayword.dask.matrix(live, origins, places, **options)
    costs = lazy.compute()
    expected = wayword.matrix(live, pd.concat(parts), places, **options)
    assert costs.dtypes.equals(lazy.dtypes)
    assert costs.from_id.tolist() == [label for label in expected.index for _ in places.id]
    assert costs.to_id.tolist() == places.id.tolist() * 5
    for name in ("cost_p25", "cost_p75"):
        assert costs[name].tolist() == expected[name].to_numpy().ravel().tolist()
    assert wayword.dask.matrix(town, origins, ["stop:college"], pattern="car").compute().cost.notna().all()
    with pytest.raises(TypeError, match=r"call wayword\.matrix"):
        wayword.dask.matrix(town, places, places)
