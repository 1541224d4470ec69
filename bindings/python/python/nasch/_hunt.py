"""The search for a scenario that a generator gets wrong."""

import numbers
import os
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from ._arguments import path, whole
from ._display import svg_html, verdict_html
from ._errors import InputError, warn
from ._generator import GeneratorLike, as_generator
from ._progress import options
from ._scenario import Scenario, ScenarioLike, as_scenario


@dataclass(frozen=True, repr=False)
class Hunt:
    """What a `hunt` came to. Without a find, all but the generator and the explanation is None."""

    generator: str
    explanation: str
    """For people. Its wording may change."""
    scenario: Scenario | None = None
    """A scenario on which `compare` gives the verdict "biased"."""
    difference_pct: float | None = None
    """How far the flow is from the reference's, in per cent of that."""
    p_value: float | None = None
    svg: str | None = field(default=None, compare=False)
    """A plot of the bias against the number of vehicles."""

    @property
    def found(self) -> bool:
        """Whether a scenario was confirmed."""
        return self.scenario is not None

    def write(self, folder: str | os.PathLike[str], *, force: bool = False) -> Path:
        """Writes `found.toml` and `bias-by-vehicles.svg`. Only `force` replaces files of those names."""
        if self.scenario is None or self.svg is None:
            raise InputError("the hunt found nothing, so there is nothing to write; ask `found` first")
        remark = "# The generator is a program's own, which only that program can run.\n"
        toml = (remark if self.scenario._own_generators() else "") + self.scenario.to_toml()
        home = path(folder)
        files = {home / "found.toml": toml, home / "bias-by-vehicles.svg": self.svg}
        for file in files:
            if os.path.lexists(file) and not force:
                raise InputError(f"{file} exists; choose another folder, or use force=True", "folder-in-use")
        home.mkdir(parents=True, exist_ok=True)
        for file, text in files.items():
            file.write_text(text, encoding="utf-8")
        return home

    def __repr__(self) -> str:
        return self.explanation

    def _repr_html_(self) -> str:
        heading = f"{self.generator} {'changes the flow' if self.found else 'was not caught'}"
        plot = "" if self.svg is None else svg_html(self.svg, "The bias against the number of vehicles")
        return verdict_html(heading, self.explanation) + plot


def hunt(
    generator: GeneratorLike,
    budget: float | timedelta = 30,
    *,
    seed: int = 1,
    like: ScenarioLike | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Hunt:
    """Searches for a ring on which a generator gives another flow than the reference does.

    It takes up to `budget` seconds, so what it finds depends on the machine. The rings take their rule,
    update and styles of drawing from the scenario `like`. `threads` and `progress` are as for `run`.
    """
    seconds: object = budget.total_seconds() if isinstance(budget, timedelta) else budget
    if not isinstance(seconds, numbers.Real) or not 0 < float(seconds) < 1e9:
        raise InputError(f"the budget is {budget!r}; give a number of seconds, such as 30")
    generator = as_generator(generator)
    warn(generator._native.warnings())
    model = None if like is None else as_scenario(like)._native
    how = options(threads, progress)
    explanation, find = generator._native.hunt(model, float(seconds), whole("seed", seed), how)
    if find is None:
        return Hunt(generator.label, explanation)
    scenario = Scenario(find["scenario"]).with_generators(generator)
    return Hunt(generator.label, explanation, scenario, find["difference_pct"], find["p_value"], find["svg"])
