"""An index of the whole market's reported catastrophe losses."""

import math
from enum import StrEnum

import numpy as np
from scipy import special

from dfa_engine.actuarial.reporting import (
    WEEKS_A_YEAR,
    AsymptoticRate,
    ConstantRate,
    OrnsteinUhlenbeck,
    Reporting,
)
from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Assumptions, Number, Percent, When, Whole, assumption
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.losses import Arrivals
from dfa_engine.distributions.sizes import lognormal_factor


class ReportingModel(StrEnum):
    CONSTANT = "Constant rate"
    ASYMPTOTIC = "Asymptotic rate"
    TWO_WIENER = "Two Wiener terms"
    ORNSTEIN_UHLENBECK = "Ornstein-Uhlenbeck"


_TWO_TERMS = When("model", ReportingModel.TWO_WIENER)


class LossIndex(Assumptions):
    market_share: Percent = assumption(
        "Company share of the market's loss",
        "The market's loss from an event is on average the company's divided by this.",
        ge=1e-6,
        le=1,
    )
    mismatch: Percent = assumption(
        "Market loss volatility",
        "The standard deviation of the market's loss round that average. It causes basis risk.",
        ge=0,
        le=3,
    )
    development_weeks: Whole = assumption(
        "Weeks until the index is read",
        "Counted from the end of the year. Losses that are reported later do not count.",
        ge=0,
        le=260,
    )
    model: ReportingModel = assumption(
        "Reporting model", "How an event's loss comes to be reported. dfa fit reporting fits them."
    )
    rate: Number = assumption(
        "Reporting rate",
        "The weekly rate at which the unreported part falls: alpha, or gamma if asymptotic.",
        ge=0.001,
        le=50,
    )
    build_up: Number | None = assumption(
        "Reporting rate build-up",
        "How fast the rate rises from zero, a week: beta. Blank means at once.",
        when=When("model", ReportingModel.ASYMPTOTIC),
        default=None,
        gt=0,
        le=1e6,
    )
    volatility: Number = assumption(
        "Reporting volatility",
        "A week's noise, as a share of what is unreported; for Ornstein-Uhlenbeck, of the whole.",
        ge=0,
        le=1,
    )
    second_volatility: Number = assumption(
        "Second reporting volatility", "The second Wiener term's.", when=_TWO_TERMS, ge=0, le=1
    )
    correlation: Number = assumption(
        "Correlation of the two terms",
        "Only the two terms' combined volatility affects the results.",
        when=_TWO_TERMS,
        ge=-1,
        le=1,
    )

    @property
    def reading_week(self) -> int:
        return WEEKS_A_YEAR + self.development_weeks

    @property
    def reporting(self) -> Reporting:
        match self.model:
            case ReportingModel.CONSTANT:
                return ConstantRate(self.volatility, self.rate)
            case ReportingModel.ASYMPTOTIC:
                return AsymptoticRate(self.volatility, self.rate, self.build_up or math.inf)
            case ReportingModel.TWO_WIENER:
                terms = (self.volatility, self.second_volatility, self.correlation)
                return ConstantRate.with_two_wieners(self.rate, *terms)
            case ReportingModel.ORNSTEIN_UHLENBECK:
                return OrnsteinUhlenbeck(self.volatility, self.rate)

    def market_losses(self, events: Arrivals, company_losses: Floats) -> Floats:
        noise = lognormal_factor(self.mismatch, special.ndtri(events.uniform("market loss")))
        return company_losses / self.market_share * noise

    def readings(
        self, events: Arrivals, step: Step, typical: Floats, own: Floats
    ) -> tuple[Floats, Floats]:
        """What each event adds to the index, and would add if that followed the company exactly.

        ``typical`` is its cost at the opening volume, and ``own`` its actual cost.
        """
        age = self.reading_week - event_weeks(events, step)
        score = special.ndtri(events.uniform("reporting"))
        unreported = self.reporting.advance(1.0, np.zeros_like(age), age, score)
        return (self.market_losses(events, typical) * (1 - unreported), own / self.market_share)


def event_weeks(events: Arrivals, step: Step) -> Floats:
    """When each event strikes, in weeks from the start of its year."""
    return (step.position + events.uniform("time")) * (step.length * WEEKS_A_YEAR)
