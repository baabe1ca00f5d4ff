"""The short rate and the yield curve."""

from collections.abc import Iterator
from enum import StrEnum

from dfa_engine.actuarial.term_structure import AffineModel, CoxIngersollRoss, HullWhite, Vasicek
from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Assumptions, Fault, Number, Rate, When, assumption
from dfa_engine.company.economy.curve_table import CURVE_NAME, CurveTable
from dfa_engine.company.timeline import Step

PREMIUM_MATURITY = 10


class RateModel(StrEnum):
    CIR = "CIR"
    VASICEK = "Vasicek"
    HULL_WHITE = "Hull-White"


class RateTiming(StrEnum):
    OPENING = "Opening rate"
    CLOSING = "Closing rate"


_OWN_CURVE = When("own_curve")
_FROM_PARAMETERS = When("model", RateModel.CIR, RateModel.VASICEK)
_FROM_CURVE = When("model", RateModel.HULL_WHITE)


class InterestRates(Assumptions):
    model: RateModel = assumption(
        "Short rate model",
        "Hull-White fits today's curve. The others pull towards a level. Only CIR stays positive.",
        default=RateModel.CIR,
    )
    opening: Rate = assumption(
        "Opening short rate",
        "Today's risk-free interest rate on cash.",
        when=_FROM_PARAMETERS,
        ge=-0.1,
        le=0.5,
    )
    mean: Rate = assumption(
        "Long-run short rate",
        "The level that the short rate is pulled towards.",
        when=_FROM_PARAMETERS,
        ge=-0.1,
        le=0.5,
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
    hull_white_volatility: Rate = assumption(
        "Hull-White volatility",
        "The short rate's yearly standard deviation. Today's curve says nothing about it.",
        when=_FROM_CURVE,
        ge=0,
        le=0.1,
        since=2,
    )
    today: CurveTable = assumption(
        "Yield curve sheet",
        "The sheet with today's curve: a list of maturities and rates, or a copy of EIOPA's.",
        when=_FROM_CURVE,
        since=2,
    )
    curve_name: str | None = assumption(
        CURVE_NAME,
        "The country, currency or heading, if it has several. On EIOPA's sheet, blank means Euro.",
        default=None,
        when=_FROM_CURVE,
        since=2,
    )
    term_premium: Rate | None = assumption(
        "Term premium",
        "What a ten-year bond is expected to earn above cash. Blank means that rates follow the "
        "forwards.",
        default=None,
        when=_FROM_CURVE,
        ge=-0.05,
        le=0.05,
        since=2,
    )
    own_curve: bool = assumption(
        "Yield curve has its own parameters",
        "No prices bonds with the short rate's parameters. Yes allows for a term premium.",
        default=False,
        when=_FROM_PARAMETERS,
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
        when=_FROM_PARAMETERS,
    )

    def faults(self) -> Iterator[Fault]:
        for field in ("opening", "mean", *["curve_mean"] * self.own_curve):
            if self.model is RateModel.CIR and getattr(self, field) < 0:
                yield Fault(self, field, text="but CIR rates cannot be negative. Choose Vasicek.")

    @property
    def fitted_to(self) -> CurveTable | None:
        return self.today if self.model is RateModel.HULL_WHITE else None

    @property
    def opening_rate(self) -> float:
        return self.today.curve.forward_from(0) if self.fitted_to else self.opening

    @property
    def curve(self) -> AffineModel:
        """The model that prices bonds."""
        if self.own_curve and not self.fitted_to:
            return type(self.process)(self.curve_speed, self.curve_mean, self.curve_volatility)
        return self.process

    def advance(self, rate: Floats, step: Step, score: Floats) -> Floats:
        process = self.process.at(step.index * step.length)
        move = process.euler_step if self.euler and not self.fitted_to else process.step
        return move(rate, step.length, score)

    @property
    def process(self) -> AffineModel:
        if self.fitted_to:
            volatility, premium = self.hull_white_volatility, self.term_premium or 0.0
            return HullWhite.with_premium(
                self.today.curve, self.speed, volatility, premium, PREMIUM_MATURITY
            )
        if self.model is RateModel.VASICEK:
            return Vasicek(self.speed, self.mean, self.vasicek_volatility)
        return CoxIngersollRoss(self.speed, self.mean, self.cir_volatility)
