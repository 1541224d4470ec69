"""Nagel–Schreckenberg traffic with any random number generator, and a verdict on whether the
generator changed the result.

>>> import nasch
>>> scenario = nasch.Scenario({"road": {"cells": 1000}, "traffic": {"density": 0.2}})
>>> results = nasch.compare(scenario, generators=["python", "mt19937"])
>>> list(results.verdicts["verdict"])
['equivalent', 'equivalent']

`run` and `compare` simulate a `Scenario`, and a `Simulation` is one run that you step yourself.
`audit` judges a simulator of your own. `battery` and `hunt` examine a `Generator`.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._nasch import VERSION as _VERSION

__version__: str = _VERSION

# The command starts through this file too, and should not wait for NumPy and pandas.
if TYPE_CHECKING:
    from ._api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            api = _import_module("._api", __name__)
            globals().update({public: getattr(api, public) for public in api.__all__}, __all__=api.__all__)
            if name in globals():
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
