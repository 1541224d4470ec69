import io
import random
import tempfile
from pathlib import Path

import numpy as np
import pytest
from support import Randu, assert_is_csv

import nasch


@pytest.mark.parametrize(("name", "passed"), [("randu", False), ("mt19937", True)])
def test_a_generator_gets_the_programs_tests(program, name, passed):
    battery = nasch.battery(name, 100_000, seed=3)
    printed = program("rng", "test", name, "-n", 100_000, "--seed", 3, "--csv").stdout
    assert_is_csv(battery.tests, io.StringIO(printed))
    assert battery.passed == passed
    assert "chi-square" in battery._repr_html_()


def test_a_tiny_sample_is_said_to_show_little():
    assert "a pass shows little" in nasch.battery([0.1, 0.2, 0.3, 0.4, 0.5, 0.6]).explanation
    assert "a pass shows little" not in nasch.battery("pcg64", 100_000).explanation


def test_an_own_generator_and_a_stream_are_tested_too():
    assert not nasch.battery(Randu, 100_000).passed
    assert nasch.battery(random.Random, 100_000).passed
    stream = nasch.Generator("pcg64").stream(1)
    assert nasch.battery(stream, 50_000).tests.equals(nasch.battery("pcg64", 50_000).tests)
    assert stream.draws == 50_000


RNG = np.random.default_rng(1)


@pytest.mark.parametrize(
    ("numbers", "reading"),
    [
        (RNG.random(20_000), {}),
        (RNG.random((200, 100), np.float32).T, {}),
        (RNG.random(40_000)[::2].tolist(), {}),
        (RNG.integers(2**32, size=20_000, dtype=np.uint32), {}),
        (RNG.integers(2**31, size=20_000), {"bits": 31}),
        (RNG.integers(-3, 97, size=20_000), {"min": -3, "max": 96}),
    ],
)
def test_an_array_gets_the_tests_of_its_file(program, numbers, reading):
    np.save("u.npy", numbers)
    name = f"file(u.npy{''.join(f', {key}={value}' for key, value in reading.items())})"
    printed = program("rng", "test", name, "--csv").stdout
    battery = nasch.battery(numbers, **reading)
    assert battery.passed
    assert_is_csv(
        battery.tests, io.StringIO(printed.replace(printed.split("\n")[1].split(",pass")[0], "array"))
    )
    assert "The array was read as" in battery.explanation


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        (RNG.integers(2**31, size=20_000), r"battery\(array, bits=31\)"),
        (RNG.random(20_000) * 2, "the array"),
        (np.append(RNG.random(20_000), np.nan), "the array"),
        ([], "the array"),
        ([0.5], "1 number"),
        (["0.5"], "floats or integers"),
        (np.random.default_rng(1), "takes a seed"),
    ],
)
def test_an_error_speaks_of_the_array_and_no_file_stays(monkeypatch, numbers, text):
    monkeypatch.setattr(tempfile, "tempdir", str(Path.cwd()))
    with pytest.raises(nasch.InputError, match=text) as caught:
        nasch.battery(numbers)
    assert str(Path.cwd()) not in str(caught.value)
    assert "file" not in str(caught.value)
    assert not any(Path.cwd().iterdir())


def test_a_likely_misreading_is_a_warning():
    with pytest.warns(nasch.NaschWarning, match=r"^the array: .*battery\(array, bits=31\)"):
        assert not nasch.battery(RNG.integers(2**31, size=20_000, dtype=np.uint32)).passed


def test_the_program_confirms_a_find(program):
    hunt = nasch.hunt("lcg(m=2^31-1, a=3)", 10)
    assert hunt.found
    assert "<img" in hunt._repr_html_()
    program("compare", hunt.write("find") / "found.toml", "--out", "out", "--fail-on", "biased", code=3)
    with pytest.raises(nasch.InputError, match="exists"):
        hunt.write("find")


class Sticky:
    """Gives each number twice."""

    def __init__(self, seed):
        self.numbers = np.random.default_rng(seed)

    def random(self, size):
        return self.numbers.random(size // 2).repeat(2)


def test_an_own_generator_is_hunted_and_stays_with_its_find():
    hunt = nasch.hunt(Sticky, 10)
    finding = nasch.compare(hunt.scenario).findings[0]
    assert (finding.generator, finding.verdict) == ("Sticky", "biased")


def test_a_sound_generator_is_not_caught():
    hunt = nasch.hunt(np.random.PCG64, 0.5)
    assert (hunt.found, hunt.scenario) == (False, None)
    for budget in [0, -1, float("nan"), "30s"]:
        with pytest.raises(nasch.InputError, match="seconds"):
            nasch.hunt("randu", budget)


def test_a_list_of_wide_integers_stays_whole():
    rng = random.Random(1)
    assert nasch.battery([rng.getrandbits(64) for _ in range(20_000)], bits=64).passed
