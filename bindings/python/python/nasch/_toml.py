"""Python's values as a scenario's text, so that one parser checks both."""

import json
import numbers
import os
import re
import reprlib
from collections.abc import Collection, Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np

from ._errors import InputError

# A scenario file of the largest size holds no more.
_MOST_ELEMENTS = 8_000_000


def document(tables: Mapping[str, Any]) -> str:
    """One line for each key, since an error shows the line that it is on."""
    swept = {key.removeprefix("sweep."): tables[key] for key in tables if str(key).startswith("sweep.")}
    if swept and isinstance(sweep := tables.get("sweep", {}), Mapping) and swept.keys().isdisjoint(sweep):
        others = {key: entry for key, entry in tables.items() if not str(key).startswith("sweep.")}
        tables = {**others, "sweep": {**sweep, **swept}}
    lines = [_entry("", key, entry) for key, entry in tables.items() if not isinstance(entry, Mapping)]
    for name, table in tables.items():
        if isinstance(table, Mapping):
            lines.append(f"[{_key(name)}]")
            lines.extend(_entry(f"{name}.", key, entry) for key, entry in table.items())
    return "\n".join(lines) + "\n"


def value(path: str, given: object) -> str:
    """The value of the key `path`."""
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given[()]
    if isinstance(given, str | os.PathLike):
        return _string(os.fsdecode(given))
    if isinstance(given, bool | np.bool_):
        return "true" if given else "false"
    if isinstance(given, numbers.Integral):
        return str(int(given))
    if isinstance(given, numbers.Rational):
        return _string(str(given))
    if isinstance(given, np.floating):
        # The shortest digits in its own precision: a float32 of 0.1 means 0.1.
        return repr(float(str(given)))
    if isinstance(given, numbers.Real | Decimal):
        return repr(float(given))
    if isinstance(given, Mapping):
        return "{ " + ", ".join(_entry(f"{path}.", key, entry) for key, entry in given.items()) + " }"
    if isinstance(given, Iterable) and not isinstance(given, Set | bytes | bytearray):
        return "[" + ", ".join(value(path, element) for element in _elements(path, given)) + "]"
    fix = "leave the key out" if given is None else "use a number, a text, a list or a dict"
    raise InputError(f"`{path}` cannot be {reprlib.repr(given)}; {fix}")


def _elements(path: str, given: Iterable[object]) -> Iterable[object]:
    if not (isinstance(given, Collection) and len(given) > _MOST_ELEMENTS):
        elements = [element for element, _ in zip(given, range(_MOST_ELEMENTS + 1), strict=False)]
        if len(elements) <= _MOST_ELEMENTS:
            return elements
    raise InputError(f"`{path}` has over {_MOST_ELEMENTS:,} values; give fewer", "over-limit")


def _entry(table: str, key: object, given: object) -> str:
    return f"{_key(key)} = {value(f'{table}{key}', given)}"


def _key(key: object) -> str:
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else _string(str(key))


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def read_back(text: str) -> int | float | str:
    """A swept value, from the text that results have for it."""
    if re.fullmatch(r"-?\d+", text):
        return int(text)
    return float(text) if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]?\d+)?", text) else text
