"""The add-in's closed forms, declared once for a simulation and for the sheet.

A parameter annotated ``Floats`` takes a range, in which a blank is NaN and text is infinite.
"""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dfa_engine.actuarial import ruin
from dfa_engine.actuarial.equity_returns import SOLVENCY_LEVEL, ReturnModel
from dfa_engine.actuarial.reporting import AsymptoticRate
from dfa_engine.actuarial.standard_formula.aggregation import aggregate
from dfa_engine.actuarial.term_structure import CoxIngersollRoss
from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.registry import EVERY, Function, register
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import Error, Kind, Value
from dfa_engine.distributions.dependence import is_correlation_matrix
from dfa_engine.simulation.measures import Percentile, Sample, TailMean

Formula = Callable[..., float]

_MOST_MONTHS = 600


@dataclass(frozen=True)
class ClosedForm:
    """``helps`` has a line for each of the formula's parameters."""

    formula: Formula
    description: str
    helps: tuple[str, ...]

    @cached_property
    def parameters(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.formula).parameters.values())

    @property
    def fewest(self) -> int:
        return sum(each.default is each.empty for each in self.parameters)

    def __call__(self, *values: Value) -> Value:
        iterations = max(value.numbers.shape[2] for value in values)
        with np.errstate(all="ignore"):
            return Value(np.array([[[self._once(values, i) for i in range(iterations)]]]))

    def _once(self, values: tuple[Value, ...], iteration: int) -> float:
        arguments: list[Any] = []
        for parameter, whole in zip(self.parameters, values, strict=False):
            at = min(iteration, whole.numbers.shape[2] - 1)
            value = whole.select((..., slice(at, at + 1)))
            is_range = parameter.annotation is Floats
            numbers = value.numbers if is_range else to_numbers(value)
            if (errors := numbers[np.isnan(numbers)]).size:
                return float(errors[0])
            if is_range:
                others = np.where(value.is_kind(Kind.BLANK), np.nan, np.inf)
                arguments.append(np.where(value.is_kind(Kind.NUMBER), numbers, others)[..., 0])
            elif numbers.size > 1:
                return Error.VALUE.nan
            elif value.is_kind(Kind.BLANK).all():
                if parameter.default is parameter.empty:
                    return Error.VALUE.nan
                arguments.append(parameter.default)
            else:
                arguments.append(numbers.item())
        try:
            result = self.formula(*arguments)
        except (ValueError, ArithmeticError):
            return Error.NUM.nan
        return Error.NUM.nan if math.isinf(result) else result


CLOSED_FORMS: dict[str, ClosedForm] = {}


def _declared(name: str, description: str, *helps: str) -> Callable[[Formula], Formula]:
    def declare(formula: Formula) -> Formula:
        form = CLOSED_FORMS[name] = ClosedForm(formula, description, helps)
        register(f"Dfa{name}", Function(form, form.fewest, len(helps), EVERY, EVERY))
        return formula

    return declare


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


_LEVEL = "The confidence level, such as 99.5%."
_LOSSES = "The losses, positive when bad. Text and blank cells are left out."
_SHOCK = "The equity return that is beaten with the chance given as level, so -39% is a fall, "
_TERM = ("The confidence level. 99.5% if left out.", "The number of months. 12 if left out.")
_REGIMES = tuple(
    f"The {moment} of a {regime} month's log return."
    for regime in ("volatile", "calm")
    for moment in ("mean", "standard deviation")
)
_CLAIMS = ("The mean of a year's total claims.", "The standard deviation of a year's total claims.")


@_declared(
    "RangeVaR", "The value at risk of a range of losses, as PERCENTILE.INC.", _LOSSES, _LEVEL
)
def _range_var(losses: Floats, level: float) -> float:
    return Percentile(level).value(_sample(losses, level))


@_declared(
    "RangeTVaR",
    "The mean of the highest losses in a range, beyond the level. A loss that straddles the "
    "level counts in part.",
    _LOSSES,
    _LEVEL,
)
def _range_tvar(losses: Floats, level: float) -> float:
    return TailMean(level).value(_sample(losses, level))


def _sample(losses: Floats, level: float) -> Sample:
    sample = Sample(losses[np.isfinite(losses)])
    _require(sample.size > 1 and 0 < level < 1)
    return sample


@_declared(
    "EquityShock",
    _SHOCK + "when monthly log returns are normal.",
    "The mean of a month's log return.",
    "The standard deviation of a month's log return.",
    *_TERM,
)
def _normal_shock(
    mean: float, sd: float, level: float = SOLVENCY_LEVEL, months: float = 12
) -> float:
    return _shock(ReturnModel.normal(mean, sd), level, months)


