"""The motor insurer of Otero González and Durán Santomil (2008)."""

from dfa_engine.assumptions.schema import Key
from dfa_engine.company.accounts.tax_and_dividends import Tax, TaxAndDividends, TaxedGains
from dfa_engine.company.company import Basis, Company
from dfa_engine.company.economy.equity import Equity, EquityModel
from dfa_engine.company.economy.generator import Economy
from dfa_engine.company.economy.inflation import Inflation
from dfa_engine.company.economy.interest import InterestRates, RateTiming
from dfa_engine.company.economy.real_estate import RealEstate
from dfa_engine.company.investments.strategy import BondModel, Investing, Investments
from dfa_engine.company.timeline import TimeStep
from dfa_engine.company.underwriting.claims import Claims, ClaimsModel
from dfa_engine.company.underwriting.line import Expenses, Line, Volume
from dfa_engine.company.underwriting.pricing import Pricing, PricingRule
from dfa_engine.examples.company_book import Example, Scenarios
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling

_SOURCES = {
    "Opening surplus": "Derived from the paper's Cuadro 5",
    "Other liabilities": "Inferred: 59.8% of opening premium",
    "Policies": "Inferred: 65,000, grown 3% in year 1",
    "Claim frequency": "Inferred: fitted; the paper has 0.471",
    "Frequency volatility": "Inferred: fitted",
    "Mean cost volatility": "Inferred: as the frequency's",
    "Short rate that applies to a step": "Inferred",
    "Inflation volatility": "Inferred: the paper's 0.05, squared",
    "Market sensitivity to rates": "The paper's −0.06 a point",
    "Bond model": "Inferred",
    "Longest bond maturity": "Inferred",
    "Tax rate": "Inferred",
    "Gains that are taxed": "Inferred",
    "Tax losses carry forward": "Inferred",
}


def motor_pricing() -> Example:
    motor = Line(
        name="Motor",
        volume=Volume(policies=66_950, growth=0.03),
        claims=Claims(
            frequency=0.5057,
            model=ClaimsModel.FREQUENCY_AND_COST,
            frequency_volatility=0.0187,
            mean=620.05,
            cost_volatility=0.0187,
        ),
        pricing=Pricing(base_premium=412.21, rule=PricingRule.INFLATION),
        expenses=Expenses(acquisition=0.165, administration=0.03, other=0.04),
    )
    economy = Economy(
        interest=InterestRates(
            opening=0.02,
            mean=0.045,
            speed=0.2,
            cir_volatility=0.05,
            timing=RateTiming.CLOSING,
            euler=True,
        ),
        inflation=Inflation(base=0.0075, slope=0.7, volatility=0.0025),
        equity=Equity(
            model=EquityModel.RATE_SENSITIVE_CAPM,
            dividend_yield=0.03,
            beta=0.75,
            volatility=0.2,
            risk_premium=0.05,
            rate_sensitivity=-6,
        ),
        real_estate=RealEstate(
            reference_maturity=0, premium=0.035, volatility=0.05, rental_yield=0.04, occupancy=0.65
        ),
    )
    company = Company(
        basis=Basis(
            opening_surplus=2_373_558.63,
            other_liabilities=16_022_603,
            discounts_reserves=False,
            horizon=5,
            time_step=TimeStep.YEARLY,
            at_step_end=True,
            stop_at_ruin=False,
        ),
        lines=(motor,),
        economy=economy,
        investments=Investments(
            bond_share=0.4,
            equity_share=0.223,
            property_share=0.125,
            investing=Investing.CASH_FLOW,
            bond_model=BondModel.RESET_LADDER,
            longest_maturity=5,
        ),
        tax_and_dividends=TaxAndDividends(
            tax=Tax(rate=0.35, gains=TaxedGains.NONE, carries_forward=False)
        ),
    )
    title = "Motor pricing"
    about = (
        "A motor insurer over five years, which either raises its premiums with inflation or "
        "raises "
        "them 2% a year. It follows L. A. Otero González and P. Durán Santomil's DFA model of "
        "Spanish motor insurance (2008).",
        "This example is calibrated, not reproduced. The page of the paper that lists its "
        "inputs is "
        "lost, so those marked Inferred in the Source column were assumed, or were fitted to the "
        "published results. They are not the authors' values, and agreement is no "
        "independent test.",
    )
    settings = Settings(
        title=title,
        currency="EUR",
        iterations=100_000,
        seed=1,
        sampling=Sampling.LATIN_HYPERCUBE,
        levels=(0.99, 0.95),
    )
    scenarios: Scenarios = {
        "Premiums follow inflation": {},
        "Premiums rise 2%": {Key("Pricing"): PricingRule.FIXED, Key("Premium increase"): 0.02},
    }
    return Example(title, about, settings, company, scenarios, _SOURCES)
