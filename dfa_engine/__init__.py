"""DFA for Excel: Monte Carlo Dynamic Financial Analysis for insurers.

The names that are imported here are the whole public API. Every module below this one may change.
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from dfa_engine.errors import ClusterError as ClusterError
from dfa_engine.errors import InputError as InputError
from dfa_engine.errors import Problem as Problem
from dfa_engine.errors import SaveError as SaveError
from dfa_engine.version import __version__ as __version__

if TYPE_CHECKING:
    from dfa_engine.api.check import check as check
    from dfa_engine.api.results import Results as Results
    from dfa_engine.api.run import run as run
    from dfa_engine.api.study import study as study
    from dfa_engine.examples.catalogue import new as new
    from dfa_engine.fits.catastrophes.command import fit_catastrophes as fit_catastrophes
    from dfa_engine.fits.curve.command import fit_curve as fit_curve
    from dfa_engine.fits.distribution.command import fit_distribution as fit_distribution
    from dfa_engine.fits.equity.command import fit_equity as fit_equity
    from dfa_engine.fits.premium.command import premium as premium
    from dfa_engine.fits.reporting.command import fit_reporting as fit_reporting
    from dfa_engine.fits.triangle.command import fit_triangle as fit_triangle
    from dfa_engine.runs.analysis import Analysis as Analysis
    from dfa_engine.runs.analysis import Check as Check

_AT_ONCE = ("ClusterError", "InputError", "Problem", "SaveError", "__version__")
_BESIDE_THE_COMMANDS = (
    "dfa_engine.api.results:Results",
    "dfa_engine.examples.catalogue:new",
    "dfa_engine.runs.analysis:Analysis",
    "dfa_engine.runs.analysis:Check",
)


def __getattr__(name: str) -> Any:
    """Import each when it is first used, so that ``dfa --help`` need not load numpy."""
    if name == "__all__":
        return __dir__()
    if name not in _places():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return resolve_name(_places()[name])


def __dir__() -> list[str]:
    return sorted([*_AT_ONCE, *_places()])


def _places() -> dict[str, str]:
    from dfa_engine.api.commands import COMMANDS

    places = (*_BESIDE_THE_COMMANDS, *(command.function for command in COMMANDS))
    return {place.partition(":")[2]: place for place in places}
