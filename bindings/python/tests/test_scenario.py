import copy
import pickle
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nasch

TEXT = 'road.cells = 200\ntraffic.density = 0.2\nsweep."traffic.p" = [0.1, 0.5]\n'


def test_a_dict_a_text_and_a_file_give_one_scenario():
    Path("ring.toml").write_text(TEXT, encoding="utf-16")
    scenarios = [
        nasch.Scenario(
            {"road": {"cells": 200}, "traffic": {"density": 0.2}, "sweep": {"traffic.p": [0.1, 0.5]}}
        ),
        nasch.Scenario(
            {"road.cells": 2e2, "traffic.density": "1/5", "sweep": {"traffic": {"p": (0.1, 0.5)}}}
        ),
        nasch.Scenario(TEXT),
        nasch.Scenario.parse(TEXT),
        nasch.Scenario.load("ring.toml"),
        nasch.Scenario("ring.toml"),
        nasch.Scenario(Path("ring.toml")),
    ]
    assert len({scenario.to_toml() for scenario in scenarios}) == 1
    assert scenarios[0].points == [{"traffic.p": 0.1}, {"traffic.p": 0.5}]


@pytest.mark.parametrize(
    ("key", "values", "expected"),
    [
        ("road.cells", range(100, 300, 100), [100, 200]),
        ("road.cells", np.array([100, 200], np.uint8), [100, 200]),
        ("road.cells", np.array([100.0, 200.0]), [100, 200]),
        ("road.cells", (100 * n for n in (1, 2)), [100, 200]),
        ("traffic.p", np.array([0.1, 0.3], np.float32), [0.1, 0.3]),
        ("traffic.p", np.linspace(0, 0.7, 8), np.linspace(0, 0.7, 8).tolist()),
        ("traffic.p", pd.Series([1e-7, 0.5]), [1e-7, 0.5]),
        ("traffic.p", [Fraction(1, 4), np.float64(0.5), np.array(0.75)], [0.25, 0.5, 0.75]),
        ("traffic.p", {"from": 0.1, "to": 0.3, "step": 0.1}, [0.1, 0.2, 0.3]),
        ("traffic.start", np.array(["even", "jam"]), ["even", "jam"]),
        ("run.seed", [np.uint64(2**64 - 1)], [2**64 - 1]),
    ],
)
def test_values_may_come_from_numpy_and_the_like(ring, key, values, expected):
    assert nasch.Scenario({**ring, "sweep": {key: values}}).points == [{key: value} for value in expected]


@pytest.mark.parametrize("value", [None, {0.5}, b"0.5", object(), 1j, float("nan"), True, 1.5])
def test_a_value_that_makes_no_sense_is_refused(ring, value):
    with pytest.raises(nasch.InputError, match=r"traffic\.p|p = "):
        nasch.Scenario({**ring, "traffic": {"density": 0.2, "p": value}})


def test_an_endless_list_is_refused(ring):
    with pytest.raises(nasch.InputError, match="give fewer"):
        nasch.Scenario({**ring, "sweep": {"run.seed": range(10**15)}})


def test_text_in_a_dict_stays_text(ring):
    description = 'a "b" \\ é\n[run]\nsteps = 1'
    assert nasch.Simulation({**ring, "description": description}).steps_left == 700


def test_an_error_has_the_programs_text(program):
    Path("wrong.toml").write_text("road.cels = 100\ntraffic.density = 20\n")
    with pytest.raises(ValueError, match="did you mean `cells`") as caught:
        nasch.Scenario.load("wrong.toml")
    assert f"error: {caught.value}\n" == program("check", "wrong.toml", code=2).stderr
    assert isinstance(caught.value, nasch.Error)
    assert caught.value.kind == "invalid"


def test_an_error_keeps_its_kind_in_a_pickle():
    with pytest.raises(nasch.InputError) as caught:
        nasch.Generator("randu").stream().skip(2**127)
    twin = pickle.loads(pickle.dumps(caught.value))
    assert (type(twin), twin.kind, str(twin)) == (nasch.InputError, "over-limit", str(caught.value))


def test_a_missing_file_is_named():
    with pytest.raises(nasch.InputError, match=r"absent\.toml"):
        nasch.Scenario.load("absent.toml")


