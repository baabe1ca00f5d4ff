"""The equity market: its assumptions, and its simulated returns."""

import math
from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Amounts, Flags, Floats
from dfa_engine.assumptions.declaration import Assumptions, Number, Rate, Share, When, assumption
from dfa_engine.company.economy.market import Market, accrued
from dfa_engine.company.economy.shocks import MarketShocks, NormalReturns, Shock
from dfa_engine.company.timeline import Step
from dfa_engine.simulation.streams import Streams


class EquityModel(StrEnum):
    LOGNORMAL = "Lognormal"
    MIXTURE = "Normal mixture"
    REGIME_SWITCHING = "Regime-switching lognormal"
    TWO_REGIME_CAPM = "Two-regime CAPM"
    RATE_SENSITIVE_CAPM = "Rate-sensitive CAPM"


class OpeningRegime(StrEnum):
    CALM = "Calm"
    VOLATILE = "Volatile"
    LONG_RUN = "Long-run mix"


_SWITCHING = When("model", EquityModel.REGIME_SWITCHING, EquityModel.TWO_REGIME_CAPM)
_TWO_STATES = When("model", EquityModel.MIXTURE, *_SWITCHING.choices)
_RATE_SENSITIVE = When("model", EquityModel.RATE_SENSITIVE_CAPM)


class Equity(Assumptions):
    """A return is the expected total return as a yearly rate, never the mean of its logarithm."""

    model: EquityModel = assumption(
        "Equity model",
        "The models with a calm and a volatile market have the heavier tails.",
        default=EquityModel.TWO_REGIME_CAPM,
    )
    dividend_yield: Rate = assumption(
        "Dividend yield",
        "The part of the total return that is paid as income.",
        default=0.0,
        ge=0,
        le=0.3,
    )
    beta: Number = assumption(
        "Equity beta",
        "The company's shares earn the short rate plus beta times the market's excess over it.",
        when=When("model", EquityModel.TWO_REGIME_CAPM, EquityModel.RATE_SENSITIVE_CAPM),
        ge=0,
        le=5,
    )
    expected_return: Rate = assumption(
        "Market return",
        "Expected total return, continuously compounded.",
        when=When("model", EquityModel.LOGNORMAL),
        ge=-0.9,
        le=0.9,
    )
    volatility: Rate = assumption(
        "Market volatility",
        "Standard deviation of the market's return.",
        when=When("model", EquityModel.LOGNORMAL, EquityModel.RATE_SENSITIVE_CAPM),
        ge=0,
        le=2,
    )
    risk_premium: Rate = assumption(
        "Equity risk premium",
        "The market's expected return above the short rate.",
        when=_RATE_SENSITIVE,
        ge=-0.5,
        le=0.5,
    )
    rate_sensitivity: Number = assumption(
        "Market sensitivity to rates",
        "−6 takes 6 points off the market's return when the short rate rises by one point.",
        when=_RATE_SENSITIVE,
        ge=-50,
        le=50,
    )
    calm_return: Rate = assumption(
        "Calm market return",
        "Expected total return while the market is calm.",
        when=_TWO_STATES,
        ge=-3,
        le=3,
    )
    calm_volatility: Rate = assumption(
        "Calm market volatility", "Standard deviation of that return.", when=_TWO_STATES, ge=0, le=2
    )
    volatile_return: Rate = assumption(
        "Volatile market return",
        "Expected total return while the market is volatile.",
        when=_TWO_STATES,
        ge=-3,
        le=3,
    )
    volatile_volatility: Rate = assumption(
        "Volatile market volatility",
        "Standard deviation of that return.",
        when=_TWO_STATES,
        ge=0,
        le=2,
    )
    volatile_weight: Share = assumption(
        "Chance of a volatile month",
        "In the mixture, every month has this chance, whatever came before.",
        when=When("model", EquityModel.MIXTURE),
    )
    to_volatile: Share = assumption(
        "Chance of turning volatile",
        "The chance that a calm month is followed by a volatile one.",
        when=_SWITCHING,
    )
    to_calm: Share = assumption(
        "Chance of turning calm",
        "The chance that a volatile month is followed by a calm one.",
        when=_SWITCHING,
    )
    opening_regime: OpeningRegime = assumption(
        "Opening market regime",
        "The state of the market in the month before the projection starts.",
        when=_SWITCHING,
        default=OpeningRegime.LONG_RUN,
    )
    twelfth_root: bool = assumption(
        "Equity return by twelfth root",
        "Yes, as in Arribas' thesis, takes a month's return as the root of a yearly draw.",
        when=When("model", EquityModel.TWO_REGIME_CAPM),
        default=False,
    )

    @property
    def typical_volatility(self) -> float:
        """Of the company's equities, over calm and volatile markets."""
        if self.model is EquityModel.LOGNORMAL:
            return self.volatility
        if self.model is EquityModel.RATE_SENSITIVE_CAPM:
            return abs(self.beta) * self.volatility
        after_calm, after_volatile = self.chances_of_volatile
        share = after_calm / (after_calm + 1 - after_volatile) if after_calm else 0.0
        beta = abs(self.beta) if self.model is EquityModel.TWO_REGIME_CAPM else 1.0
        return beta * (share * self.volatile_volatility + (1 - share) * self.calm_volatility)

    @property
    def chances_of_volatile(self) -> tuple[float, float]:
        """After a calm month, and after a volatile one."""
        if self.model is EquityModel.MIXTURE:
            return self.volatile_weight, self.volatile_weight
        return self.to_volatile, 1 - self.to_calm

    @property
    def chance_volatile_at_start(self) -> float:
        if self.opening_regime is OpeningRegime.LONG_RUN and self.to_volatile > 0:
            return self.to_volatile / (self.to_volatile + self.to_calm)
        return float(self.opening_regime is OpeningRegime.VOLATILE)


