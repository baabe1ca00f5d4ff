"""DFA for Excel: Monte Carlo Dynamic Financial Analysis for insurers.

The names listed here are the whole public API. Every module below this one may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dfa_engine.errors import InputError, Problem
from dfa_engine.version import __version__

if TYPE_CHECKING:
    from dfa_engine.fits.distribution.command import fit_distribution
    from dfa_engine.fits.equity.command import fit_equity
    from dfa_engine.fits.premium.command import premium
    from dfa_engine.fits.reporting.command import fit_reporting
    from dfa_engine.jobs.analysis import Analysis
    from dfa_engine.jobs.check import Check, check
    from dfa_engine.jobs.new import new
    from dfa_engine.jobs.results import Results
    from dfa_engine.jobs.run import run
    from dfa_engine.jobs.study import study

__all__ = [
    "Analysis",
    "Check",
    "InputError",
    "Problem",
    "Results",
    "__version__",
    "check",
    "fit_distribution",
    "fit_equity",
    "fit_reporting",
    "new",
    "premium",
    "run",
    "study",
]


def __getattr__(name: str) -> Any:
    """Import a job when it is first used, so that ``dfa --help`` need not load numpy.

    Each is in the module of ``jobs`` that has its name.
    """
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name.startswith("fit_") or name == "premium":
        return getattr(import_module(f"dfa_engine.fits.{name.removeprefix('fit_')}.command"), name)
    return getattr(import_module(f"dfa_engine.jobs.{name.lower()}"), name)


def __dir__() -> list[str]:
    return __all__
