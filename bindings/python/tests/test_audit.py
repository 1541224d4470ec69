import functools
import json
import random
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import assert_is_csv, even_ring, saved, textbook, textbook_flow

import nasch


@pytest.fixture
def scenario():
    return nasch.Scenario(even_ring(steps=600, replications=12)).set("compare.tolerance", 0.03)


def test_a_function_gets_the_verdict_that_the_program_gives_its_flows(scenario, program):
    results = nasch.audit(scenario, textbook_flow)
    assert results.findings[0].verdict == "equivalent"
    flows = [textbook_flow(100, 30, 5, 0.25, 600, seed) for seed in range(7, 19)]
    pd.DataFrame({"flow": flows}).to_csv("flows.csv", index=False)
    program("audit", saved(scenario), "--flows", "flows.csv", "--out", "theirs")
    for name in ["runs", "summary", "comparison", "verdicts"]:
        assert_is_csv(getattr(results, name), f"theirs/{name}.csv")
    assert_is_csv(results.verdicts, results.write("ours") / "verdicts.csv")


def test_a_wrong_function_is_biased(scenario):
    assert nasch.audit(scenario, functools.partial(textbook_flow, p=0.35)).findings[0].verdict == "biased"


def test_an_exact_flow_is_equivalent():
    free = {"road": {"cells": 100}, "traffic": {"density": 0.1, "p": 0}}
    assert nasch.audit(free, lambda vmax, density, seed: vmax * density).findings[0].verdict == "equivalent"


def test_it_is_called_in_turn_on_this_thread_with_what_it_names():
    calls = []

    def flow(p, /, seed, start, *, density, other="mine"):
        calls.append((p, seed, start, density, other, threading.get_ident()))
        return np.float32(0.25)

    nasch.audit(
        {**even_ring(replications=2), "sweep": {"traffic.p": [0], "traffic.start": ["even", "jam"]}}, flow
    )
    here = threading.get_ident()
    assert calls == [(0, seed, start, 0.3, "mine", here) for start in ("even", "jam") for seed in (7, 8)]
    assert [type(value) for value in calls[0][:2]] == [float, int]


def test_keywords_get_every_placeholder_that_has_a_value():
    seen = {}
    nasch.audit(
        nasch.Scenario(even_ring()).set("traffic.vmax", "uniform(3, 5)"), lambda **k: seen.update(k) or 0.3
    )
    assert seen == {
        "cells": 100,
        "vehicles": 30,
        "density": 0.3,
        "p": 0.25,
        "warmup": 0,
        "steps": 200,
        "seed": 9,
    }


def test_mistakes_in_the_function_are_named(scenario):
    with pytest.raises(nasch.InputError, match=r"takes `length`.*cells, vehicles"):
        nasch.audit(scenario, lambda length: 0.5)
    for wrong in [None, -1, float("nan"), "0.5", np.ones(3), True]:
        with pytest.raises(nasch.InputError, match=r"for \(seed=7\), which is no flow"):
            nasch.audit(scenario, lambda seed, flow=wrong: flow)
    with pytest.raises(ZeroDivisionError):
        nasch.audit(scenario, lambda seed, warmup: 1 / warmup)
    with pytest.warns(nasch.NaschWarning, match="seed"):
        nasch.audit(scenario, lambda: 0.4321)


def rows_of(p=0.25, gap_error=0):
    rows = np.full((300, 100), -1)
    history = textbook(100, 30, 5, p, 300, random.Random(1).random, gap_error)
    for row, (x, v) in zip(rows, history, strict=True):
        row[x] = v
    return rows


@pytest.mark.parametrize(
    ("rows", "mistake"),
    [(rows_of(), None), (rows_of(p=0.75), "wrong-p"), (rows_of(gap_error=-1), "gap-too-short")],
)
def test_rows_get_the_programs_findings(scenario, program, rows, mistake):
    audit = nasch.audit(scenario, rows)
    assert (audit.verdict, audit.mistake) == ("inconsistent" if mistake else "consistent", mistake)
    np.savetxt("rows.txt", rows, "%d")
    assert audit.details == json.loads(
        program("audit", saved(scenario), "--trajectory", "rows.txt", "--json").stdout
    )
    assert audit.verdict in audit._repr_html_()


