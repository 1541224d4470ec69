"""Generators and their streams."""

import math
import os
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NoReturn, TypeAlias, TypeVar, Union, overload

import numpy as np
from numpy.typing import NDArray

from . import _nasch, _own_generator
from ._arguments import whole
from ._errors import InputError, warn
from ._own_generator import Factory

GeneratorLike: TypeAlias = Union[str, "Generator", Factory]
Generators: TypeAlias = GeneratorLike | Iterable[GeneratorLike] | Mapping[str, Factory]
Seed: TypeAlias = int | Sequence[int]

_Number = TypeVar("_Number", np.float64, np.uint64)

# Ctrl-C is heard between two pieces of so many draws.
_PIECE = 1 << 15


class Generator:
    """A random number generator, from which streams are started.

    `source` is one of:

    - a name, such as "mt19937" or "lcg(m=2^32, a=69069, c=1)";
    - a NumPy `BitGenerator` class, such as `numpy.random.SFC64`;
    - a function from a seed to a new object whose `random()` gives a number in [0, 1), such as
      `random.Random`. If `random(size)` gives the same numbers as an array, it is asked for those.

    The `label` of your own generator is by default its `__name__`. It names the generator in results,
    and enters the hash that seeds its runs.
    """

    def __init__(self, source: str | Factory, label: str | None = None) -> None:
        self._source = source
        if isinstance(source, str):
            if label is not None:
                raise InputError(f"{source} is known by its name; only a generator of your own takes a label")
            self._folder = os.getcwd()
            self._native = _nasch.Generator.parse(source, "")
        elif callable(source):
            label = _default_label(source) if label is None else label
            if not isinstance(label, str) or not label.strip() or not label.isprintable():
                raise InputError(f"{label!r} cannot be a label; use a name on one line")
            self._native = _own_generator.native(label, source)
        else:
            raise TypeError(
                f"{reprlib.repr(source)} is not a generator's name, nor a class or function that takes a "
                "seed. Each run needs a seed of its own, so pass `random.Random`, not `random.Random(1)`"
            )

    @property
    def label(self) -> str:
        """The one name that it has in results, however it was typed."""
        return self._native.label()

    def stream(self, seed: Seed = 1) -> "Stream":
        """Starts it from an integer, by its published routine, or from a list of state words."""
        words = seed if isinstance(seed, Iterable) and not isinstance(seed, str) else [seed]
        text = ",".join(str(whole("seed", word, most=2**128 - 1)) for word in words)
        native, warnings = self._native.stream(text)
        warn(self._native.warnings() + warnings)
        return Stream(self, native)

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self._source, str):
            return in_folder, (self._source, self._folder)
        return Generator, (self._source, self.label)

    def __repr__(self) -> str:
        if isinstance(self._source, str):
            return f"nasch.Generator({self.label!r})"
        return f"nasch.Generator({self._source!r}, label={self.label!r})"


class Stream:
    """The numbers of a generator from one seed; see `Generator.stream`."""

    def __init__(self, generator: Generator, native: _nasch.Stream) -> None:
        self.generator = generator
        self._native = native

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: int | Sequence[int]) -> NDArray[np.float64]: ...
    def random(self, size: int | Sequence[int] | None = None) -> float | NDArray[np.float64]:
        """The next number in [0, 1), or an array of them."""
        if size is None:
            return self._native.uniform()
        return _filled(size, np.float64, self._native.uniforms)

    def native(self, size: int | Sequence[int]) -> NDArray[np.uint64]:
        """The next outputs as the generator defines them, such as 0 to 32,767 for `msvc`.

        Of a generator that has only real outputs, these are their bit patterns.
        """
        return _filled(size, np.uint64, self._native.natives)

    def skip(self, count: int) -> None:
        """Passes over so many outputs, at once if the generator can jump."""
        self._native.skip(whole("count", count, most=2**128 - 1))

    @property
    def draws(self) -> int:
        """How many outputs have been taken or skipped."""
        return self._native.draws()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a stream cannot be pickled; keep its generator, seed and draws, and skip() to there")

    def __repr__(self) -> str:
        return f"<nasch.Stream of {self.generator.label} after {self.draws} draws>"


def _filled(
    size: int | Sequence[int], kind: type[_Number], draw: Callable[[int], bytearray]
) -> NDArray[_Number]:
    shape = [whole("size", length) for length in (size if isinstance(size, Iterable) else [size])]
    numbers = np.empty(math.prod(shape), kind)
    for start in range(0, numbers.size, _PIECE):
        piece = numbers[start : start + _PIECE]
        piece[:] = np.frombuffer(draw(piece.size), kind)
    return numbers.reshape(shape)


def _default_label(factory: Factory) -> str:
    name = getattr(factory, "__name__", "")
    return name if name.isidentifier() and name != "reference" else "own"


def in_folder(name: str, folder: str) -> Generator:
    """One of ours, whose files are relative to `folder`."""
    generator = Generator.__new__(Generator)
    generator._source = name
    generator._folder = folder
    generator._native = _nasch.Generator.parse(name, folder)
    return generator


def _name_here(generator: Generator) -> str:
    """A scenario knows one of ours only by its name, which must still mean the same files."""
    paths = re.findall(r'file\("(.*?)"', generator.label)
    if generator._folder != os.getcwd() and not all(map(os.path.isabs, paths)):
        raise InputError(
            f"{generator.label} was made in {generator._folder}, which is no longer the working folder; "
            "give the file's whole path"
        )
    return generator.label


def as_generator(given: GeneratorLike) -> Generator:
    return given if isinstance(given, Generator) else Generator(given)


def listed(given: Generators) -> list[str | Generator]:
    """Ours as names, for a scenario to check, and the user's with labels that differ."""
    if isinstance(given, Mapping):
        return [Generator(factory, label) for label, factory in given.items()]
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    taken = {e.label if isinstance(e, Generator) else e for e in entries if isinstance(e, str | Generator)}
    generators: list[str | Generator] = []
    for entry in entries:
        if isinstance(entry, str):
            generators.append(entry)
        elif isinstance(entry, Generator):
            generators.append(_name_here(entry) if isinstance(entry._source, str) else entry)
        else:
            name = _default_label(entry)
            labels = [name, *(f"{name}-{number}" for number in range(2, len(taken) + 2))]
            label = next(label for label in labels if label not in taken)
            taken.add(label)
            generators.append(Generator(entry, label))
    return generators
