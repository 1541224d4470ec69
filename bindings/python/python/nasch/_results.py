"""A finished study."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from . import _nasch, _toml
from ._arguments import path
from ._display import frame
from ._errors import warn
from ._scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Finding:
    """The verdict on one generator, with its most telling metric and sweep point."""

    generator: str
    verdict: str
    """One of "equivalent", "inconclusive", "biased" and "exhausted"."""
    metric: str
    point: dict[str, int | float | str]
    difference_pct: float | None
    p_adjusted: float | None
    explanation: str
    """For people. Its wording may change."""


class Results:
    """The runs of a study, and the verdicts if it was a comparison or an audit.

    Each frame has the columns and values of the CSV file of its name. It is empty if the study has no
    such file.
    """

    def __init__(self, scenario: Scenario, native: _nasch.Results) -> None:
        self.scenario = scenario
        self._native = native

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """The metrics of each generator, sweep point and replication."""
        return self._frame("runs")

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """Each metric over the replications, with its 95% interval and any exact value."""
        return self._frame("summary")

    @cached_property
    def comparison(self) -> "pd.DataFrame":
        """Each metric against the reference's."""
        return self._frame("comparison")

    @cached_property
    def verdicts(self) -> "pd.DataFrame":
        """One row for each generator."""
        return self._frame("verdicts")

    @cached_property
    def detectors(self) -> "pd.DataFrame":
        """The readings of the scenario's `detectors`."""
        return self._frame("detectors")

    @cached_property
    def histograms(self) -> "pd.DataFrame":
        """The counts that `run.histograms` asks for."""
        return self._frame("histograms")

    @cached_property
    def series(self) -> "pd.DataFrame":
        """The metrics in each interval of `run.series`."""
        return self._frame("series")

    def _frame(self, name: str) -> "pd.DataFrame":
        return frame(self._native.csv(f"{name}.csv"))

    @property
    def findings(self) -> list[Finding]:
        """The verdicts with their explanations, in the order of the generators."""
        return [
            Finding(**{**found, "point": {key: _toml.read_back(text) for key, text in found["point"]}})
            for found in self._native.findings()
        ]

    @cached_property
    def headline(self) -> str:
        """The answer in one sentence. Its wording may change."""
        return self._native.headline()

    @cached_property
    def svg(self) -> str | None:
        """The report's first plot, if it has any."""
        return self._native.to_svg()

    @property
    def warnings(self) -> list[str]:
        """What the runs give cause to doubt. Each was also given to `warnings.warn`."""
        return self._native.warnings

    def write(self, folder: str | os.PathLike[str], *, force: bool = False) -> Path:
        """Writes the folder that the program would, with the CSV files and `report.html`, and returns it.

        A folder that holds the results of another scenario is refused without `force`. If these runs
        cannot be repeated, as with your own generator, so is one that holds any results.
        """
        warn(self._native.write(path(folder), bool(force)))
        return path(folder)

    def __reduce__(self) -> NoReturn:
        raise TypeError("results cannot be pickled; pickle their frames or findings, or write() their folder")

    def __repr__(self) -> str:
        lines = [f"{found.generator}: {found.verdict}. {found.explanation}" for found in self.findings]
        return "\n".join([self.headline, *lines])

    def _repr_html_(self) -> str:
        return self._native.to_html()
