"""Checks of plain arguments."""

import numbers
import os
import reprlib
from pathlib import Path

from ._errors import InputError


def whole(name: str, value: object, least: int = 0, most: int = 2**64 - 1) -> int:
    """A whole number in a range. As in a scenario, 1e6 is one."""
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    if isinstance(value, numbers.Integral) or float(value).is_integer():
        number = int(value) if isinstance(value, numbers.Integral) else int(float(value))
        if least <= number <= most:
            return number
    raise InputError(f"{name} is {value}; use a whole number from {least} to {most:,}")


def path(given: str | os.PathLike[str]) -> Path:
    """With `~` for the home folder, as pandas takes it."""
    return Path(os.path.expanduser(given))
