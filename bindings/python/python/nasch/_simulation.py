"""One run that the caller holds."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _nasch
from ._arguments import whole
from ._errors import InputError
from ._generator import GeneratorLike
from ._progress import options
from ._scenario import Scenario, ScenarioLike, as_scenario

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ["vehicle", "type", "lane", "position", "speed", "gap", "length", "vmax", "p"]


class Simulation:
    """One run of a scenario, to step through, look at and pickle.

    It starts before the warm-up. In whatever pieces it is stepped, it gives the numbers of its row in
    `Results.runs`. `point` and `replication` count from 0. `generator` is by default the scenario's
    first; it may be the label of another of them, or anything that `Generator` takes.

    The arrays are copies, with one entry for each vehicle on the road, in the order of their numbers.

    >>> simulation = Simulation({"road": {"cells": 20}, "traffic": {"positions": [0, 2], "p": 0}})
    >>> simulation.step(2)
    >>> simulation.positions.tolist(), simulation.speeds.tolist()
    ([2, 5], [1, 2])
    """

    def __init__(
        self,
        scenario: ScenarioLike,
        generator: GeneratorLike | None = None,
        *,
        point: int = 0,
        replication: int = 0,
        progress: bool | None = None,
    ) -> None:
        scenario = as_scenario(scenario)
        index = 0
        # Its label there enters its seeds.
        generator = next(
            (own.label for own in scenario._own_generators() if own._source is generator), generator
        )
        if isinstance(generator, str) and generator in scenario.generators:
            index = scenario.generators.index(generator)
        elif generator is not None:
            scenario = scenario.with_generators([generator])
        run = (index, whole("point", point), whole("replication", replication))
        self._scenario = scenario
        self._progress = progress
        self._native = _nasch.Simulation(
            scenario._native, run, bool(scenario._own_generators()), options(1, progress)
        )

    def step(self, steps: int = 1) -> None:
        """Takes so many steps. All after the warm-up are measured, also those beyond `run.steps`.

        After Ctrl-C it stands at `steps_taken`, and can go on.
        """
        self._native.step(whole("steps", steps))

    def space_time(
        self, steps: int, *, lane: int | None = 0, cells: range | None = None, bodies: bool = False
    ) -> NDArray[np.int16]:
        """Takes so many steps, and gives the road after each: a row for a step, and a column for a cell.

        A vehicle's speed stands in its front cell, and with `bodies` in all its cells. The rest is -1.
        `cells` is a part of the road, such as `range(200, 300)`. With `lane=None` the axes are step, lane
        and cell.
        """
        steps = whole("steps", steps)
        length = self._native.cells
        window = range(length) if cells is None else cells
        if not isinstance(window, range) or window.step != 1 or not 0 <= window.start < window.stop <= length:
            raise InputError(
                f"cells is {cells!r}; use a range of the road's cells, within range(0, {length})"
            )
        if lane is not None:
            lane = whole("lane", lane, most=self._native.lanes - 1)
        speeds = self._native.space_time(steps, lane, (window.start, window.stop), bool(bodies))
        shape = (steps, self._native.lanes, len(window)) if lane is None else (steps, len(window))
        return np.frombuffer(speeds, np.int16).reshape(shape)

    def halt(self, vehicle: int) -> None:
        """Stops the vehicle of that number where it is. It drives on by the rule.

        The run is saved and restored for that, so your own generator draws all its numbers again, and
        `os` is refused.
        """
        self._native.halt(whole("vehicle", vehicle))

    @property
    def scenario(self) -> Scenario:
        """The scenario that it is a run of."""
        return self._scenario

    @property
    def steps_taken(self) -> int:
        """The steps so far, warm-up included."""
        return self._native.steps_taken()

    @property
    def steps_left(self) -> int:
        """The steps that remain of the scenario's `run.warmup` and `run.steps`."""
        return self._native.steps_left()

    @property
    def positions(self) -> NDArray[np.int64]:
        """The cell of each vehicle's front."""
        return self._column("position")

    @property
    def speeds(self) -> NDArray[np.int64]:
        """The cells that each moved in the last step, or its speed at the start or at entry."""
        return self._column("speed")

    @property
    def gaps(self) -> NDArray[np.int64]:
        """The empty cells up to the vehicle ahead; -1 at the head of an open road."""
        return self._column("gap")

    @property
    def lanes(self) -> NDArray[np.int64]:
        """The lane of each. Lane 0 is the right one."""
        return self._column("lane")

    @property
    def numbers(self) -> NDArray[np.int64]:
        """From 0: first the vehicles of the start, by position, and then those that entered."""
        return self._column("vehicle")

    @property
    def vehicles(self) -> "pd.DataFrame":
        """A row for each vehicle: its number, type, lane, position, speed, gap, length, vmax and p.

        The type is its place in `traffic.types`, from 0.
        """
        import pandas as pd

        columns = zip(_COLUMNS, self._native.columns(_COLUMNS), strict=True)
        return pd.DataFrame(
            {name: np.frombuffer(data, "f8" if name == "p" else "i8") for name, data in columns}
        )

    @property
    def metrics(self) -> dict[str, float | None]:
        """Over the measured steps so far. One that is undefined is None, as the flow is in the warm-up."""
        return dict(self._native.metrics())

    def histogram(self, name: str) -> dict[int, int]:
        """The count of each value so far, for one of the scenario's `run.histograms`."""
        counts = self._native.histogram(name)
        if counts is None:
            raise InputError(f"this run has no histogram {name!r}; list it in run.histograms")
        return counts

    def _column(self, name: str) -> NDArray[np.int64]:
        return np.frombuffer(self._native.columns([name])[0], np.int64)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_native": self._native.snapshot()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        scenario = self._scenario
        how = options(1, self._progress)
        self._native = _nasch.Simulation.restore(
            scenario._native, state["_native"], bool(scenario._own_generators()), how
        )

    def __repr__(self) -> str:
        return f"<nasch.Simulation after {self.steps_taken} steps>"
