"""The classical tests of a generator, or of an array of its numbers."""

import os
import re
import tempfile
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _nasch
from ._arguments import whole
from ._display import frame, verdict_html
from ._errors import Error, InputError, warn
from ._generator import Generator, GeneratorLike, Seed, Stream, as_generator
from ._progress import Options, options

if TYPE_CHECKING:
    import pandas as pd

_ARRAY = "array"


@dataclass(frozen=True, repr=False)
class Battery:
    """The classical tests' verdict. A sound generator fails about one time in a thousand."""

    generator: str
    passed: bool
    explanation: str
    """For people. Its wording may change."""
    _csv: str = field(compare=False)

    @property
    def verdict(self) -> str:
        """Either "pass" or "fail"."""
        return "pass" if self.passed else "fail"

    @cached_property
    def tests(self) -> "pd.DataFrame":
        """A row for each test, as in `battery.csv`."""
        return frame(self._csv)

    def __repr__(self) -> str:
        return f"{self.generator}: {self.explanation}"

    def _repr_html_(self) -> str:
        table = self.tests.drop(columns=["generator", "verdict", "n"]).to_html(index=False, na_rep="")
        return verdict_html(f"{self.generator}: {self.verdict}", self.explanation) + table


def battery(
    source: GeneratorLike | Stream | ArrayLike,
    count: int | None = None,
    *,
    seed: Seed | None = None,
    bits: int | None = None,
    min: int | None = None,
    max: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Battery:
    """Runs the classical tests on `count` numbers: by default all of an array or file, or else 2^22.

    `source` is a generator, which starts from `seed` or else 1; or a `Stream`; or an array, which is
    read in the order of `ravel()`. Floats are fractions from 0 to 1. Integers fill their type, unless
    they use only so many low `bits`, or run from `min` to `max` with both included. `threads` and
    `progress` are as for `run`.
    """
    count = None if count is None else whole("count", count, 1, 2**50)
    how = options(threads, progress)
    given = {"bits": bits, "min": min, "max": max}
    reading = {name: whole(name, end, -(2**63), 2**64) for name, end in given.items() if end is not None}
    if isinstance(source, str | Generator) or callable(source):
        source = as_generator(source).stream(1 if seed is None else seed)
    elif seed is not None:
        raise InputError("only a generator takes a seed; leave it out")
    if not isinstance(source, Stream):
        return _of_array(source, count, reading, how)
    if reading:
        raise InputError(f"only an array takes `{next(iter(reading))}`; leave it out")
    label = source.generator.label
    return Battery(label, *source._native.battery(label, count, how))


def _of_array(source: ArrayLike, count: int | None, reading: dict[str, int], how: Options) -> Battery:
    """Goes through a file, for all that the library sees in one: its rounding, and a likely misreading."""
    numbers = np.ma.compressed(source) if isinstance(source, np.ma.MaskedArray) else np.asarray(source)
    # NumPy makes floats of a list in which only some integers need all 64 bits.
    if isinstance(source, list | tuple) and all(
        type(entry) is int and 0 <= entry < 2**64 for entry in source
    ):
        numbers = np.array(source, np.uint64) if numbers.dtype.kind == "f" else numbers
    if numbers.dtype.kind not in "fiu" or numbers.ndim == 0:
        what = f"an array of {numbers.dtype}" if numbers.ndim else f"this {type(source).__name__}"
        raise InputError(
            f"{what} cannot be tested; give an array of floats or integers, a generator's name, or a class "
            "or function that takes a seed, such as numpy.random.default_rng"
        )
    name = f'file("{_ARRAY}"{"".join(f", {key}={end}" for key, end in reading.items())})'
    with tempfile.TemporaryDirectory(prefix="nasch-", ignore_cleanup_errors=True) as folder:
        path = os.path.join(folder, _ARRAY)
        with open(path, "wb") as file:
            np.save(file, numbers)
        try:
            generator = _nasch.Generator.parse(name, folder)
            passed, explanation, csv = generator.stream("1")[0].battery(_ARRAY, count, how)
        except Error as error:
            raise type(error)(_of_no_file(str(error), path), error.kind) from None
        warn([_of_no_file(warning, path) for warning in generator.warnings()])
    return Battery(_ARRAY, passed, _of_no_file(explanation, path), csv)


def _of_no_file(text: str, path: str) -> str:
    """The library's text about the file, as one about the caller's array."""
    text = text.replace(path, "the array").replace(f"The file {_ARRAY}", "The array")
    text = text.replace("correct the file, or the options of file(...)", "correct the array, or its range")
    text = re.sub(rf"""'file\("{_ARRAY}"(.*?)\)'""", r"battery(array\1)", text)
    text = re.sub(r"battery\(array, column=(\d+)", lambda call: f"battery(array[:, {int(call[1]) - 1}]", text)
    text = re.sub(r"=(-?)2\^", r"=\g<1>2**", text)
    return re.sub(rf'^file\("{_ARRAY}".*?\)', "the array", text).replace(" in a NumPy array", "")
