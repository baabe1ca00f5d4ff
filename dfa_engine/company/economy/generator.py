"""The economic scenario generator: one state of the market for each step."""

from dataclasses import replace

import numpy as np

from dfa_engine.arrays import Amounts
from dfa_engine.assumptions.declaration import Assumptions, group
from dfa_engine.company.economy.credit import Credit, CreditMarket
from dfa_engine.company.economy.equity import Equity, EquityMarket
from dfa_engine.company.economy.inflation import Inflation, InflationPath
from dfa_engine.company.economy.interest import InterestRates, RateTiming
from dfa_engine.company.economy.market import Market
from dfa_engine.company.economy.real_estate import RealEstate
from dfa_engine.company.economy.shocks import MarketShocks, NormalReturns, Shock
from dfa_engine.company.timeline import Step
from dfa_engine.simulation.streams import Streams


class Economy(Assumptions):
    interest: InterestRates = group("Interest rates", required=True)
    inflation: Inflation | None = group("Inflation")
    equity: Equity | None = group("Equity market")
    real_estate: RealEstate | None = group("Property market")


class EconomicScenarios:
    """One block's economy. Whatever is left out of the assumptions stays at zero."""

    def __init__(
        self,
        economy: Economy | None,
        at_step_end: bool,
        streams: Streams,
        shocks: MarketShocks,
        credit: Credit | None = None,
    ) -> None:
        self._economy, self._streams, self._shocks = economy, streams, shocks
        self.opening = Market(at_step_end)  # for valuing the opening balance sheet
        if economy is None:
            return
        interest, inflation = economy.interest, economy.inflation
        self.opening = Market(at_step_end, interest.curve, closing_rate=interest.opening_rate)
        self._rate = np.full(streams.size, interest.opening_rate)
        self._prices: Amounts = 1.0
        self._inflation = InflationPath(inflation, at_step_end, streams) if inflation else None
        self._equity = EquityMarket(economy.equity, streams, shocks) if economy.equity else None
        self._property = NormalReturns()
        self._credit = CreditMarket(credit) if credit else None

    def advance(self, step: Step, claims_score: Amounts = 0.0) -> Market:
        """``claims_score`` says how bad the year is for the underwriting."""
        economy, shocks, at_step_end = self._economy, self._shocks, self.opening.at_step_end
        if economy is None:
            return self.opening
        shocks.advance(step, claims_score)
        interest, opening = economy.interest, self._rate
        start, end = step.index * step.length, (step.index + 1) * step.length
        process, before, after = interest.process, interest.curve.at(start), interest.curve.at(end)
        self._rate = closing = interest.advance(opening, step, shocks.score(Shock.RATE))
        mean = process.at(start).average(opening, closing, step.length)
        rate = (
            closing if interest.timing is RateTiming.CLOSING else opening if at_step_end else mean
        )
        market = Market(at_step_end, after, opening, closing, mean, rate, opening_curve=before)

        if self._inflation and economy.inflation:
            compounds = not economy.inflation.does_not_compound
            market = replace(
                market,
                opening_prices=self._prices,
                price_growth=market.growth(self._inflation.rate(step, rate), step),
                compounds=compounds,
                inflation_outlook=self._inflation.outlook(step, process.at(end), closing),
            )
            self._prices = market.closing_prices if compounds else 1.0
        if self._equity and economy.equity:
            usual = opening if at_step_end else process.at(start).expected(opening, step.length)
            market = replace(
                market,
                equity_return=self._equity.total_return(step, market, closing - usual),
                dividends=economy.equity.dividend_yield * step.length,
            )
        if estate := economy.real_estate:
            maturity = estate.reference_maturity
            if rate is mean:
                reference = before.mean_yield(mean, step.length, maturity)
            else:
                reference = (after if rate is closing else before).zero_yield(rate, maturity)
            drift, noise = estate.total_return(reference, step.length, shocks.score(Shock.PROPERTY))
            total = self._property.advance(step, at_step_end, drift, noise)
            market = replace(
                market,
                property_growth=np.maximum(total - estate.expected_rent * step.length, -1),
                rent=estate.rent(step.length, self._streams.normal("rent")),
            )
        if self._credit:
            spread = self._credit.spread
            excess = self._credit.advance(
                step, shocks.score(Shock.SPREAD), shocks.yearly[Shock.SPREAD]
            )
            market = replace(market, credit_return=excess, spread_rise=self._credit.spread - spread)
        return market
