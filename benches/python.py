"""Prints the speed figures of docs/python.md: `python benches/python.py [PROGRAM]`.

It times the installed package. PROGRAM is a release build of nasch, by default target/release/nasch.
The sides of each ratio are timed in turn, several times, and the best of each counts.
"""

import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import nasch

TRIES = 7
CELLS = 100_000
VEHICLES = 20_000
STEPS = 6000
SEED = 13
BASIC_RING = nasch.Scenario(
    {
        "road": {"cells": CELLS},
        "traffic": {"vehicles": VEHICLES, "start": "even"},
        "run": {
            "warmup": 0,
            "steps": STEPS,
            "replications": 1,
            "seed": SEED,
            "seeding": "sequential",
            "metrics": ["flow"],
            "generators": ["numpy-default-rng"],
        },
    }
)
STUDY = nasch.Scenario(
    {
        "road": {"cells": 10_000},
        "run": {"steps": 4000, "replications": 8, "generators": ["mt19937", "numpy-default-rng"]},
        "sweep": {"traffic.density": [0.1, 0.2, 0.3, 0.4]},
    }
)


def seconds(work: Callable[[], object]) -> float:
    return timeit.timeit(work, number=1)


def race(*timers: Callable[[], float]) -> list[float]:
    rounds = [[timer() for timer in timers] for _ in range(TRIES)]
    return [min(times) for times in zip(*rounds, strict=True)]


def target(what: str, is_met: bool) -> str:
    return what if is_met else f"{what}: MISSED"


def numpy_loop() -> float:
    """The basic ring by its gaps, in bytes and in place."""
    rng = np.random.default_rng(SEED)
    # No gap on this ring comes near 255, or the flows would differ.
    gap = np.full(VEHICLES, CELLS // VEHICLES - 1, np.uint8)
    speed = np.zeros(VEHICLES, np.uint8)
    vmax = np.full(VEHICLES, 5, np.uint8)
    u = np.empty(VEHICLES)
    slows = np.empty(VEHICLES, np.bool_)
    moved = 0
    for _ in range(STEPS):
        speed += 1
        np.minimum(speed, vmax, out=speed)
        np.minimum(speed, gap, out=speed)
        np.less(rng.random(out=u), 0.25, out=slows)
        speed -= np.minimum(speed, slows.view(np.uint8))
        gap -= speed
        gap[:-1] += speed[1:]
        gap[-1] += speed[0]
        moved += int(speed.sum(dtype=np.uint32))
    return moved / (STEPS * CELLS)


def ring_flow(generator: nasch.Generator | None = None) -> float:
    return float(nasch.run(BASIC_RING, generator, threads=1, progress=False).runs["flow"][0])


def against_the_program(program: str, folder: Path) -> None:
    (folder / "study.toml").write_text(STUDY.to_toml())

    def own_timing() -> float:
        """Leaves out the program's start and its files."""
        out = tempfile.mkdtemp(dir=folder)
        words = [program, "compare", str(folder / "study.toml"), "--out", out, "--no-report", "--json", "-q"]
        return float(json.loads(subprocess.check_output(words))["timings"]["simulation_seconds"])

    ours, theirs = race(partial(seconds, lambda: nasch.compare(STUDY, progress=False).summary), own_timing)
    measured = f"{ours / theirs:.2f} × the program's {theirs:.2f} s"
    print(f"| `compare` with its summary frame | {measured} | {target('1.1 ×', ours <= 1.1 * theirs)} |")


def against_numpy() -> None:
    own = nasch.Generator(np.random.PCG64)
    flows = {numpy_loop(), ring_flow(), ring_flow(own)}
    if len(flows) > 1:
        sys.exit(f"the flows differ: {flows}")
    loop, ours, blocks = race(
        *(partial(seconds, work) for work in (numpy_loop, ring_flow, lambda: ring_flow(own)))
    )
    rate = f"{VEHICLES * STEPS / loop / 1e6:.0f} million updates a second"
    measured = f"{loop / ours:.1f} × the NumPy loop's {rate}"
    print(f"| the basic ring with `numpy-default-rng` | {measured} | {target('5 ×', loop >= 5 * ours)} |")
    print(f"| the same with `numpy.random.PCG64` | {loop / blocks:.1f} × that | |")
    short = BASIC_RING.set("run.steps", STEPS // 20).with_generators(random.Random)
    (singles,) = race(partial(seconds, lambda: nasch.run(short, threads=1, progress=False)))
    print(f"| the same with `random.Random` | {loop / 20 / singles:.2f} × that | |")


def one_step() -> None:
    simulation = nasch.Simulation({"road": {"cells": 100}, "traffic": {"vehicles": 20}})
    calls = 100_000
    (best,) = race(
        partial(timeit.timeit, "simulation.step(1)", number=calls, globals={"simulation": simulation})
    )
    micros = best / calls * 1e6
    print(f"| `step(1)` with 20 vehicles | {micros:.2f} µs | {target('5 µs', micros < 5)} |")


def stopping(work: Callable[[], object]) -> float:
    delay = 0.3
    begun = time.perf_counter()
    try:
        threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
        work()
    except KeyboardInterrupt:
        return time.perf_counter() - begun - delay
    sys.exit("the work was over before Ctrl-C")


def ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    endless = BASIC_RING.set("run.steps", 1e9)
    works: list[Callable[[], object]] = [
        lambda: nasch.compare(endless, progress=False),
        lambda: nasch.compare(endless, random.Random, progress=False),
        lambda: nasch.Simulation(endless, progress=False).step(10**9),
        lambda: nasch.hunt("chacha8", 600, progress=False),
        lambda: nasch.battery("pcg64", 10**12, progress=False),
    ]
    wait = max(map(stopping, works))
    print(f"| Ctrl-C, in the slowest of five kinds of work | {wait:.2f} s | {target('1 s', wait < 1)} |")


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else str(Path(__file__).parents[1] / "target/release/nasch")
    if not os.path.isfile(program):
        sys.exit(f"there is no {program}; run `cargo build --release`, or name the program")
    warnings.simplefilter("ignore", nasch.NaschWarning)
    print("| what | measured | target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        against_the_program(program, Path(folder))
    against_numpy()
    one_step()
    ctrl_c()


if __name__ == "__main__":
    main()
