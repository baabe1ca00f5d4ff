"""The economic scenario generator: one state of the market for each step."""

from dataclasses import dataclass

import numpy as np

from dfa_engine.actuarial.term_structure import AffineModel
from dfa_engine.arrays import Amounts, Floats
from dfa_engine.assumptions.declaration import Assumptions, group
from dfa_engine.company.economy.equity import Equity, EquityMarket
from dfa_engine.company.economy.inflation import Inflation, InflationPath
from dfa_engine.company.economy.interest import InterestRates, RateTiming
from dfa_engine.company.economy.real_estate import RealEstate
from dfa_engine.company.timeline import Step
from dfa_engine.simulation.streams import Streams


class Economy(Assumptions):
    interest: InterestRates = group("Interest rates", required=True)
    inflation: Inflation | None = group("Inflation")
    equity: Equity | None = group("Equity market")
    real_estate: RealEstate | None = group("Property market")


@dataclass(frozen=True)
class Market:
    """The economy during one step. Rates are yearly; returns are for the step."""

    curve: AffineModel | None = None
    opening_rate: Amounts = 0.0
    closing_rate: Amounts = 0.0
    short_rate: Amounts = 0.0
    inflation: Amounts = 0.0
    price_index: Amounts = 1.0
    compounds: bool = True
    equity_return: Amounts = 0.0
    dividends: float = 0.0
    property_growth: Amounts = 0.0
    rent: Amounts = 0.0
    opening_shift: float = 0.0  # of the whole curve, under a stress
    closing_shift: float = 0.0

    def index(self, yearly_rise: float, step: Step) -> float:
        """The level, at the end of this step, of prices that rise at a fixed rate."""
        return (1 + yearly_rise * step.length) ** (step.index + 1 if self.compounds else 1)

    def discount(self, maturities: Floats) -> Floats:
        """Discount factors at the end of the step, with a row for each maturity."""
        if self.curve is None:
            return np.ones((len(maturities), 1))
        prices = self.curve.prices(self.closing_rate, maturities)
        if self.closing_shift:
            prices *= np.exp(-self.closing_shift * maturities)[:, None]
        return prices

    def yield_change(self, maturity: float) -> tuple[Amounts, Amounts]:
        """The zero-coupon yield at the start of the step, and its rise during the step."""
        if self.curve is None:
            return 0.0, 0.0
        opening = self.curve.zero_yield(np.asarray(self.opening_rate), maturity)
        rise = self.curve.zero_yield(np.asarray(self.closing_rate), maturity) - opening
        return opening + self.opening_shift, rise + (self.closing_shift - self.opening_shift)


class EconomicScenarios:
    """One block's economy. Whatever is left out of the assumptions stays at zero."""

    def __init__(self, economy: Economy | None, streams: Streams) -> None:
        self._economy = economy
        self._streams = streams
        self._equity = EquityMarket(economy.equity, streams) if economy and economy.equity else None
        inflation = economy.inflation if economy else None
        self._inflation = InflationPath(inflation, streams) if inflation else None
        self._price_index: Amounts = 1.0
        self._rate = np.full(streams.size, economy.interest.opening if economy else 0.0)

    @property
    def opening(self) -> Market:
        """The market at the very start, for valuing the opening balance sheet."""
        if self._economy is None:
            return Market()
        interest = self._economy.interest
        return Market(curve=interest.curve, closing_rate=interest.opening)

    def advance(self, step: Step) -> Market:
        economy, normal = self._economy, self._streams.normal
        if economy is None:
            return Market()
        interest, estate = economy.interest, economy.real_estate
        opening = self._rate
        self._rate = interest.advance(opening, step.length, normal("short rate"))
        rate = opening if interest.timing is RateTiming.OPENING else self._rate

        inflation: Amounts = 0.0
        compounds = not (economy.inflation and economy.inflation.does_not_compound)
        if self._inflation:
            inflation = self._inflation.rate(step, rate)
            rise = np.maximum(1 + inflation * step.length, 0.01)  # prices stay above zero
            self._price_index = self._price_index * rise if compounds else rise

        equity_return: Amounts = 0.0
        if self._equity:
            equity_return = self._equity.total_return(step, rate, self._rate - opening)

        growth: Amounts = 0.0
        rent: Amounts = 0.0
        if estate:
            growth = estate.growth(interest.curve, rate, step.length, normal("property"))
            rent = estate.rent(step.length, normal("rent"))

        return Market(
            curve=interest.curve,
            opening_rate=opening,
            closing_rate=self._rate,
            short_rate=rate,
            inflation=inflation,
            price_index=self._price_index,
            compounds=compounds,
            equity_return=equity_return,
            dividends=economy.equity.dividend_yield * step.length if economy.equity else 0.0,
            property_growth=growth,
            rent=rent,
        )