def test_rows_may_come_in_any_form(scenario):
    rows = rows_of()
    lines = ["".join("." if speed < 0 else str(speed) for speed in row) for row in rows]
    Path("rows.txt").write_text("\n".join(lines) + "\n")
    forms = [
        rows.tolist(),
        list(rows),
        rows.astype(np.int8),
        np.asfortranarray(rows),
        np.where(rows < 0, np.nan, rows),
        np.where(rows < 0, None, rows),
        np.ma.masked_less(rows, 0).astype(np.uint8),
        pd.DataFrame(rows),
        lines,
        "\n".join(lines) + "\n",
        "rows.txt",
        Path("rows.txt"),
    ]
    expected = nasch.audit(scenario, rows).details
    for form in forms:
        assert nasch.audit(scenario, form).details == expected


def test_our_own_history_is_consistent(scenario):
    simulation = nasch.Simulation(scenario)
    assert nasch.audit(scenario, simulation.space_time(200)).verdict == "consistent"
    steps = [simulation.step() or simulation.vehicles.assign(step=step) for step in range(50)]
    assert nasch.audit(scenario, pd.concat(steps)).verdict == "consistent"
    trucks = scenario.set("traffic.length", 2)
    assert nasch.audit(trucks, nasch.Simulation(trucks).space_time(200)).verdict == "consistent"


@pytest.mark.parametrize(
    "rows",
    [rows_of()[:, :50], rows_of().T, rows_of()[0], rows_of() >= 0, rows_of() + 0.5, [], [1, 2], "absent.txt"],
)
def test_rows_that_cannot_be_judged_are_refused(scenario, rows):
    with pytest.raises(nasch.InputError):
        nasch.audit(scenario, rows)


def test_rows_may_be_masked_one_by_one_or_missing_in_a_frame_or_saved(ring):
    rows = nasch.Simulation(ring).space_time(30)
    np.save("rows.npy", rows)
    masked = [np.ma.masked_less(row, 0) for row in rows]
    for form in [masked, pd.DataFrame(rows).where(rows >= 0).convert_dtypes(), "rows.npy"]:
        assert nasch.audit(ring, form).details == nasch.audit(ring, rows).details
    for wrong, fix in [
        (rows.astype("u1"), "signed"),
        ({"step": [0]}, "DataFrame"),
        ([{"step": 0}], "DataFrame"),
    ]:
        with pytest.raises(nasch.InputError, match=fix):
            nasch.audit(ring, wrong)


def test_a_rounded_flow_is_never_biased_for_its_rounding(ring):
    """The flow is 0.8 without dawdling, and about 0.48 with it."""
    scenario = nasch.Scenario(ring).set({"run.replications": 1, "sweep.traffic.p": [0, 0.25]})
    assert nasch.audit(scenario, lambda p: 0.5 if p else 0.8).findings[0].verdict == "inconclusive"
    singles = nasch.audit(ring, lambda: np.float32(0.48))
    assert set(singles.runs.query("generator == 'program'")["flow"]) == {0.48}


def test_the_results_keep_the_warnings_about_the_call(ring):
    with pytest.warns(nasch.NaschWarning) as caught:
        results = nasch.audit(ring, lambda: 0.4321)
    about_the_seed = [str(warning.message) for warning in caught if "seed" in str(warning.message)]
    assert len(about_the_seed) == 1 and about_the_seed[0] in results.warnings


def test_a_missing_file_of_rows_is_an_input_error(ring):
    with pytest.raises(nasch.InputError, match="absent"):
        nasch.audit(ring, "absent.npy")


def test_a_function_whose_parameters_have_other_names_gets_a_warning(ring):
    def flow(cells, vehicles, warmup, steps, seed, v_max=5, p_slow=0.3):
        return 0.4 + seed / 1e4

    with pytest.warns(nasch.NaschWarning, match="defaults for v_max, p_slow, and is not told vmax, p;"):
        nasch.audit(ring, flow)


def test_an_array_with_a_column_for_each_vehicle_gets_no_verdict(ring):
    with pytest.raises(nasch.InputError, match="has 100 cells"):
        nasch.audit(nasch.Scenario(ring).set("traffic.density", 0.5), np.zeros((20, 100), int))
