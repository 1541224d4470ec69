import json
import pickle
import random
from pathlib import Path

import pytest
from support import assert_is_csv, even_ring, saved, textbook_flow

import nasch

TABLES = ["runs", "summary", "comparison", "verdicts", "detectors", "histograms", "series"]


@pytest.fixture
def scenario(ring):
    ring["run"] |= {"histograms": ["speed"], "series": 100}
    return nasch.Scenario({**ring, "detectors": [{"at": 5}], "sweep": {"traffic.p": [0.1, 0.3]}})


def test_the_frames_and_the_folder_are_the_programs(scenario, program):
    generators = ["--generator", "python", "--generator", "LCG(2^31, 65539)"]
    printed = program("compare", saved(scenario), *generators, "--out", "theirs", "--json").stdout
    results = nasch.compare(scenario, generators=["python", "LCG(2^31, 65539)"])
    folder = results.write("ours")
    for name in TABLES:
        assert_is_csv(getattr(results, name), f"theirs/{name}.csv")
        assert (folder / f"{name}.csv").read_bytes() == Path(f"theirs/{name}.csv").read_bytes()
    assert {path.name for path in folder.iterdir()} == {path.name for path in Path("theirs").iterdir()}
    for finding, theirs in zip(results.findings, json.loads(printed)["verdicts"], strict=True):
        assert vars(finding) == {key: theirs[key] for key in vars(finding)}
    assert (
        json.loads(program("compare", "ours/scenario.toml", "--out", "ours", "--json").stdout)["runs_reused"]
        == 24
    )


def test_a_run_gives_the_flows_of_a_plain_loop():
    results = nasch.run(even_ring(), "python")
    assert list(results.runs["flow"]) == [textbook_flow(100, 30, 5, 0.25, 200, seed) for seed in (7, 8, 9)]
    assert results.verdicts.empty
    assert results.findings == []


def test_threads_change_nothing(scenario):
    assert nasch.run(scenario, threads=1).runs.equals(nasch.run(scenario, threads=5).runs)
    with pytest.raises(nasch.InputError, match="threads is 0"):
        nasch.run(scenario, threads=0)


def test_a_label_stays_text_in_frames_and_in_a_notebook(ring):
    labels = ["NA", "12", "<script>"]
    for label in labels:
        results = nasch.compare(ring, {label: random.Random})
        assert list(results.verdicts["generator"]) == [label]
    assert "<script>" not in results._repr_html_()


def test_a_notebook_and_a_terminal_show_the_verdict():
    results = nasch.compare(nasch.Scenario.from_gallery("resonance"))
    assert list(results.verdicts["verdict"]) == ["equivalent", "biased"]
    assert "numerical-recipes: biased" in repr(results)
    assert "biased" in results._repr_html_()
    assert "svg" in results._repr_html_()


def test_a_warning_about_the_runs_points_at_the_caller(ring):
    with pytest.warns(nasch.NaschWarning) as caught:
        results = nasch.run(ring, "lcg(m=256, a=5, c=1)")
    assert any("is exhausted" in str(warning.message) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}
    assert any("is exhausted" in warning for warning in results.warnings)


def test_other_results_are_replaced_only_by_force(ring):
    nasch.run(ring).write("out")
    before = Path("out/runs.csv").read_text()
    other = nasch.run(nasch.Scenario(ring).set("traffic.p", 0.5))
    with pytest.raises(nasch.Error) as caught:
        other.write("out")
    assert caught.value.kind == "folder-in-use"
    assert Path("out/runs.csv").read_text() == before
    assert_is_csv(other.runs, other.write("out", force=True) / "runs.csv")


def test_results_of_an_own_generator_are_written_too(ring):
    results = nasch.compare(ring, [random.Random])
    assert_is_csv(results.verdicts, results.write("out") / "verdicts.csv")
    assert "Random" in Path("out/report.html").read_text(encoding="utf-8")
    with pytest.raises(nasch.Error, match="cannot be repeated"):
        results.write("out")


def test_the_text_of_a_scenario_does_not_take_an_own_generator_for_ours(ring):
    text = nasch.Scenario(ring).with_generators({"randu": random.Random}).to_toml()
    with pytest.raises(nasch.InputError, match="generator in Rust or Python"):
        nasch.Scenario(text)


def test_results_say_why_they_do_not_pickle(ring):
    with pytest.raises(TypeError, match="frames"):
        pickle.dumps(nasch.run(ring))


@pytest.mark.parametrize(("generators", "text"), [("numpy", "numpy-default-rng"), ([], "0 generators")])
def test_wrong_generators_get_the_programs_advice(ring, generators, text):
    with pytest.raises(nasch.InputError, match=text):
        nasch.compare(ring, generators)


def test_a_tilde_is_the_home_folder(ring, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert nasch.run(ring).write("~/out") == tmp_path / "home/out"
    assert nasch.Scenario("~/out/scenario.toml").points == [{}] and not (tmp_path / "~").exists()
