import importlib.metadata
import importlib.resources
import pickle
from datetime import date

import pandas as pd
import pytest

import wayword
from conftest import EAST, SAMPLES, WEST, command


def test_an_atlas_describes_its_blob(town, table):
    assert town.patterns["errand"] == "walk @pharmacy walk"
    assert (str(town.time_zone), town.service) == ("Europe/London", (date(2026, 1, 1), date(2045, 12, 31)))
    assert (table.time_zone, table.service) == (None, None)


def test_an_atlas_pickles_as_its_absolute_path(town, monkeypatch, tmp_path):
    monkeypatch.chdir(town.path.parent)
    pickled = pickle.dumps(wayword.open(town.path.name))
    monkeypatch.chdir(tmp_path)
    assert len(pickled) < 1000
    assert wayword.route(pickle.loads(pickled), WEST, EAST, pattern="car") == wayword.route(
        town, WEST, EAST, pattern="car"
    )


def test_an_open_atlas_keeps_its_blob_when_a_build_replaces_the_file(make_line):
    old = wayword.open(make_line(1))
    new = wayword.open(make_line(2))
    assert [wayword.route(atlas, "node:a", "node:b").cost for atlas in (old, new)] == [1, 2]


def test_a_missing_blob_is_a_file_not_found(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"wayword\.build") as caught:
        wayword.open(tmp_path / "absent")
    assert caught.value.filename == str(tmp_path / "absent")


@pytest.mark.parametrize("name", ["town.osm", "gtfs"])
def test_what_is_no_blob_is_refused_by_name(name):
    with pytest.raises(wayword.BlobError, match=name):
        wayword.open(SAMPLES / name)


def damaged_copies(atlas, folder):
    """Those that still open, each with another stretch overwritten."""
    whole = atlas.path.read_bytes()
    for start in range(0, len(whole) - 64, len(whole) // 300):
        copy = folder / str(start)
        copy.write_bytes(whole[:start] + b"\x7f" * 64 + whole[start + 64 :])
        try:
            yield wayword.open(copy)
        except wayword.BlobError:
            continue
        finally:
            copy.unlink()


def test_damage_raises_our_own_errors_and_prints_no_panic(table, tmp_path, capfd):
    messages = []
    for atlas in damaged_copies(table, tmp_path):
        for engine in ("auto", "dijkstra"):
            try:
                wayword.route(atlas, "node:station", "node:harbour", engine=engine, max_work=10_000, max_memory=16)
            except wayword.Error as fault:
                messages.append(str(fault))
    assert any("report a fault at" in message for message in messages), "no copy made a query panic"
    assert capfd.readouterr().err == ""


def test_long_runs_check_the_sums_first(table, tmp_path):
    atlas = next(damaged_copies(table, tmp_path))
    with pytest.raises(wayword.BlobError):
        atlas.verify()
    with pytest.raises(wayword.BlobError):
        wayword.batch(atlas, pd.DataFrame({"from": ["node:station"], "to": ["node:harbour"]}))
    with pytest.raises(wayword.BlobError):
        wayword.matrix(atlas, ["node:station"], ["node:harbour"])


@pytest.mark.parametrize("fault", [wayword.PatternError("bad", "car (", 5), wayword.BuildError("bad", "a.csv", 3)])
def test_an_exception_keeps_its_place_across_processes(fault):
    copy = pickle.loads(pickle.dumps(fault))
    assert (type(copy), str(copy), vars(copy)) == (type(fault), "bad", vars(fault))


def test_the_package_has_the_version_of_the_command():
    assert command("--version").split() == ["wayword", wayword.__version__]


def test_the_wheel_ships_its_licences_and_types():
    licences = {file.name: file for file in importlib.metadata.files("wayword") if file.name.startswith("LICENSE")}
    for name in ("LICENSE-MIT", "LICENSE-APACHE"):
        assert licences[name].read_text() == (SAMPLES.parent / name).read_text()
    assert all((importlib.resources.files("wayword") / name).is_file() for name in ("py.typed", "_native.pyi"))