def test_a_warning_comes_once_and_points_at_the_caller(ring):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scenario = nasch.Scenario(ring).set("traffic.p_change", 0.5)
        nasch.Simulation(scenario.set("traffic.p", 0.5), "randu")
        nasch.Simulation({**ring, "traffic": {"density": 0.2, "p_change": 0.5}})
    idle = [warning for warning in caught if "p_change has no effect" in str(warning.message)]
    assert [(warning.filename, warning.category) for warning in idle] == [(__file__, nasch.NaschWarning)] * 2


def test_set_changes_only_the_keys_that_it_names(ring):
    scenario = nasch.Scenario(ring)
    before = scenario.to_toml()
    expected = nasch.Scenario({**ring, "traffic": {"density": 0.2, "p": 0.5}}).to_toml()
    assert scenario.set("traffic.p", 0.5).to_toml() == expected
    assert scenario.set({"traffic.p": 0.5}).to_toml() == expected
    assert scenario.set({"traffic": {"p": 0.5}}).to_toml() == expected
    assert scenario.to_toml() == before
    assert len(scenario.set({"sweep": {"traffic.p": [0.1, 0.2]}}).with_all_styles().points) == 16
    with pytest.raises(nasch.InputError, match="unknown key `q`"):
        scenario.set("traffic.q", 1)


def test_a_nested_sweep_keeps_the_other_keys_of_its_table(ring):
    slow = nasch.Scenario(ring).set("traffic.p", 0.7)
    nested = slow.set({"sweep": {"traffic": {"vmax": [1, 2]}}})
    assert nested.to_toml() == slow.set("sweep.traffic.vmax", [1, 2]).to_toml()


def test_one_dict_means_the_same_to_set_as_to_a_new_scenario(ring):
    changes = {"sweep.traffic.p": [0.1, 0.2], "traffic": {"p": 0.5, "density": 0.2}}
    assert len(nasch.Scenario(ring).set(changes).points) == len(nasch.Scenario(ring | changes).points) == 2
    for rivals in [{"traffic": {"density": 0.1, "vehicles": 50}}, {"traffic.p": 0.1, "traffic": {"p": 0.5}}]:
        with pytest.raises(nasch.InputError, match="keep one"):
            nasch.Scenario(ring).set(rivals)


def test_a_path_may_hold_an_equals_sign():
    Path("p=0.3.toml").write_text("road.cells = 77\ntraffic.vehicles = 7")
    assert "cells = 77" in nasch.Scenario("p=0.3.toml").to_toml()


def test_a_pickle_finds_the_file_of_a_later_generator_from_another_folder(ring, monkeypatch):
    np.save("u.npy", [0.25, 0.5])
    scenario = nasch.Scenario(ring).with_generators('file("u.npy")')
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert pickle.loads(pickle.dumps(scenario)).generators == scenario.generators


def test_the_gallery_is_the_programs(program):
    program("new", "green-wave")
    assert nasch.Scenario.from_gallery("green-wave").to_toml() == nasch.Scenario("green-wave.toml").to_toml()
    with pytest.raises(nasch.InputError, match="resonance"):
        nasch.Scenario.from_gallery("resonanse")


def test_a_pickle_keeps_a_picked_seed_and_takes_changes_as_the_original_does(ring):
    ring["run"]["seed"] = "random"
    for scenario in [nasch.Scenario(ring), nasch.Scenario(TEXT).set("run.seed", "random")]:
        scenario = scenario.with_generators(["pcg64", np.random.SFC64]).set("traffic.density", 0.1)
        for twin in [pickle.loads(pickle.dumps(scenario)), copy.deepcopy(scenario)]:
            assert twin.generators == ["pcg64", "SFC64"]
            assert twin.to_toml() == scenario.to_toml()
            assert twin.set("road.lanes", 2).to_toml() == scenario.set("road.lanes", 2).to_toml()


def test_a_pickle_finds_its_files_from_another_folder(monkeypatch):
    Path("study").mkdir()
    np.save("study/u.npy", np.random.default_rng(1).random(5000))
    Path("study/ring.toml").write_text(
        "road.cells = 50\ntraffic.vehicles = 5\n"
        "run = { warmup = 0, steps = 100, replications = 2, generators = ['file(\"u.npy\")'] }"
    )
    scenario = nasch.Scenario.load("study/ring.toml")
    flows = nasch.run(scenario).runs["flow"]
    pickled = pickle.dumps(scenario)
    monkeypatch.chdir(Path.cwd().parent)
    assert nasch.run(pickle.loads(pickled)).runs["flow"].equals(flows)
