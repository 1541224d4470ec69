"""Exceptions and warnings."""

import inspect
import os
import warnings
from collections.abc import Iterable


class Error(Exception):
    """Why something could not be done. The text names the cause and the fix.

    `kind` tells errors apart: "invalid", "failed", "over-limit", "out-of-numbers", "folder-in-use",
    "damaged-store", "not-repeatable" or "snapshot".
    """

    __module__ = "nasch"
    kind = "failed"

    def __init__(self, message: str, kind: str | None = None) -> None:
        super().__init__(message)
        if kind is not None:
            self.kind = kind


class InputError(Error, ValueError):
    """What was asked for is wrong."""

    __module__ = "nasch"
    kind = "invalid"


class RunError(Error, RuntimeError):
    """Something went wrong during the work."""

    __module__ = "nasch"


class NaschWarning(UserWarning):
    """What is legal but probably not meant, or gives cause to doubt a result."""

    __module__ = "nasch"


def warn(sentences: Iterable[str]) -> None:
    """Warns at the line that called into the package."""
    package = os.path.dirname(__file__)
    frame = inspect.currentframe()
    level = 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame = frame.f_back
        level += 1
    for sentence in sentences:
        warnings.warn(sentence, NaschWarning, stacklevel=level)