_MONTH = 1 / 12


class EquityMarket:
    def __init__(self, equity: Equity, streams: Streams, shocks: MarketShocks) -> None:
        self._equity = equity
        self._streams = streams
        self._shocks = shocks
        self._volatile: Flags = streams.uniform("opening regime") < equity.chance_volatile_at_start
        self._returns = NormalReturns()

    def total_return(self, step: Step, market: Market, rate_surprise: Floats) -> Floats:
        equity, years = self._equity, step.length
        if equity.model is EquityModel.LOGNORMAL:
            score = self._shocks.score(Shock.EQUITY)
            return _lognormal(equity.expected_return, equity.volatility, years, score)
        if equity.model is EquityModel.RATE_SENSITIVE_CAPM:
            own = equity.volatility * math.sqrt(years) * self._shocks.score(Shock.EQUITY)
            noise = equity.beta * (equity.rate_sensitivity * rate_surprise + own)
            drift = market.short_rate + equity.beta * equity.risk_premium
            return self._returns.advance(step, market.at_step_end, drift, noise)
        scores = self._shocks.scores(Shock.EQUITY, 12 // step.per_year)
        total = self._month(market, next(scores))  # regimes switch monthly, whatever the time step
        for score in scores:
            total += (1 + total) * self._month(market, score)
        return total

    def _month(self, market: Market, score: Floats) -> Floats:
        equity, short_rate = self._equity, market.short_rate
        chance_volatile = self._by_regime(*equity.chances_of_volatile)
        self._volatile = self._streams.uniform("equity regime") < chance_volatile
        expected = self._by_regime(equity.calm_return, equity.volatile_return)
        volatility = self._by_regime(equity.calm_volatility, equity.volatile_volatility)
        if equity.model is not EquityModel.TWO_REGIME_CAPM:
            return _lognormal(expected, volatility, _MONTH, score)
        expected = short_rate + equity.beta * (expected - short_rate)
        noise = equity.beta * volatility * score
        if equity.twelfth_root:
            yearly = expected + noise
            return np.copysign(np.expm1(np.log1p(np.abs(yearly)) * _MONTH), yearly)
        return np.maximum(
            accrued(expected, _MONTH, market.at_step_end) + noise * math.sqrt(_MONTH), -1
        )

    def _by_regime(self, calm: float, volatile: float) -> Floats:
        return calm + (volatile - calm) * self._volatile


def _lognormal(expected: Amounts, volatility: Amounts, years: float, score: Floats) -> Floats:
    return np.expm1((expected - volatility**2 / 2) * years + volatility * math.sqrt(years) * score)
