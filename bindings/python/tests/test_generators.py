import decimal
import itertools
import pickle
import random
import traceback

import numpy as np
import pytest
from support import Randu, even_ring, textbook

import nasch


def test_our_draws_are_pythons_and_numpys():
    theirs = random.Random(42)
    ours = nasch.Generator("python").stream(42)
    assert [ours.random(), *ours.random(999)] == [theirs.random() for _ in range(1000)]
    stream = nasch.Generator("numpy-default-rng").stream(np.int64(5))
    stream.skip(10)
    assert np.array_equal(stream.random((300, 400)).ravel(), np.random.default_rng(5).random(120_010)[10:])
    assert stream.draws == 120_010
    assert nasch.Generator("randu").stream(1).native(3).tolist() == [
        65539,
        65539**2 % 2**31,
        65539**3 % 2**31,
    ]


def test_a_poor_seed_gets_a_warning_and_a_wrong_one_an_error():
    with pytest.warns(nasch.NaschWarning, match="degenerate"):
        nasch.Generator("randu").stream(0)
    with pytest.raises(nasch.InputError, match="seed is -1"):
        nasch.Generator("randu").stream(-1)
    with pytest.raises(nasch.InputError, match="word"):
        nasch.Generator("randu").stream([1, 2])


def test_a_file_that_runs_out_is_an_error():
    np.save("u.npy", [0.25, 0.5, 0.75])
    stream = pickle.loads(pickle.dumps(nasch.Generator('file("u.npy")'))).stream()
    assert stream.random(3).tolist() == [0.25, 0.5, 0.75]
    with pytest.raises(nasch.Error) as caught:
        stream.random()
    assert caught.value.kind == "out-of-numbers"


@pytest.mark.parametrize(
    ("own", "name"),
    [
        (random.Random, "python"),
        (np.random.PCG64, "numpy-default-rng"),
        (np.random.default_rng, "numpy-default-rng"),
        (np.random.RandomState, "numpy-random"),
        (lambda seed: nasch.Generator("mt19937").stream(seed), "mt19937"),
    ],
)
def test_an_own_generator_gives_the_numbers_of_its_namesake(own, name):
    runs = nasch.compare(even_ring(steps=2000), [own, name]).runs.drop(columns="generator").to_numpy()
    assert np.array_equal(runs[:3], runs[3:6])


@pytest.mark.parametrize("kind", [np.random.MT19937, np.random.PCG64DXSM, np.random.Philox, np.random.SFC64])
def test_any_bit_generator_gives_the_flow_of_a_plain_loop(kind):
    history = textbook(100, 30, 5, 0.25, 200, np.random.Generator(kind(7)).random)
    scenario = even_ring(generators=[kind])
    first = nasch.run(scenario).runs.iloc[0]
    assert (first["generator"], first["flow"]) == (kind.__name__, sum(sum(v) for _, v in history) / 20_000)


def test_a_poor_own_generator_is_found_out():
    resonant = {
        "road": {"cells": 32_768},
        "traffic": {"density": 0.5, "vmax": 1, "p": 0.5, "start": "even"},
        "run": {"warmup": 0, "steps": 50, "replications": 8},
    }
    verdicts = nasch.compare(resonant, [Randu, np.random.SFC64]).verdicts
    assert [verdict == "biased" for verdict in verdicts["verdict"]] == [True, False]


def test_it_is_asked_for_blocks_if_it_has_them():
    sizes = []

    class Counted:
        def __init__(self, seed):
            self.numbers = np.random.default_rng(seed)

        def random(self, n=None):
            sizes.append(n)
            return self.numbers.random(n)

    generator = nasch.Generator(Counted)
    sizes.clear()
    draws = nasch.run(even_ring(steps=20_000), generator).runs["draws"].sum()
    assert None not in sizes
    assert len(sizes) < draws / 1000


def test_an_argument_that_is_no_size_is_left_alone_and_blocks_alone_will_do():
    class Scaled(random.Random):
        def random(self, scale=1.0):
            return scale * super().random()

    class OnlyBlocks:
        def __init__(self, seed):
            self.numbers = random.Random(seed)

        def random(self, size):
            return [self.numbers.random() for _ in range(size)]

    class Forwarding(random.Random):
        def random(self, *arguments, **named):
            return super().random(*arguments, **named)

    flows = nasch.run(even_ring(replications=1), [Scaled, OnlyBlocks, Forwarding, "python"]).runs["flow"]
    assert flows.nunique() == 1


def test_generators_of_one_name_get_labels_that_differ(ring):
    generators = [lambda seed: random.Random(seed), lambda seed: Randu(seed), nasch.Generator(Randu, "own-2")]
    assert nasch.Scenario(ring).with_generators(generators).generators == ["own", "own-3", "own-2"]


SHARED = random.Random()


def reseeded(seed):
    SHARED.seed(seed)
    return SHARED


class Constant:
    def __init__(self, value):
        self.random = lambda: value


@pytest.mark.parametrize(
    ("factory", "text"),
    [
        (lambda seed: random, "ignores the seed"),
        (lambda seed: np.random, "ignores the seed"),
        (lambda seed: np.random.default_rng(), "ignores the seed"),
        (random.SystemRandom, "ignores the seed"),
        (lambda seed: random.Random(1), "same numbers from every seed"),
        (random.random, "cannot be called with a seed"),
        (np.random.Generator, "default_rng"),
        (reseeded, "share their state"),
        (lambda seed: np.random.seed(seed) or np.random, "share their state"),
        (lambda seed: random.seed(seed), "has no random"),
        (lambda seed: Constant(1.0), r"1.0, which is not in \[0, 1\)"),
        (lambda seed: Constant(-0.5), "-0.5, which"),
        (lambda seed: Constant(float("nan")), "nan, which"),
        (lambda seed: Constant("0.5"), "return one number"),
    ],
)
def test_a_generator_that_cannot_be_judged_is_refused(ring, factory, text):
    with pytest.raises(nasch.InputError, match=text):
        nasch.compare(ring, [factory])


