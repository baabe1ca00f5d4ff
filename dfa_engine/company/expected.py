"""A company's first year, with no noise in interest rates or inflation."""

from collections.abc import Iterator

import numpy as np

from dfa_engine.company.company import Company
from dfa_engine.company.economy.generator import EconomicScenarios, Economy
from dfa_engine.company.economy.market import Market
from dfa_engine.company.economy.shocks import MarketShocks
from dfa_engine.company.timeline import Step, Timeline, TimeStep
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.reserves import OPENING, RunOff, outlook_for
from dfa_engine.simulation.streams import Sampling, Streams

_RATE_VOLATILITIES = ("cir_volatility", "vasicek_volatility", "hull_white_volatility")


def one_iteration() -> Streams:
    """For parts of the model that ask for random numbers, where none can affect the answer."""
    return Streams(0, 0, 1, Sampling.RANDOM)


def expected_year(company: Company) -> Iterator[tuple[Step, Market]]:
    """A whole year, whatever the horizon."""
    economy = company.economy
    if economy:
        inflation = economy.inflation
        economy = Economy.model_construct(
            interest=economy.interest.model_copy(update=dict.fromkeys(_RATE_VOLATILITIES, 0.0)),
            inflation=inflation.model_copy(update={"volatility": 0.0}) if inflation else None,
        )
    streams = one_iteration()
    shocks = MarketShocks(None, {}, streams)
    scenarios = EconomicScenarios(economy, company.at_step_end, streams, shocks)
    time_step = company.basis.time_step if company.at_step_end else TimeStep.YEARLY
    for step in Timeline(time_step, time_step.per_year).steps:
        yield step, scenarios.advance(step)


def expected_revaluation(company: Company, line: Line) -> float:
    """The share by which inflation, as it is expected, changes the cost of the opening reserve."""
    if not (line.reserves and line.reserves.opening):
        return 0.0
    reserves = line.reserves
    run_off = RunOff(reserves, line.volume.extra_inflation, None)
    for step, market in expected_year(company):
        if step.starts_year:
            run_off.start_year(step, np.zeros(1), None)
        outlook = outlook_for(step.calendar, market, len(reserves.pattern), True, False)
        run_off.advance(step, market, outlook, 0.0, 0.0)
    return float(np.sum(run_off.years[OPENING].ultimate)) / reserves.opening - 1
