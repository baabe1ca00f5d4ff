"""One year of large claims under one layer, whose answers are known from an FFT."""

from dfa_engine.company.company import Basis, Company
from dfa_engine.company.reinsurance.kinds import (
    ExcessPerClaim,
)
from dfa_engine.company.timeline import TimeStep
from dfa_engine.company.underwriting.large_losses import LargeClaims, SizeModel
from dfa_engine.company.underwriting.line import Line, Volume
from dfa_engine.company.underwriting.pricing import Pricing
from dfa_engine.examples.company_book import Example
from dfa_engine.simulation.settings import Settings


def excess_of_loss() -> Example:
    line = Line(
        name="Industrial",
        volume=Volume(policies=100),
        pricing=Pricing(base_premium=70_000),
        large_claims=LargeClaims(
            frequency=5,
            distribution=SizeModel.GENERALISED_PARETO,
            threshold=1_000_000,
            shape=0.33,
            scale=100_000,
        ),
    )
    layer = ExcessPerClaim(
        name="500,000 xs 1,250,000",
        order=1,
        share=1,
        retention=1_250_000,
        limit=500_000,
        reinstatements=2,
        reinstatement_rates=(1,),
        premium=150_000,
    )
    basis = Basis(
        opening_surplus=10_000_000, horizon=1, time_step=TimeStep.YEARLY, stop_at_ruin=False
    )
    title = "Excess of loss"
    about = (
        "One year of large claims, protected by a layer of 500,000 above 1,250,000 with two "
        "reinstatements at 100%. The Treaties sheet of the results gives its cost and benefit.",
        "The exact mean of the ceded claims is 160,438. The surplus and the two premiums are only "
        "illustrations, and do not affect that figure.",
    )
    settings = Settings(
        title=title, currency="EUR", iterations=1_000_000, seed=1, levels=(0.995, 0.99, 0.95)
    )
    return Example(title, about, settings, Company(basis=basis, lines=(line,), treaties=(layer,)))
