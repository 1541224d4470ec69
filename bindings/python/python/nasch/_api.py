"""All that the package offers."""

from ._audit import audit
from ._battery import Battery, battery
from ._errors import Error, InputError, NaschWarning, RunError
from ._generator import Generator, Stream
from ._hunt import Hunt, hunt
from ._results import Finding, Results
from ._scenario import Scenario
from ._simulation import Simulation
from ._study import compare, run
from ._trajectory import TrajectoryAudit

__all__ = [
    "Battery",
    "Error",
    "Finding",
    "Generator",
    "Hunt",
    "InputError",
    "NaschWarning",
    "Results",
    "RunError",
    "Scenario",
    "Simulation",
    "Stream",
    "TrajectoryAudit",
    "audit",
    "battery",
    "compare",
    "hunt",
    "run",
]