@_declared(
    "EquityShockMixture",
    _SHOCK + "when each month is volatile or calm by chance.",
    *_REGIMES,
    "The chance that a month is volatile.",
    *_TERM,
)
def _mixture_shock(
    volatile_mean: float,
    volatile_sd: float,
    calm_mean: float,
    calm_sd: float,
    volatile_share: float,
    level: float = SOLVENCY_LEVEL,
    months: float = 12,
) -> float:
    model = ReturnModel.mixture(volatile_mean, volatile_sd, calm_mean, calm_sd, volatile_share)
    return _shock(model, level, months)


@_declared(
    "EquityShockRegimes",
    _SHOCK + "when the market switches between two regimes, starting from their long-run shares.",
    *_REGIMES,
    "The chance that a volatile month is followed by a calm one.",
    "The chance that a calm month is followed by a volatile one.",
    *_TERM,
)
def _regime_shock(
    volatile_mean: float,
    volatile_sd: float,
    calm_mean: float,
    calm_sd: float,
    to_calm: float,
    to_volatile: float,
    level: float = SOLVENCY_LEVEL,
    months: float = 12,
) -> float:
    model = ReturnModel(volatile_mean, volatile_sd, calm_mean, calm_sd, to_calm, to_volatile)
    return _shock(model, level, months)


def _shock(model: ReturnModel, level: float, months: float) -> float:
    _require(0 < level < 1 and 1 <= months <= _MOST_MONTHS and months == int(months))
    return model.shock(level, int(months))


@_declared(
    "CirYield",
    "The continuously compounded zero-coupon yield in the Cox-Ingersoll-Ross model.",
    "Today's short rate.",
    "The bond's maturity in years.",
    "The yearly speed at which the rate is pulled towards its mean.",
    "The long-run mean of the short rate.",
    "The yearly volatility, which multiplies the square root of the rate.",
)
def _cir_yield(rate: float, maturity: float, speed: float, mean: float, volatility: float) -> float:
    _require(speed > 0 and min(rate, maturity, mean, volatility) >= 0)
    return float(CoxIngersollRoss(speed, mean, volatility).zero_yield(np.array(rate), maturity))


@_declared(
    "LundbergCapital",
    "The capital at which Lundberg's bound on ever being ruined is the given probability, "
    "when a year's total claims are normal.",
    *_CLAIMS,
    "A year's premium, net of expenses. It must be above the mean claims.",
    "The probability of ever being ruined, such as 0.5%.",
)
def _lundberg_capital(mean: float, sd: float, premium: float, ruin_probability: float) -> float:
    return ruin.lundberg_capital(ruin.adjustment_coefficient(mean, sd, premium), ruin_probability)


_declared(
    "SafetyLoading",
    "The loading, as a share of the mean claims, that gives a probability of ruin in one "
    "year, when the total claims are normal.",
    *_CLAIMS,
    "The probability of ruin in the year, such as 0.5%.",
    "The opening capital. 0 if left out.",
)(ruin.safety_loading)


@_declared(
    "UnreportedShare",
    "The mean share of a catastrophe's loss that is still unreported some weeks after it.",
    "The weeks since the event.",
    "The weekly reporting rate: alpha, or gamma in the asymptotic model.",
    "The asymptotic model's speed of approach to that rate. The rate is constant if it is "
    "left out.",
)
def _unreported_share(weeks: float, rate: float, beta: float = math.inf) -> float:
    _require(weeks >= 0 and rate >= 0 and beta > 0)
    return float(AsymptoticRate(volatility=0, gamma=rate, beta=beta).expected(np.array(weeks)))


@_declared(
    "ScrAggregate",
    "Capital charges added up under a correlation matrix, as in the standard formula.",
    "A row or column of charges, each 0 or more.",
    "Their correlation matrix, in the same order. One triangle may be left blank.",
)
def _scr_aggregate(charges: Floats, correlations: Floats) -> float:
    if 1 not in charges.shape or correlations.shape != (charges.size, charges.size):
        return Error.VALUE.nan
    matrix = np.where(np.isnan(correlations), correlations.T, correlations)
    if not (np.isfinite(charges).all() and np.isfinite(matrix).all()):
        return Error.VALUE.nan
    is_shaped = np.allclose(matrix, matrix.T, rtol=0) and np.allclose(matrix.diagonal(), 1, rtol=0)
    _require(charges.min() >= 0 and is_shaped and is_correlation_matrix(matrix))
    return aggregate(charges.ravel(), matrix)
