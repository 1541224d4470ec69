"""How long work is done, and what shows its progress."""

import contextlib
import html
import shutil
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from ._arguments import whole

# Work that is over by then shows nothing.
_DELAY_SECONDS = 0.5
_INTERVAL_SECONDS = 0.2
_BAR_WIDTH = 30


class Meter:
    """Shows progress a few times a second, and leaves nothing behind."""

    def __init__(self) -> None:
        self._due = _DELAY_SECONDS

    def update(self, seconds: float, share: float | None, stage: str) -> None:
        if seconds < self._due:
            return
        self._due = seconds + _INTERVAL_SECONDS
        share = None if share is None else min(share, 1.0)
        text = f"{_duration(seconds)} gone"
        if share:
            text = f"{share:4.0%}  {text}, {_duration(seconds * (1 - share) / share)} left"
        self._show(share, f"{text}: {stage}" if stage else text)

    def _show(self, share: float | None, text: str) -> None:
        raise NotImplementedError

    def close(self) -> None:
        raise NotImplementedError


class _TerminalMeter(Meter):
    _width = 0

    def _show(self, share: float | None, text: str) -> None:
        bar = "" if share is None else f"[{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}] "
        # A line that wraps cannot be written over.
        line = f"{bar}{text}".ljust(self._width)[: shutil.get_terminal_size().columns - 1]
        self._width = len(line)
        _say(f"\r{line}")

    def close(self) -> None:
        if self._width:
            _say(f"\r{' ' * self._width}\r")


class _NotebookMeter(Meter):
    _handle: Any = None

    def _show(self, share: float | None, text: str) -> None:
        value = "" if share is None else f' value="{share:.3f}"'
        self._put({"text/plain": text, "text/html": f"<progress{value}></progress> {html.escape(text)}"})

    def close(self) -> None:
        if self._handle is not None:
            self._put({"text/plain": "", "text/html": ""})

    def _put(self, data: dict[str, str]) -> None:
        if self._handle is None:
            self._handle = import_module("IPython.display").display(data, raw=True, display_id=True)
        else:
            self._handle.update(data, raw=True)


def _say(text: str) -> None:
    """A terminal that has gone must not cost the work."""
    with contextlib.suppress(OSError, ValueError):
        print(text, end="", file=sys.stderr, flush=True)


def _duration(seconds: float) -> str:
    for unit, length in [("d", 86_400), ("h", 3600), ("min", 60)]:
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.0f} s"


def _is_notebook() -> bool:
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", None)
    return get_shell is not None and hasattr(get_shell(), "kernel")


def _is_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


class Options(NamedTuple):
    """What the native module is told with any long work."""

    threads: int
    meter: Callable[[], Meter] | None


def options(threads: int | None, progress: bool | None) -> Options:
    count = 0 if threads is None else whole("threads", threads, 1, 4096)
    if progress is not None and not progress:
        return Options(count, None)
    if _is_notebook():
        return Options(count, _NotebookMeter)
    return Options(count, _TerminalMeter if progress or _is_terminal() else None)
