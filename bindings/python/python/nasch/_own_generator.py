"""A user's generator: how to ask it for numbers, and whether its seed decides them."""

import contextvars
import functools
import numbers
import reprlib
from collections.abc import Callable
from typing import Any, TypeAlias, cast

import numpy as np

from . import _nasch
from ._errors import InputError

Factory: TypeAlias = Callable[[int], Any]
"""From a seed to an object with `random()`, or to a NumPy `BitGenerator`."""

# A poor generator may well give two seeds the same numbers, but not all of these.
_SEEDS = (12_345, 1, 987_654_322, 4_000_000_003)
_SAMPLE = 32
_EXAMPLE = "as `random.Random` and `numpy.random.default_rng` do"


def native(label: str, factory: Factory) -> _nasch.Generator:
    """Tries the generator on a few seeds first."""
    if cast(object, factory) is np.random.Generator:
        raise InputError("numpy.random.Generator takes no seed; use numpy.random.default_rng")
    source = _Source(label, factory)
    source.choose_call()
    source.check_seeding()
    return _nasch.Generator.own(label, source.start, source.block_call is not None)


def _by_name(random: Callable[..., object], count: int) -> object:
    return random(size=count)


def _by_position(random: Callable[..., object], count: int) -> object:
    return random(count)


def _is_wrong_call(error: Exception) -> bool:
    """Whether a function refused its arguments, rather than failing within."""
    traceback = error.__traceback__
    while traceback is not None and traceback.tb_frame.f_code.co_filename == __file__:
        traceback = traceback.tb_next
    return traceback is None


class _Source:
    def __init__(self, label: str, factory: Factory) -> None:
        self.label = label
        self.factory = factory
        # Other threads would lack what the caller has set, such as the precision of `decimal`.
        self.context = contextvars.copy_context()
        self.block_call: Callable[[Callable[..., object], int], object] | None = None

    def seeded(self, seed: int) -> Callable[..., object]:
        """The `random` of a new object."""
        try:
            made = self.factory(seed)
        except TypeError as error:
            if not _is_wrong_call(error):
                raise
            raise InputError(
                f"{self.label} cannot be called with a seed; give what takes one and returns an object with "
                f"random(), {_EXAMPLE}"
            ) from error
        if isinstance(made, np.random.BitGenerator):
            made = np.random.Generator(made)
        random: object = getattr(made, "random", None)
        if not callable(random):
            raise InputError(
                f"{self.label} gave {reprlib.repr(made)} for a seed, which has no random(); "
                f"return an object that has one, {_EXAMPLE}"
            )
        return random

    def start(self, seed: int) -> Callable[..., object]:
        """What the native module calls for a stream's numbers."""
        within = self.context.copy().run
        random = within(self.seeded, seed)
        if self.block_call is None:
            return functools.partial(within, random)
        return lambda count: within(self.draw, random, count).tobytes()

    def draw(self, random: Callable[..., object], count: int) -> "np.typing.NDArray[np.float64]":
        if self.block_call is None:
            return np.array([self._number(random()) for _ in range(count)])
        block = np.asarray(self.block_call(random, count), dtype=np.float64)
        if block.shape != (count,):
            raise InputError(
                f"{self.label} was asked for {count} numbers, and gave an array of the shape {block.shape}; "
                "return just as many"
            )
        return block

    def _number(self, given: object) -> float:
        if isinstance(given, np.ndarray) and given.ndim == 0:
            given = given.item()
        if not isinstance(given, numbers.Real):
            raise InputError(
                f"{self.label}'s random() gave {reprlib.repr(given)}; return one number in [0, 1)"
            )
        return float(given)

    def choose_call(self) -> None:
        """Takes blocks if they hold the very numbers that single calls give, or if there are no others."""
        refusal: Exception | None = None
        singles = None
        random = self.seeded(_SEEDS[0])
        try:
            singles = self.draw(random, _SAMPLE)
        except TypeError as error:
            if not _is_wrong_call(error):
                raise
            refusal = error
        except InputError as error:
            # With `size=1` as its default it gives an array, and yet has blocks.
            refusal = error
        for call in (_by_name, _by_position):
            random = self.seeded(_SEEDS[0])
            try:
                block = call(random, _SAMPLE)
            except Exception as error:
                # Where single calls work, the argument may mean anything, and be refused further in.
                if isinstance(refusal, TypeError) and not _is_wrong_call(error):
                    raise
                continue
            is_block = isinstance(block, np.ndarray | list | tuple) and np.shape(block) == (_SAMPLE,)
            if is_block and (singles is None or np.array_equal(np.asarray(block), singles)):
                self.block_call = call
                return
        if isinstance(refusal, InputError):
            raise refusal
        if refusal is not None:
            raise InputError(
                f"{self.label}'s random() must work without an argument, or with a size"
            ) from refusal

    def check_seeding(self) -> None:
        """Runs draw side by side, each from a seed of its own, and a verdict takes them for independent."""
        alone = [self.draw(self.seeded(seed), _SAMPLE) for seed in _SEEDS]
        for sample in alone:
            strays = sample[~((sample >= 0) & (sample < 1))]
            if strays.size:
                raise InputError(
                    f"{self.label} gave {strays[0]}, which is not in [0, 1); "
                    "divide each output by the number of possible outputs"
                )
        if not np.array_equal(self.draw(self.seeded(_SEEDS[0]), _SAMPLE), alone[0]):
            raise InputError(
                f"{self.label} gives other numbers each time from one seed, so it ignores the seed or shares "
                f"its state; return a new object that is seeded with it, {_EXAMPLE}"
            )
        if all(np.array_equal(sample, alone[0]) for sample in alone):
            raise InputError(
                f"{self.label} gives the same numbers from every seed, so all runs would be one; "
                f"seed the new object with the argument, {_EXAMPLE}"
            )
        together = [self.seeded(seed) for seed in _SEEDS]
        for random, sample in zip(together, alone, strict=True):
            if not np.array_equal(self.draw(random, _SAMPLE), sample):
                raise InputError(
                    f"the objects that {self.label} returns share their state, but several runs draw at "
                    f"once; return one with a state of its own for each seed, {_EXAMPLE}"
                )
