"""Scenarios."""

import copy
import os
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, Union

from . import _nasch, _toml
from ._arguments import path
from ._errors import InputError, warn
from ._generator import Generator, Generators, listed

Source: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]
ScenarioLike: TypeAlias = Union["Scenario", Source]

_GENERATORS = "run.generators"
_FLEET_SIZES = ("traffic.density", "traffic.vehicles", "traffic.positions")


@dataclass(frozen=True)
class _Set:
    assignments: list[tuple[str, str]]

    def apply(self, native: _nasch.Scenario) -> _nasch.Scenario:
        return native.set(self.assignments)


@dataclass(frozen=True)
class _AllStyles:
    def apply(self, native: _nasch.Scenario) -> _nasch.Scenario:
        return native.with_all_styles()


@dataclass(frozen=True)
class _UseGenerators:
    generators: list[str | Generator]

    def apply(self, native: _nasch.Scenario) -> _nasch.Scenario:
        names = [entry for entry in self.generators if isinstance(entry, str)]
        if names or not self.generators:
            native = native.set([(_GENERATORS, _toml.value(_GENERATORS, names))])
        named = iter(native.generators())
        return native.with_generators(
            [next(named) if isinstance(entry, str) else entry._native for entry in self.generators]
        )


_Change: TypeAlias = _Set | _AllStyles | _UseGenerators


class Scenario:
    """A road, its traffic, the generators to try and the values to sweep. It never changes.

    `source` is a dict with the tables and keys of a scenario file, the text of such a file, or its path.

    >>> Scenario({"road": {"cells": 100}, "sweep": {"traffic.vehicles": range(10, 30, 10)}}).points
    [{'traffic.vehicles': 10}, {'traffic.vehicles': 20}]
    """

    # A pickle holds the text and the changes. With its defaults filled in, a scenario would not take a
    # later change of rule or road as the original does.
    _native: _nasch.Scenario
    _folder: str
    _changes: tuple[_Change, ...]

    def __init__(self, source: Source) -> None:
        generators = None
        if isinstance(source, Mapping):
            tables, generators = _split_generators(source)
            self._start(_nasch.Scenario.parse(_toml.document(tables), ""), "")
        elif isinstance(source, str) and _is_text(source):
            self._start(_nasch.Scenario.parse(source, ""), "")
        elif isinstance(source, str | os.PathLike):
            self._start(_nasch.Scenario.load(path(source)), os.path.dirname(path(source)))
        else:
            raise TypeError(f"a scenario is a dict, a text or a path, not {reprlib.repr(source)}")
        if generators is not None:
            self._apply(_UseGenerators(listed(generators)))
        warn(self.warnings)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Scenario":
        """Reads a scenario file. Paths in it are relative to the file."""
        return cls(Path(path))

    @classmethod
    def parse(cls, text: str) -> "Scenario":
        """Reads the text of a scenario. Paths in it are relative to the working folder."""
        return cls(text + "\n")

    @classmethod
    def from_gallery(cls, name: str) -> "Scenario":
        """One of the scenarios that `nasch new` lists."""
        gallery = dict(_nasch.GALLERY)
        if name not in gallery:
            raise InputError(f"the gallery has no {name!r}; use one of: {', '.join(gallery)}")
        return cls(gallery[name])

    def set(self, changes: Mapping[str, Any] | str, /, *value: Any) -> "Scenario":
        """The scenario with some keys changed, as `--set` changes them.

        Write `set("traffic.p", 0.5)`, `set({"traffic.p": 0.5})` or `set({"traffic": {"p": 0.5}})`.
        """
        if isinstance(changes, str) and len(value) == 1:
            changes = {changes: value[0]}
        elif value or not isinstance(changes, Mapping):
            raise TypeError("set() takes a key and its value, or a dict of them")
        tables, generators = _split_generators(changes)
        assignments = []
        for name, entry in tables.items():
            # A whole table would replace the keys that it does not name.
            is_table = isinstance(entry, Mapping) and "." not in name and name.lower() != "detectors"
            keys = {f"{name}.{key}": given for key, given in entry.items()} if is_table else {name: entry}
            assignments += [(key, _toml.value(key, given)) for key, given in keys.items()]
        _refuse_rivals([key.lower() for key, _ in assignments])
        # As in a file, a sweep holds whatever value its key has beside it.
        assignments.sort(key=lambda assignment: assignment[0].lower().startswith("sweep"))
        if generators is None:
            return self._changed(_Set(assignments))
        return self._changed(_Set(assignments), _UseGenerators(listed(generators)))

    def with_generators(self, generators: Generators) -> "Scenario":
        """The scenario with other generators: one, a list, or a dict of your own by their labels."""
        return self._changed(_UseGenerators(listed(generators)))

    def with_all_styles(self) -> "Scenario":
        """The scenario with a sweep over the ways in which a loop draws, as `--all-styles` gives it."""
        return self._changed(_AllStyles())

    @property
    def generators(self) -> list[str]:
        """The labels of the generators under test."""
        return [generator.label() for generator in self._native.generators()]

    @property
    def points(self) -> list[dict[str, int | float | str]]:
        """The swept keys with their values at each sweep point; one empty dict without a sweep."""
        swept = map(self._native.swept, range(self._native.points()))
        return [{key: _toml.read_back(text) for key, text in point} for point in swept]

    @property
    def warnings(self) -> list[str]:
        """What is legal but probably not meant. Each was also given to `warnings.warn`."""
        return self._native.warnings()

    def to_toml(self) -> str:
        """The scenario with every default filled in."""
        return self._native.to_toml()

    def _start(self, native: _nasch.Scenario, folder: str) -> None:
        self._native = native
        self._folder = os.path.abspath(folder)
        self._changes = ()
        self._keep_seed()

    def _apply(self, change: _Change) -> None:
        self._native = change.apply(self._native)
        if isinstance(change, _UseGenerators):
            change = _UseGenerators([_anchored(entry) for entry in change.generators])
            # The earlier ones are gone, and one of them may not be fit for a pickle.
            self._changes = tuple(old for old in self._changes if not isinstance(old, _UseGenerators))
        self._changes += (change,)
        self._keep_seed()

    def _keep_seed(self) -> None:
        if (seed := self._native.picked_seed()) is not None:
            self._changes += (_Set([("run.seed", str(seed))]),)

    def _changed(self, *changes: _Change) -> "Scenario":
        changed = copy.copy(self)
        for change in changes:
            changed._apply(change)
        known = self.warnings
        warn([warning for warning in changed.warnings if warning not in known])
        return changed

    def _own_generators(self) -> list[Generator]:
        """Those in Python."""
        given = [e for use in self._changes if isinstance(use, _UseGenerators) for e in use.generators]
        own = [entry for entry in given if isinstance(entry, Generator) and callable(entry._source)]
        return [generator for generator in own if generator.label in self.generators]

    def __copy__(self) -> "Scenario":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> tuple[str, str, tuple[_Change, ...]]:
        return self._native.text(), self._folder, self._changes

    def __setstate__(self, state: tuple[str, str, tuple[_Change, ...]]) -> None:
        text, self._folder, self._changes = state
        self._native = _nasch.Scenario.parse(text, self._folder)
        for change in self._changes:
            self._native = change.apply(self._native)

    def __repr__(self) -> str:
        return f"nasch.Scenario('''\n{self.to_toml()}''')"


