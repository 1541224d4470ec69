"""A verdict on the user's own simulator."""

import functools
import inspect
import math
import numbers
import reprlib
import time
from collections.abc import Callable
from typing import SupportsFloat, overload

import numpy as np

from . import _nasch, _toml
from ._errors import InputError, warn
from ._progress import Options, options
from ._results import Results
from ._scenario import Scenario, ScenarioLike, as_scenario
from ._trajectory import Rows, TrajectoryAudit, audit_rows

_REAL_PLACEHOLDERS = ("p", "density")
_OF_THE_ROAD = (["cells"], ["vehicles", "density"], ["vmax"], ["p"], ["warmup"], ["steps"])


@overload
def audit(
    scenario: ScenarioLike,
    subject: Callable[..., SupportsFloat],
    *,
    threads: int | None = None,
    progress: bool | None = None,
) -> Results: ...
@overload
def audit(
    scenario: ScenarioLike, subject: Rows, *, threads: int | None = None, progress: bool | None = None
) -> TrajectoryAudit: ...
def audit(
    scenario: ScenarioLike,
    subject: Callable[..., SupportsFloat] | Rows,
    *,
    threads: int | None = None,
    progress: bool | None = None,
) -> Results | TrajectoryAudit:
    """Judges a simulator that is meant to run this scenario, from its flows or from its rows.

    A function is called once for each sweep point and replication, in turn and on this thread, and
    returns its flow. Its parameters name what it is told: `cells`, `vehicles`, `density`, `vmax`, `p`,
    `warmup`, `steps`, `seed`, and the last part of any swept key. The results are those of `compare`,
    with "program" as the generator.

    Rows are one lane's history: a row for each step, with each vehicle's speed in the cell that it has
    just reached, and -1, None or NaN elsewhere. They may also be a frame with the columns `step`,
    `vehicle`, `position` and `speed`, or a text or file that `nasch audit --trajectory` reads.

    `threads` and `progress` are as for `run`.
    """
    how = options(threads, progress)
    if callable(subject):
        return _audit_function(as_scenario(scenario), subject, how)
    return audit_rows(as_scenario(scenario), subject, how)


def _audit_function(scenario: Scenario, function: Callable[..., object], how: Options) -> Results:
    signature = inspect.signature(function)
    names = _placeholders(scenario, function, signature)
    native = _nasch.Audit(scenario._native, names)
    warned = native.warnings()
    warn(warned + _guesses(signature, names))
    calls = native.calls()
    flows: list[float] = []
    meter = None if how.meter is None else how.meter()
    begun = time.monotonic()
    try:
        for texts in calls:
            flows.append(_flow(function, signature, dict(map(_argument, names, texts))))
            if meter is not None:
                meter.update(time.monotonic() - begun, len(flows) / len(calls), "your function")
    finally:
        if meter is not None:
            meter.close()
    results = Results(scenario, native.judge(flows, how))
    warn([warning for warning in results.warnings if warning not in warned])
    return results


def _placeholders(scenario: Scenario, function: object, signature: inspect.Signature) -> list[str]:
    """Those that the function names; with `**kwargs`, also all others that have a value."""
    offered = _nasch.Audit.placeholders(scenario._native)
    # What the user has fixed stays so.
    fixed = function.keywords if isinstance(function, functools.partial) else {}
    known = [name for name in offered if name.isidentifier() and name not in fixed]
    names = []
    for name, parameter in signature.parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            names += [other for other in known if other not in names and _has_value(scenario, other)]
        elif parameter.kind is parameter.VAR_POSITIONAL:
            continue
        elif name in known:
            names.append(name)
        elif parameter.default is parameter.empty:
            raise InputError(
                f"the function takes `{name}`, which is no placeholder; give it a default, or use one of: "
                + ", ".join(known)
            )
    return names


def _guesses(signature: inspect.Signature, names: list[str]) -> list[str]:
    """A `p_slow=0.3` is no placeholder, so the function may well simulate another road."""
    parameters = signature.parameters.items()
    kept = [
        name for name, given in parameters if name not in names and isinstance(given.default, numbers.Real)
    ]
    untold = [" or ".join(ways) for ways in _OF_THE_ROAD if not set(ways) & {*signature.parameters, *names}]
    if not kept or not untold:
        return []
    return [
        f"the function keeps its defaults for {', '.join(kept)}, and is not told {', '.join(untold)}; "
        "if those are meant, give the parameters these names"
    ]


def _has_value(scenario: Scenario, name: str) -> bool:
    try:
        _nasch.Audit(scenario._native, [name])
    except InputError:
        return False
    return True


def _argument(name: str, text: str) -> tuple[str, object]:
    return name, float(text) if name in _REAL_PLACEHOLDERS else _toml.read_back(text)


def _flow(
    function: Callable[..., object], signature: inspect.Signature, arguments: dict[str, object]
) -> float:
    keywords = dict(arguments)
    by_position = [
        keywords.pop(name, parameter.default)
        for name, parameter in signature.parameters.items()
        if parameter.kind is parameter.POSITIONAL_ONLY
    ]
    flow = function(*by_position, **keywords)
    if isinstance(flow, np.ndarray) and flow.ndim == 0:
        flow = flow[()]
    if isinstance(flow, bool) or not isinstance(flow, numbers.Real) or not 0 <= float(flow) < math.inf:
        call = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
        raise InputError(
            f"the function gave {reprlib.repr(flow)} for ({call}), which is no flow; return one number: the "
            "cells moved, over steps × cells × lanes"
        )
    # As a double, a single's 0.48 would seem to have sixteen digits.
    return abs(float(str(flow) if isinstance(flow, np.floating) else flow))
