"""A flood insurer with a catastrophe bond and a loss warranty, under four reporting models."""

from dfa_engine.assumptions.schema import Key
from dfa_engine.company.company import Basis, Company
from dfa_engine.company.reinsurance.kinds import (
    CatastropheBond,
    IndexBasis,
    LossWarranty,
)
from dfa_engine.company.timeline import TimeStep
from dfa_engine.company.underwriting.large_losses import Catastrophes, SizeModel
from dfa_engine.company.underwriting.line import Exposure, Line, Volume
from dfa_engine.company.underwriting.loss_index import LossIndex, ReportingModel
from dfa_engine.company.underwriting.pricing import Pricing
from dfa_engine.examples.company_book import Example, Scenarios
from dfa_engine.simulation.settings import Settings


def index_cover() -> Example:
    index = LossIndex(
        market_share=0.05,
        mismatch=0.3,
        development_weeks=4,
        model=ReportingModel.CONSTANT,
        rate=0.2281,
        volatility=0.1605,
    )
    bond = CatastropheBond(
        name="Flood bond",
        order=1,
        share=1,
        index_basis=IndexBasis.YEAR,
        attachment=400e6,
        exhaustion=700e6,
        payout=15e6,
        premium=900_000,
    )
    warranty = LossWarranty(
        name="Loss warranty",
        order=2,
        share=1,
        index_basis=IndexBasis.EVENT,
        attachment=600e6,
        payout=10e6,
        premium=250_000,
    )
    company = Company(
        basis=Basis(opening_surplus=35e6, horizon=1, time_step=TimeStep.YEARLY, stop_at_ruin=False),
        lines=(
            Line(
                name="Flood",
                volume=Volume(policies=100_000),
                pricing=Pricing(base_premium=90),
                exposure=Exposure(share=1),
            ),
        ),
        catastrophes=Catastrophes(
            frequency=1.5, distribution=SizeModel.LOGNORMAL, mean=4e6, sd=6e6, index=index
        ),
        treaties=(bond, warranty),
    )
    model, rate, volatility = (
        Key("Reporting model"),
        Key("Reporting rate"),
        Key("Reporting volatility"),
    )
    scenarios: Scenarios = {
        "Constant rate": {},
        "Asymptotic rate": {
            model: ReportingModel.ASYMPTOTIC,
            rate: 0.2387,
            Key("Reporting rate build-up"): 1.016,
        },
        "Two Wiener terms": {
            model: ReportingModel.TWO_WIENER,
            rate: 0.2184,
            Key("Second reporting volatility"): 0.0803,
            Key("Correlation of the two terms"): 0.5,
        },
        "Ornstein-Uhlenbeck": {
            model: ReportingModel.ORNSTEIN_UHLENBECK,
            rate: 0.1774,
            volatility: 0.0385,
        },
    }
    title = "Index covers"
    about = (
        "An imaginary flood insurer whose two covers pay on an index of the whole market's "
        "reported "
        "losses. The Index sheet of the results gives their expected loss and basis risk.",
        "The four scenarios are the reporting models of M. J. Pérez-Fructuoso, with her estimates "
        "for the Valencia flood. Everything else is only an illustration.",
    )
    settings = Settings(
        title=title, currency="EUR", iterations=100_000, seed=1, levels=(0.995, 0.99)
    )
    return Example(title, about, settings, company, scenarios)
