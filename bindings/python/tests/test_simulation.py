import copy
import io
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from support import even_ring, saved, textbook

import nasch


@pytest.mark.parametrize("generator", ["python", random.Random])
def test_each_step_is_that_of_a_plain_loop(generator):
    simulation = nasch.Simulation(even_ring(), generator)
    for x, v in textbook(100, 30, 5, 0.25, 50, random.Random(7).random):
        simulation.step()
        assert (simulation.positions.tolist(), simulation.speeds.tolist()) == (x, v)
    assert simulation.gaps.tolist() == ((np.roll(x, -1) - x - 1) % 100).tolist()
    assert (simulation.steps_taken, simulation.steps_left) == (50, 150)


def test_space_time_has_each_speed_in_its_cell():
    expected = np.full((40, 100), -1)
    for row, (x, v) in zip(expected, textbook(100, 30, 5, 0.25, 40, random.Random(7).random), strict=True):
        row[x] = v
    rows = nasch.Simulation(even_ring(), "python").space_time(40)
    assert np.array_equal(rows, expected)
    assert rows.flags.writeable
    part = nasch.Simulation(even_ring(), random.Random).space_time(40, cells=range(10, 30))
    assert np.array_equal(part, expected[:, 10:30])


def test_space_time_shows_lanes_and_long_vehicles():
    scenario = {"road": {"cells": 100, "lanes": 2}, "traffic": {"vehicles": 20, "length": 3}}
    simulation = nasch.Simulation(scenario)
    fronts = simulation.space_time(30, lane=None)
    assert np.array_equal(fronts[-1, simulation.lanes, simulation.positions], simulation.speeds)
    assert np.array_equal(nasch.Simulation(scenario).space_time(30, lane=1), fronts[:, 1])
    whole = nasch.Simulation(scenario).space_time(30, lane=None, bodies=True)
    assert ((fronts >= 0).sum(), (whole >= 0).sum()) == (30 * 20, 30 * 60)


def test_the_vehicles_are_those_of_the_programs_trace(program):
    scenario = nasch.Scenario.from_gallery("open-road").set("run.warmup", 0)
    simulation = nasch.Simulation(scenario)
    simulation.step(60)
    trace = pd.read_csv(io.StringIO(program("trace", saved(scenario), "--steps", 70, "--csv").stdout))
    columns = ["vehicle", "lane", "position", "speed"]
    theirs = trace[trace["step"] == 60].sort_values("vehicle")[columns]
    assert len(theirs) > 1
    assert simulation.vehicles[columns].to_numpy().tolist() == theirs.to_numpy().tolist()
    assert simulation.gaps[simulation.positions.argmax()] == -1


def test_any_run_in_any_pieces_has_the_metrics_of_its_row(ring):
    ring["run"] |= {"steps": 20_000, "generators": ["pcg64", "mt19937"], "histograms": ["speed"]}
    scenario = nasch.Scenario({**ring, "sweep": {"traffic.p": [0.1, 0.3]}})
    simulation = nasch.Simulation(scenario, "mt19937", point=1, replication=2)
    assert simulation.metrics["flow"] is None
    for steps in [0, 1, np.int8(7), 1e3, simulation.steps_left - 1008]:
        simulation.step(steps)
    row = nasch.run(scenario).runs.set_index(["generator", "traffic.p", "replication"]).loc["mt19937", 0.3, 2]
    assert simulation.metrics == row.drop("draws").to_dict()
    assert sum(simulation.histogram("speed").values()) == 40 * 20_000


@pytest.mark.parametrize("generator", ["mt19937", np.random.SFC64, random.Random])
@pytest.mark.parametrize("name", ["phantom-jam", "trucks", "on-ramp", "brake-lights"])
def test_a_pickle_goes_on_with_the_same_numbers(name, generator):
    scenario = nasch.Scenario.from_gallery(name).set({"run.seed": "random", "run.warmup": 10})
    simulation = nasch.Simulation(scenario, generator)
    simulation.step(50)
    simulation.halt(simulation.numbers[0])
    assert simulation.speeds[0] == 0
    twins = [pickle.loads(pickle.dumps(simulation)), copy.copy(simulation)]
    simulation.step(50)
    for twin in twins:
        twin.step(50)
        assert twin.vehicles.equals(simulation.vehicles)
        assert twin.metrics == simulation.metrics


def test_a_run_that_cannot_be_repeated_does_not_pickle(ring):
    with pytest.raises(nasch.Error) as caught:
        pickle.dumps(nasch.Simulation(ring, "os"))
    assert caught.value.kind == "not-repeatable"


def test_threads_take_turns(ring):
    shared, alone = nasch.Simulation(ring, random.Random), nasch.Simulation(ring, random.Random)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: (shared.step(100), shared.positions), range(20)))
    alone.step(2000)
    assert np.array_equal(shared.positions, alone.positions)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda simulation: simulation.step(-1), nasch.InputError),
        (lambda simulation: simulation.step(1.5), nasch.InputError),
        (lambda simulation: simulation.step(float("inf")), nasch.InputError),
        (lambda simulation: simulation.step("1"), TypeError),
        (lambda simulation: simulation.space_time(1, lane=1), nasch.InputError),
        (lambda simulation: simulation.space_time(1, cells=range(201)), nasch.InputError),
        (lambda simulation: simulation.space_time(10**17), MemoryError),
        (lambda simulation: simulation.halt(40), nasch.InputError),
        (lambda simulation: simulation.histogram("gap"), nasch.InputError),
        (lambda simulation: nasch.Simulation(simulation.scenario, point=1), nasch.InputError),
    ],
)
def test_wrong_arguments_are_refused_before_any_step(ring, call, error):
    simulation = nasch.Simulation(ring)
    with pytest.raises(error):
        call(simulation)
    assert simulation.steps_taken == 0
