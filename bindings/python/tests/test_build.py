import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import pytest

import wayword
from conftest import EAST, SAMPLES, WEST, command


def test_a_config_gives_the_bytes_that_the_command_gives(town, tmp_path):
    command("build", SAMPLES / "town.toml", "--output", tmp_path / "theirs")
    assert town.path.read_bytes() == (tmp_path / "theirs").read_bytes()


def test_the_wheel_installs_the_command(town, tmp_path):
    installed = Path(sys.executable).with_name("wayword")
    subprocess.run([installed, "build", SAMPLES / "town.toml", "--output", tmp_path / "built"], check=True)
    assert town.path.read_bytes() == (tmp_path / "built").read_bytes()
    refused = subprocess.run([installed, "inspect", tmp_path / "missing"], capture_output=True, text=True)
    assert refused.returncode == 2
    assert "missing" in refused.stderr


def test_each_feed_is_reported_as_data(tmp_path):
    (tmp_path / "trams.zip").write_text("<html>Not found</html>")
    feeds = [SAMPLES / "gtfs", tmp_path / "trams.zip"]
    good, bad = wayword.build(gtfs=feeds, skip_bad_feeds=True, output=tmp_path / "a.wayword").feeds
    assert (good.status, good.last, good.error) == ("read", date(2045, 12, 31), None)
    assert (bad.name, bad.status, bad.trips) == ("trams", "left_out", 0)
    assert "trams.zip" in bad.error


def test_keywords_are_the_flags(tmp_path):
    report = wayword.build(
        osm=SAMPLES / "town.osm",
        gtfs=[SAMPLES / "gtfs"],
        output=tmp_path / "ours",
        pattern={"read": "walk @library walk", "go": "transit"},
        place={"library": "amenity=library"},
        layers=["walk", "bike", "ride"],
        index="landmarks",
        landmark_method="bas",
        min_change=timedelta(minutes=2),
        switch_time=30,
        walk_speed=4,
        bike_speed=20.5,
        threads=1,
    )
    flags = "--layers walk,bike,ride --index landmarks --landmark-method bas --min-change 120 --switch-time 30"
    flags += " --walk-speed 4 --bike-speed 20.5 --place library=amenity=library"
    inputs = ["--osm", SAMPLES / "town.osm", "--gtfs", SAMPLES / "gtfs", "--output", tmp_path / "theirs"]
    command("build", *inputs, *flags.split(), "--pattern", "read=walk @library walk", "--pattern", "go=transit")
    assert report.output.read_bytes() == (tmp_path / "theirs").read_bytes()
    assert report.bytes == report.output.stat().st_size


def test_a_keyword_replaces_the_key_of_a_config(tmp_path):
    (tmp_path / "own.toml").write_text(f"osm = '{SAMPLES / 'town.osm'}'\noutput = 'own.wayword'\npattern = 'car'")
    report = wayword.build(tmp_path / "own.toml", pattern="bike")
    assert report.output == tmp_path / "own.wayword"
    assert [leg.mode for leg in wayword.route(report.output, WEST, EAST).legs] == ["bike"]


def test_a_faulty_row_is_reported_or_stops_a_strict_build(tmp_path):
    for file in (SAMPLES / "gtfs").iterdir():
        (tmp_path / file.name).write_text(file.read_text())
    with (tmp_path / "stop_times.txt").open("a") as stop_times:
        stop_times.write("phantom,08:00:00,08:00:00,baker,1\n")
    report = wayword.build(gtfs=tmp_path, output=tmp_path / "feed.wayword")
    assert [skipped.count for skipped in report.skipped if "phantom" in skipped.example] == [1]
    with pytest.raises(wayword.BuildError, match="phantom"):
        wayword.build(gtfs=tmp_path, output=tmp_path / "feed.wayword", strict=True)


def test_a_bad_input_names_its_file_and_line(make_line):
    with pytest.raises(wayword.BuildError, match="dear") as caught:
        make_line("dear")
    assert caught.value.file.endswith("edges.csv")
    assert caught.value.line == 2


@pytest.mark.parametrize("keyword", ["config", "osm", "gtfs", "edges", "dimacs"])
def test_a_missing_input_is_a_file_not_found(tmp_path, keyword):
    with pytest.raises(FileNotFoundError) as caught:
        wayword.build(output=tmp_path / "out", **{keyword: tmp_path / "absent"})
    assert caught.value.filename == str(tmp_path / "absent")


@pytest.mark.parametrize(
    ("keywords", "kind", "words"),
    [
        ({"pattern": "main ("}, wayword.PatternError, "column"),
        ({"index": "fast"}, wayword.BuildError, "unknown index"),
        ({"min_change": 0.5}, wayword.BuildError, "whole seconds"),
        ({"threads": -1}, wayword.BuildError, "threads cannot be -1"),
        ({"nodes": 3}, TypeError, "nodes cannot be 3; give a path"),
        ({"output": None}, wayword.BuildError, "nowhere to write"),
        ({"output": SAMPLES / "absent" / "out"}, OSError, "folder does not exist"),
    ],
)
def test_a_bad_setting_names_its_cause_and_writes_nothing(tmp_path, keywords, kind, words):
    with pytest.raises(kind, match=words):
        wayword.build(**{"edges": SAMPLES / "edges.csv", "output": tmp_path / "out"} | keywords)
    assert not list(tmp_path.iterdir())
