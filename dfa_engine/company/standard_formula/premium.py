"""The premium that each line is expected to earn in the next twelve months."""

from collections.abc import Iterator

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.company.company import Company
from dfa_engine.company.economy.generator import EconomicScenarios, Economy, Market
from dfa_engine.company.reinsurance.programme import Programme
from dfa_engine.company.timeline import Step, Timeline
from dfa_engine.company.underwriting.dependence import Dependence
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.loss_index import Readings
from dfa_engine.company.underwriting.losses import Business, Occurrences
from dfa_engine.simulation.streams import Sampling, Streams


def one_iteration() -> Streams:
    """For parts of the model that ask for random numbers, where none can affect the answer."""
    return Streams(0, 0, 1, Sampling.RANDOM)


def expected_premium(company: Company) -> tuple[Floats, Floats]:
    """Gross and net, by line. Net is before commission and any reinstatement premium."""
    cycle = (company.dependence or Dependence()).opening_cycle
    programme = Programme(company.treaties, company.lines)
    no_losses, no_readings = Occurrences.claims([]), Readings(np.empty(0), np.empty(0))
    gross, ceded = np.zeros((2, len(company.lines), 1))
    for step, market in _expected_year(company):
        premium = np.vstack([_premium(line, cycle, step, market) for line in company.lines])
        business = Business(premium, np.zeros_like(premium), no_losses, no_losses, no_readings)
        gross += premium
        for cession in programme.cede(business, step, market).values():
            ceded += cession.business.premium
    return gross[:, 0], (gross - ceded)[:, 0]


def _premium(line: Line, cycle: int, step: Step, market: Market) -> Floats:
    pricing, state = line.pricing, line.pricing.market_state(cycle)
    yearly = line.yearly_premium * (pricing.volume_factors[state] * pricing.price_factors[state])
    return np.atleast_1d(yearly * step.length * pricing.index(step, market))


def _expected_year(company: Company) -> Iterator[tuple[Step, Market]]:
    """A whole year, whatever the horizon, with no noise in interest rates or inflation."""
    economy = company.economy
    if economy:
        inflation = economy.inflation
        economy = Economy.model_construct(
            interest=economy.interest.model_copy(
                update={"cir_volatility": 0.0, "vasicek_volatility": 0.0}
            ),
            inflation=inflation.model_copy(update={"volatility": 0.0}) if inflation else None,
        )
    scenarios, time_step = EconomicScenarios(economy, one_iteration()), company.basis.time_step
    for step in Timeline(time_step, time_step.per_year).steps:
        yield step, scenarios.advance(step)
