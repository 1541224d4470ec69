"""`run` and `compare`."""

from ._errors import warn
from ._generator import Generators
from ._progress import Options, options
from ._results import Results
from ._scenario import ScenarioLike, as_scenario


def run(
    scenario: ScenarioLike,
    generators: Generators | None = None,
    *,
    threads: int | None = None,
    progress: bool | None = None,
) -> Results:
    """Simulates every generator, sweep point and replication of a scenario.

    `generators` replace the scenario's; see `Generator` for what each may be. `threads` is by default
    one for each core, and changes no result. `progress` is by default shown in a terminal or a notebook.
    """
    return _study(scenario, generators, options(threads, progress), compares=False)


def compare(
    scenario: ScenarioLike,
    generators: Generators | None = None,
    *,
    threads: int | None = None,
    progress: bool | None = None,
) -> Results:
    """As `run`, with the reference generator too, and a verdict on each generator."""
    return _study(scenario, generators, options(threads, progress), compares=True)


def _study(given: ScenarioLike, generators: Generators | None, how: Options, *, compares: bool) -> Results:
    scenario = as_scenario(given)
    if generators is not None:
        scenario = scenario.with_generators(generators)
    results = Results(scenario, scenario._native.study(compares, how))
    warn(results.warnings)
    return results
