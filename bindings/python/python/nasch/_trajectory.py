"""The audit of one lane's history."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _nasch
from ._arguments import path
from ._display import verdict_html
from ._errors import InputError, warn
from ._progress import Options
from ._scenario import Scenario

Rows: TypeAlias = ArrayLike | Iterable[str] | Iterable[Iterable[object]] | os.PathLike[str]

_EMPTY = -1
_TOP_SPEED = 255
# As NumPy prints a masked entry, and pandas a missing one.
_MISSING = ("--", "<NA>")
_NO_FRAME = "dicts are not read as rows; pass pandas.DataFrame(rows)"


@dataclass(frozen=True, repr=False)
class TrajectoryAudit:
    """Whether the scenario could have produced the rows."""

    verdict: str
    """Either "consistent" or "inconsistent"."""
    mistake: str | None
    """The known mistake that explains them, such as "gap-too-long", if just one does."""
    explanation: str
    """For people. Its wording may change."""
    details: dict[str, Any]
    """All that `nasch audit --trajectory --json` prints."""

    def __repr__(self) -> str:
        return self.explanation

    def _repr_html_(self) -> str:
        return verdict_html(f"The rows are {self.verdict} with the scenario", self.explanation)


def audit_rows(scenario: Scenario, rows: Rows, how: Options) -> TrajectoryAudit:
    if isinstance(rows, os.PathLike) or (isinstance(rows, str) and "\n" not in rows):
        rows = path(rows)
    if isinstance(rows, os.PathLike) and Path(rows).suffix.lower() == ".npy":
        try:
            rows = np.load(rows)
        except (OSError, ValueError, EOFError) as error:
            raise InputError(f"cannot read {rows}: {error}; give a file that numpy.save wrote") from error
    source = rows if isinstance(rows, os.PathLike) else _text(rows)
    explanation, printed = _nasch.audit_trajectory(scenario._native, source, how)
    details = json.loads(printed)
    warn(details["notes"])
    return TrajectoryAudit(details["verdict"], details["mistake"], explanation, details)


def _text(rows: Any) -> bytes:
    """As a program would print them. The library finds what is wrong with them."""
    if isinstance(rows, str | bytes):
        return rows.encode() if isinstance(rows, str) else rows
    # A data frame, known without importing pandas.
    if hasattr(rows, "columns") and hasattr(rows, "to_csv"):
        if {"position", "speed"} & set(rows.columns):
            return _text(rows.to_csv(index=any(rows.index.names)))
        if "flow" in rows.columns:
            raise InputError(
                "a table of flows belongs to the command; save it for `nasch audit --flows FILE`"
            )
        rows = rows.to_numpy()
    if isinstance(rows, np.ndarray) and rows.dtype.kind in "biuf":
        if rows.ndim != 2:
            raise InputError(
                f"the rows have the shape {rows.shape}; give one lane, with a row for each step and a "
                "column for each cell"
            )
        if rows.dtype.kind == "u" and (rows == np.iinfo(rows.dtype).max).any():
            raise InputError(f"rows of {rows.dtype} cannot hold the -1 of an empty cell; use a signed type")
        speeds = np.ma.filled(np.ma.asarray(rows, np.float32 if rows.itemsize < 4 else np.float64), _EMPTY)
        return b"".join(map(_lines, np.array_split(speeds, 1 + speeds.size // 1_000_000)))
    if isinstance(rows, Mapping):
        raise InputError(_NO_FRAME)
    if not isinstance(rows, Iterable):
        raise TypeError(f"an audit takes a function or rows, not this {type(rows).__name__}")
    return "".join(f"{_line(row)}\n" for row in rows).encode()


def _lines(speeds: NDArray[np.floating[Any]]) -> bytes:
    """By a table, which is many times as fast as formatting each number."""
    known = np.where(np.isnan(speeds), _EMPTY, speeds)
    if not known.size or not np.array_equal(known, np.clip(known.round(), _EMPTY, _TOP_SPEED)):
        return _text(speeds.tolist())
    # Without the commas, a row with no -1 could be read as one letter a cell.
    words = np.array([f"{speed:>3},".encode() for speed in range(_EMPTY, _TOP_SPEED + 1)])
    letters = np.ascontiguousarray(words[known.astype(np.intp) - _EMPTY]).view(np.uint8)
    letters[:, -1] = ord("\n")
    return letters.tobytes()


def _line(row: object) -> str:
    if isinstance(row, str):
        return row.rstrip("\r\n")
    if isinstance(row, Mapping):
        raise InputError(_NO_FRAME)
    if not isinstance(row, Iterable):
        raise InputError(f"a row is {row!r}; give a row for each step, with an entry for each cell")
    return ",".join(str(_EMPTY) if word in _MISSING else word for word in map(str, row))
