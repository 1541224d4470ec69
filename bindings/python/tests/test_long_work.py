"""Ctrl-C, progress, other threads and other processes."""

import contextlib
import os
import pty
import signal
import subprocess
import sys
import textwrap
import threading
import time

import pytest

import nasch

SCRIPT = """
import os, random, signal, time
import numpy as np
import nasch

endless = {"road": {"cells": 10_000}, "traffic": {"density": 0.2}, "run": {"steps": 1e12}}

class Slow(random.Random):
    def random(self):
        time.sleep(0.001)
        return super().random()

slow = nasch.Generator(Slow)
threads_before = len(os.listdir("/proc/self/task"))

# A job in the background inherits a Ctrl-C that is ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    print(flush=True)
    WORK
except KeyboardInterrupt:
    print(flush=True)
"""

WORK = [
    "nasch.run(endless)",
    "nasch.compare(endless, [random.Random, np.random.PCG64])",
    "nasch.compare(endless, slow)",
    "nasch.hunt('chacha8', 600)",
    "nasch.hunt(slow, 600)",
    "nasch.battery('pcg64', 1e13)",
    "nasch.audit(endless, lambda seed: 0.4321)",
    "nasch.Simulation(endless).step(1e12)",
    "nasch.Simulation(endless, slow).step(1e12)",
    "nasch.Simulation(endless).space_time(1e8, cells=range(1))",
    "nasch.Generator('ranlux24').stream().random(10**9)",
    "slow.stream().random(10**6)",
]


def interrupted(work, after=""):
    """The seconds from Ctrl-C to the exception, and what is printed after it."""
    script = SCRIPT.replace("WORK", work) + textwrap.dedent(after)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-W", "ignore", "-c", script], **pipes) as child:
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        try:
            child.stdout.readline()
            time.sleep(0.7)
            child.send_signal(signal.SIGINT)
            begun = time.monotonic()
            assert child.stdout.readline() == "\n", child.stderr.read()
            seconds = time.monotonic() - begun
            printed = child.stdout.read()
            assert (child.stderr.read(), child.wait()) == ("", 0)
        finally:
            watchdog.cancel()
            child.kill()
    return seconds, printed


@pytest.mark.parametrize("work", WORK)
def test_ctrl_c_ends_the_work_and_its_threads(work):
    after = """
        while len(os.listdir("/proc/self/task")) > threads_before:
            time.sleep(0.01)
    """
    # The work would take minutes at the least. benches/python.py has the time that stopping takes.
    assert interrupted(work, after)[0] < 10


@pytest.mark.parametrize("generator", ["'pcg64'", "np.random.SFC64"])
def test_a_simulation_goes_on_after_ctrl_c(generator):
    after = f"""
        simulation.step(10)
        unbroken = nasch.Simulation(endless, {generator})
        unbroken.step(simulation.steps_taken)
        print(simulation.steps_taken > 10, np.array_equal(simulation.positions, unbroken.positions))
    """
    work = f"simulation = nasch.Simulation(endless, {generator}); simulation.step(1e12)"
    assert interrupted(work, after)[1] == "True True\n"


def test_other_threads_run_meanwhile():
    hunter = threading.Thread(target=nasch.hunt, args=("chacha8", 1.5))
    hunter.start()
    turns = 0
    while hunter.is_alive():
        time.sleep(0.001)
        turns += 1
    # With the GIL held but for the looks at Ctrl-C, there would be 30.
    assert turns > 60


def test_a_forked_process_works_after_its_parent_has(python):
    script = """
        import multiprocessing, nasch
        def flow(scenario):
            return nasch.run(scenario, threads=2).runs["flow"].mean()
        scenario = nasch.Scenario("road.cells = 100\\ntraffic.density = 0.2")
        own = flow(scenario)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(flow, [scenario] * 2) == [own] * 2)
    """
    assert python(script).stdout == "True\n"


def on_a_terminal(script):
    ours, theirs = pty.openpty()
    with subprocess.Popen([sys.executable, "-c", script], stderr=theirs):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    return shown.decode()


def test_progress_shows_on_a_terminal_and_nowhere_else(python):
    work = "import nasch; nasch.hunt('chacha8', 1.2{})"
    shown = on_a_terminal(work.format(""))
    assert " s gone: " in shown
    assert shown.endswith(" \r")
    assert on_a_terminal(work.format(", progress=False")) == ""
    assert python(work.format("")).stderr == ""


def test_progress_tells_the_share_that_is_done(ring, capsys):
    nasch.audit(ring, lambda seed: time.sleep(0.3) or 0.4321, progress=True)
    assert "[######################--------]  75%" in capsys.readouterr().err