@pytest.mark.parametrize("instance", [random.Random(1), np.random.default_rng(1), np.random.PCG64(1), 5])
def test_an_instance_is_no_generator(ring, instance):
    with pytest.raises(TypeError, match="takes a seed"):
        nasch.compare(ring, [instance])


def failing_later(act):
    class Failing(random.Random):
        def __init__(self, seed):
            super().__init__(seed)
            self.calls = itertools.count()

        def random(self):
            return act() if next(self.calls) == 5000 else super().random()

    return Failing


USES = {
    "compare": lambda generator: nasch.compare(even_ring(steps=1e12), [generator]),
    "hunt": lambda generator: nasch.hunt(generator, 600),
    "battery": nasch.battery,
    "step": lambda generator: nasch.Simulation(even_ring(), generator).step(1e12),
    "stream": lambda generator: nasch.Generator(generator).stream().random(10_000),
}


@pytest.mark.parametrize("use", USES.values(), ids=USES.keys())
def test_an_exception_within_reaches_the_caller_with_its_traceback(use):
    mine = KeyError("mine")

    def break_down():
        raise mine

    with pytest.raises(KeyError) as caught:
        use(failing_later(break_down))
    assert caught.value is mine
    assert traceback.extract_tb(mine.__traceback__)[-1].name == "break_down"


@pytest.mark.parametrize("use", USES.values(), ids=USES.keys())
def test_a_late_value_out_of_range_is_refused(use):
    with pytest.raises(nasch.InputError, match=r"Failing gave 1\.0 from the seed"):
        use(failing_later(lambda: 1.0))


def test_a_simulation_shows_no_vehicles_once_its_generator_has_failed():
    simulation = nasch.Simulation(even_ring(), failing_later(lambda: 1 / 0))
    with pytest.raises(ZeroDivisionError):
        simulation.step(1000)
    with pytest.raises(nasch.RunError, match="ZeroDivisionError"):
        _ = simulation.positions
    assert "Simulation" in repr(simulation)


def test_a_short_block_is_refused():
    class Short:
        def __init__(self, seed):
            self.numbers = np.random.default_rng(seed)

        def random(self, size=None):
            return self.numbers.random(size and min(size, 100))

    with pytest.raises(nasch.InputError, match=r"shape \(100,\)"):
        nasch.run(even_ring(), Short)


def test_a_generator_of_a_file_never_reads_its_namesake_in_another_folder(tmp_path, monkeypatch):
    ring = {**even_ring(), "run": {"warmup": 0, "steps": 50, "replications": 1}}
    for seed, name in enumerate("ab"):
        (tmp_path / name).mkdir()
        np.save(tmp_path / name / "u.npy", np.random.default_rng(seed).random(5000))
    monkeypatch.chdir(tmp_path / "a")
    relative, whole = (nasch.Generator(f'file("{path}")') for path in ("u.npy", tmp_path / "a/u.npy"))
    flow = nasch.run(ring, relative).runs["flow"][0]
    monkeypatch.chdir(tmp_path / "b")
    assert nasch.run(ring, whole).runs["flow"][0] == flow
    with pytest.raises(nasch.InputError, match="whole path"):
        nasch.run(ring, relative)


def test_a_generator_runs_under_the_callers_decimal_precision():
    seen = set()

    class Calculator(random.Random):
        def random(self):
            seen.add(decimal.getcontext().prec)
            return super().random()

    with decimal.localcontext() as context:
        context.prec = 6
        nasch.run(even_ring(), Calculator)
    assert seen == {6}


def test_a_simulation_finds_its_generator_under_the_scenarios_label():
    scenario = nasch.Scenario(even_ring(seeding="independent")).with_generators({"mine": random.Random})
    simulation = nasch.Simulation(scenario, random.Random)
    simulation.step(200)
    assert simulation.metrics["flow"] == nasch.run(scenario).runs["flow"][0]
    pickle.dumps(scenario.with_generators(lambda seed: random.Random(seed)).with_generators("pcg64"))


def test_arguments_of_random_that_are_no_plain_size_do_no_harm():
    class OneByDefault:
        def __init__(self, seed):
            self.rng = np.random.default_rng(seed)

        def random(self, size=1):
            return self.rng.random(size)

    class Ranged(OneByDefault):
        def random(self, low=0.0, high=1.0):
            if low >= high:
                raise ValueError("low >= high")
            return self.rng.uniform(low, high)

    for source in (OneByDefault, Ranged):
        assert list(nasch.Generator(source).stream(5).random(9)) == list(np.random.default_rng(5).random(9))


def test_a_generator_that_fails_in_write_costs_no_earlier_results(tmp_path):
    faults = []

    def factory(seed):
        if faults:
            raise faults[0]
        return random.Random(seed)

    results = nasch.run(even_ring(), factory)
    nasch.run(even_ring()).write("out")
    before = (tmp_path / "out/runs.csv").read_text()
    faults.append(RuntimeError("gone"))
    with pytest.raises(RuntimeError, match="gone"):
        results.write("out", force=True)
    assert (tmp_path / "out/runs.csv").read_text() == before and (tmp_path / "out/report.html").exists()
    with pytest.raises(RuntimeError, match="gone"):
        results.write("new")
    assert (tmp_path / "new/runs.csv").exists()
