"""The GIL and Ctrl-C. None of these tests reads a clock: a timeout only ends one that has failed."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pandas as pd
import pytest

import wayword
from conftest import EAST, NORTH, SAMPLES, WEST
from wayword import _native


@contextmanager
def beside(function, action):
    """Runs `action` on another thread if that gets the GIL while this one is inside the native `function`.

    It yields the list of that function's profile events.
    """
    entered, events = threading.Event(), []

    def follow(frame, event, called):
        if called is function:
            events.append(event)
            entered.set()

    def wait():
        entered.wait()
        if events[-1:] == ["c_call"]:
            action()

    thread, interval = threading.Thread(target=wait), sys.getswitchinterval()
    thread.start()
    # The GIL now changes hands only where it is released.
    sys.setswitchinterval(1000)
    sys.setprofile(follow)
    try:
        yield events
    finally:
        sys.setprofile(None)
        sys.setswitchinterval(interval)
        entered.set()
        thread.join()


def press_ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)


@pytest.mark.parametrize("name", ["route", "batch", "matrix"])
def test_other_threads_run_during_a_call(town, trips, name):
    arguments = {"route": (WEST, EAST), "batch": (trips,), "matrix": ([WEST] * 9, [EAST])}[name]
    ran = threading.Event()
    # The other thread may wake too late for one short call.
    for _ in range(1000):
        with beside(getattr(_native, name), ran.set):
            getattr(wayword, name)(town, *arguments, depart="08:00")
        if ran.is_set():
            break
    assert ran.is_set()


def test_threads_share_an_atlas(town):
    def cost(turns):
        return wayword.route(town, WEST, NORTH, pattern="car", max_left_turns=turns).cost

    limits = list(range(1, 13)) * 5
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cost, limits)) == list(map(cost, limits))


def test_ctrl_c_ends_a_long_batch_from_within(town):
    trips = pd.DataFrame({"from": [WEST] * 60_000, "to": [EAST] * 60_000})
    with pytest.raises(KeyboardInterrupt), beside(_native.batch, press_ctrl_c) as events:
        wayword.batch(town, trips, pattern="car", grammar=SAMPLES / "few-lefts.grammar")
    assert events == ["c_call", "c_exception"]
    assert wayword.batch(town, trips.head(1), pattern="car").status[0] == "ok"


def test_ctrl_c_ends_a_build_and_publishes_nothing(tmp_path):
    # The build waits for its config, which comes through a pipe once the signal has been handled.
    config, handled = tmp_path / "config.toml", threading.Event()
    os.mkfifo(config)

    def interrupt(*_):
        handled.set()
        raise KeyboardInterrupt

    def feed():
        with config.open("w") as pipe:
            press_ctrl_c()
            handled.wait(60)
            pipe.write("output = 'town.wayword'")

    earlier, thread = signal.signal(signal.SIGINT, interrupt), threading.Thread(target=feed, daemon=True)
    thread.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            wayword.build(config, osm=SAMPLES / "town.osm")
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert list(tmp_path.iterdir()) == [config]
