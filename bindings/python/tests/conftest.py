import io
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import wayword

ROOT = Path(__file__).resolve().parents[3]
SAMPLES = ROOT / "data-samples"

# Places in the sample town.
WEST, EAST, NORTH = (54.7080, 2.0040), (54.7080, 2.0440), (54.7160, 2.0200)
VILLAGE, WORK = (54.7140, 1.9040), (54.7060, 2.0480)
MORNING = "2026-06-01T08:10"


def command(*arguments):
    """What the command prints. WAYWORD names its binary."""
    binary = Path(os.environ.get("WAYWORD", ROOT / "target/release/wayword"))
    assert binary.is_file(), f"{binary} is missing; run `cargo build --release`, or set WAYWORD"
    done = subprocess.run([binary, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def command_table(*arguments):
    return pd.read_csv(io.StringIO(command(*arguments)))


def assert_same_answers(left, right):
    pd.testing.assert_frame_equal(left.drop(columns="micros"), right.drop(columns="micros"))


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    output = tmp_path_factory.mktemp("town") / "town.wayword"
    return wayword.open(wayword.build(SAMPLES / "town.toml", output=output).output)


@pytest.fixture(scope="session")
def table(tmp_path_factory):
    """A blob without a timetable, and so without a time zone."""
    output = tmp_path_factory.mktemp("table") / "table.wayword"
    return wayword.open(wayword.build(edges=SAMPLES / "edges.csv", nodes=SAMPLES / "nodes.csv", output=output).output)


@pytest.fixture
def trips():
    return pd.read_csv(SAMPLES / "trips.csv")


@pytest.fixture
def make_line(tmp_path):
    """Builds a blob of one edge, from `a` to `b`, always at the same path."""

    def make(cost):
        (tmp_path / "edges.csv").write_text(f"from,to,cost\na,b,{cost}\n")
        return wayword.build(edges=tmp_path / "edges.csv", output=tmp_path / "line.wayword").output

    return make
