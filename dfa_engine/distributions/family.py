"""What the catalogue declares about a family of distributions."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple, NoReturn

import numpy as np
from scipy import special

from dfa_engine.arrays import Amounts, Flags, Floats


class Form(Enum):
    NUMBER = auto()
    LIST = auto()  # numbers along the last axis
    TYPE = auto()  # a probability, or the name of a parameter as text


class Argument(NamedTuple):
    name: str
    help: str
    form: Form = Form.NUMBER


def _undeclared(*_: object) -> NoReturn:
    raise NotImplementedError("The family does not declare this formula.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Family:
    """One entry of the catalogue, whose docstring says how to use it.

    The functions are declared as plain formulas. Those from ``is_valid`` to ``from_score`` are
    given arrays, and may divide by zero.
    """

    name: str
    title: str
    description: str
    arguments: tuple[Argument, ...]
    rule: str
    is_verified: bool = False
    is_valid: Callable[..., Flags]
    quantile: Callable[..., Floats]
    cdf: Callable[..., Floats]
    mean: Callable[..., Floats]
    from_score: Callable[..., Floats] | None = None
    is_discrete: bool = False
    sd: Callable[..., float] = _undeclared
    from_moments: Callable[[float, float], tuple[float, float]] = _undeclared
    limited_moment: Callable[..., Floats] = _undeclared
    survival: Callable[..., Floats] = _undeclared
    in_scipy: Callable[..., tuple[str, tuple[float, ...]]] = _undeclared

    def __post_init__(self) -> None:
        for field in ("is_valid", "quantile", "cdf", "mean", "from_score"):
            if formula := getattr(self, field):
                object.__setattr__(self, field, _on_arrays(formula))

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(argument.name for argument in self.arguments)

    def at_score(self, score: Amounts, *parameters: Amounts | str) -> Floats:
        """The quantile at a standard normal score."""
        if self.from_score:
            return self.from_score(score, *parameters)
        return self.quantile(special.ndtr(score), *parameters)

    def log_density(self, x: Amounts, *parameters: float) -> Floats:
        return self._by_scipy("logpmf" if self.is_discrete else "logpdf", x, parameters)

    def log_survival(self, x: Amounts, *parameters: float) -> Floats:
        return self._by_scipy("logsf", x, parameters)

    def exceeded(self, chance: Amounts, *parameters: float) -> Floats:
        return self._by_scipy("isf", chance, parameters)

    def _by_scipy(self, method: str, x: Amounts, parameters: tuple[float, ...]) -> Floats:
        from scipy import stats  # slow to import, and only a fit needs it

        name, arguments = self.in_scipy(*parameters)
        return np.asarray(getattr(getattr(stats, name), method)(x, *arguments))


def _on_arrays(formula: Callable[..., Any]) -> Callable[..., Any]:
    def evaluate(*given: Amounts | str) -> Any:
        arrays = [each if isinstance(each, str) else np.asarray(each, float) for each in given]
        with np.errstate(all="ignore"):
            return np.asarray(formula(*arrays))[()]

    return evaluate


def stretched(standard: Amounts, scale: Floats) -> Floats:
    """The product. A scale of zero gives zero, even at an infinite end."""
    return scale * standard if np.all(scale) else np.where(scale == 0, 0.0, scale * standard)


def standardised(excess: Floats, scale: Floats) -> Floats:
    """The quotient. A scale of zero puts all the probability at an excess of zero."""
    return np.where(scale == 0, np.where(excess < 0, -np.inf, np.inf), excess / scale)


def is_whole(number: Floats) -> Flags:
    return np.asarray(number == np.floor(number))


def is_chance(number: Floats) -> Flags:
    return (number >= 0) & (number <= 1)


def by_way_of(family: Family, convert: Callable[..., tuple[Amounts, ...]]) -> dict[str, Any]:
    """The formulas of a family that is this one, once its parameters are converted."""
    formulas: dict[str, Any] = {
        "quantile": lambda q, *given: family.quantile(q, *convert(*given)),
        "cdf": lambda x, *given: family.cdf(x, *convert(*given)),
        "mean": lambda *given: family.mean(*convert(*given)),
    }
    if family.from_score:
        formulas["from_score"] = lambda score, *given: family.at_score(score, *convert(*given))
    return formulas