def as_scenario(given: ScenarioLike) -> Scenario:
    return given if isinstance(given, Scenario) else Scenario(given)


def _refuse_rivals(keys: list[str]) -> None:
    """Of two that set the same, the later would win unseen."""
    seen: dict[str, str] = {}
    for key in keys:
        plain = key.removeprefix("sweep.")
        what = key.removesuffix(plain) + ("the fleet" if plain in _FLEET_SIZES else plain)
        if what in seen:
            raise InputError(f"`{seen[what]}` and `{key}` are given together; keep one")
        seen[what] = key


def _anchored(generator: str | Generator) -> str | Generator:
    """A path in a name starts from the working folder, which a `Generator` keeps for a pickle."""
    return Generator(generator) if isinstance(generator, str) and "file(" in generator.lower() else generator


def _is_text(source: str) -> bool:
    """Rather than a path, which may be like `p=0.3/ring.toml`."""
    return not source or "\n" in source or ("=" in source and not source.lower().endswith(".toml"))


def _split_generators(tables: Mapping[str, Any]) -> tuple[dict[str, Any], Generators | None]:
    """Takes out `run.generators` if it has more than names, which is all that a text can hold."""
    rest = {name: dict(table) if isinstance(table, Mapping) else table for name, table in tables.items()}
    for table, key in [(rest, _GENERATORS), (rest.get("run"), "generators")]:
        if isinstance(table, dict) and key in table:
            given = table[key]
            entries = given if isinstance(given, list | tuple) else [given]
            if any(callable(entry) or isinstance(entry, Generator | Mapping) for entry in entries):
                return rest, table.pop(key)
    return rest, None
