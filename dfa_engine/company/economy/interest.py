"""The short rate and the yield curve."""

from collections.abc import Iterator
from enum import StrEnum

from dfa_engine.actuarial.term_structure import AffineModel, CoxIngersollRoss, Vasicek
from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Assumptions, Fault, Number, Rate, When, assumption


class RateModel(StrEnum):
    CIR = "CIR"
    VASICEK = "Vasicek"


class RateTiming(StrEnum):
    OPENING = "Opening rate"
    CLOSING = "Closing rate"


_OWN_CURVE = When("own_curve")


class InterestRates(Assumptions):
    model: RateModel = assumption(
        "Short rate model",
        "Both pull the rate towards a long-run level. Only Vasicek lets it fall below zero.",
        default=RateModel.CIR,
    )
    opening: Rate = assumption(
        "Opening short rate", "Today's risk-free interest rate on cash.", ge=-0.1, le=0.5
    )
    mean: Rate = assumption(
        "Long-run short rate", "The level that the short rate is pulled towards.", ge=-0.1, le=0.5
    )
    speed: Number = assumption(
        "Short rate reversion speed",
        "How fast it is pulled there: 0.2 closes about a fifth of the gap in a year.",
        ge=0.001,
        le=10,
    )
    cir_volatility: Number = assumption(
        "CIR volatility",
        "Times the square root of the short rate, this gives the rate's yearly standard deviation.",
        when=When("model", RateModel.CIR),
        ge=0,
        le=1,
    )
    vasicek_volatility: Rate = assumption(
        "Vasicek volatility",
        "The short rate's yearly standard deviation.",
        when=When("model", RateModel.VASICEK),
        ge=0,
        le=0.1,
    )
    own_curve: bool = assumption(
        "Yield curve has its own parameters",
        "No prices bonds with the short rate's parameters. Yes allows for a term premium.",
        default=False,
    )
    curve_mean: Rate = assumption(
        "Yield curve long-run rate",
        "As the long-run short rate, for pricing bonds.",
        when=_OWN_CURVE,
        ge=-0.1,
        le=0.5,
    )
    curve_speed: Number = assumption(
        "Yield curve reversion speed",
        "As the short rate's speed, for pricing bonds.",
        when=_OWN_CURVE,
        ge=0.001,
        le=10,
    )
    curve_volatility: Number = assumption(
        "Yield curve volatility",
        "As the CIR or Vasicek volatility, but as a plain number, for pricing bonds.",
        when=_OWN_CURVE,
        ge=0,
        le=1,
    )
    timing: RateTiming = assumption(
        "Short rate that applies to a step",
        "Opening rate follows it through the step. With Closing rate, everything happens at "
        "the step's end.",
        default=RateTiming.OPENING,
    )
    euler: bool = assumption(
        "Short rate moves by Euler steps",
        "Yes is the source papers' approximation. No keeps the exact mean and variance.",
        default=False,
    )

    def faults(self) -> Iterator[Fault]:
        for field in ("opening", "mean", *["curve_mean"] * self.own_curve):
            if self.model is RateModel.CIR and getattr(self, field) < 0:
                yield Fault(self, field, text="but CIR rates cannot be negative. Choose Vasicek.")

    @property
    def curve(self) -> AffineModel:
        """The model that prices bonds."""
        if self.own_curve:
            return type(self.process)(self.curve_speed, self.curve_mean, self.curve_volatility)
        return self.process

    def advance(self, rate: Floats, years: float, score: Floats) -> Floats:
        step = self.process.euler_step if self.euler else self.process.step
        return step(rate, years, score)

    @property
    def process(self) -> AffineModel:
        if self.model is RateModel.VASICEK:
            return Vasicek(self.speed, self.mean, self.vasicek_volatility)
        return CoxIngersollRoss(self.speed, self.mean, self.cir_volatility)
