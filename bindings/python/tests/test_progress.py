import io
import sys

import pytest

import wayword
from conftest import EAST, SAMPLES, WEST


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def calls(town, trips, tmp_path):
    return [
        lambda **how: wayword.batch(town, trips, **how),
        lambda **how: wayword.matrix(town, [WEST, EAST], [WEST], pattern="car", **how),
        lambda **how: wayword.match(town, SAMPLES / "ride.gpx", pattern="bike", **how),
        lambda **how: wayword.build(SAMPLES / "town.toml", output=tmp_path / "town.wayword", **how),
    ]


def test_a_bar_that_is_asked_for_runs_to_its_end(calls, capsys, monkeypatch):
    monkeypatch.setattr(wayword._batch, "SLICE", 4)
    for call, last in zip(calls, ["routing 100%", "routing 100%", "matching 100%", "00:0"], strict=True):
        call(progress=True)
        assert last in capsys.readouterr().err.split("\r")[-1]


@pytest.mark.parametrize(
    ("stream", "progress", "quiet_seconds", "shows"),
    [
        (Terminal, None, 0, True),
        (Terminal, None, 600, False),
        (Terminal, False, 0, False),
        (io.StringIO, None, 0, False),
    ],
)
def test_otherwise_only_long_work_on_a_terminal_shows_one(calls, monkeypatch, stream, progress, quiet_seconds, shows):
    monkeypatch.setattr(wayword._progress, "QUIET_SECONDS", quiet_seconds)
    for call in calls:
        monkeypatch.setattr(sys, "stderr", stream())
        call(progress=progress)
        assert bool(sys.stderr.getvalue()) == shows
