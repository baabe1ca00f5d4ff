"""The template: an imaginary motor insurer that is profitable and well capitalised."""

from dfa_engine.actuarial.standard_formula.calibrations import Rules
from dfa_engine.actuarial.standard_formula.market import CreditQuality
from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.company.accounts.tax_and_dividends import Tax, TaxAndDividends
from dfa_engine.company.company import Basis, Company
from dfa_engine.company.economy.credit import Credit
from dfa_engine.company.economy.equity import Equity, EquityModel
from dfa_engine.company.economy.generator import Economy
from dfa_engine.company.economy.inflation import Inflation, InflationModel
from dfa_engine.company.economy.interest import InterestRates, RateModel
from dfa_engine.company.economy.real_estate import RealEstate
from dfa_engine.company.economy.shocks import MarketDependence
from dfa_engine.company.investments.strategy import Investments
from dfa_engine.company.reinsurance.default import Rating
from dfa_engine.company.standard_formula.assumptions import (
    AssetDetail,
    EnteredCharges,
    Segmentation,
    StandardFormula,
)
from dfa_engine.company.timeline import TimeStep
from dfa_engine.company.underwriting.claims import Claims
from dfa_engine.company.underwriting.dependence import Dependence, Links
from dfa_engine.company.underwriting.large_losses import LargeClaims, OperationalLosses, SizeModel
from dfa_engine.company.underwriting.line import Expenses, Line, Volume
from dfa_engine.company.underwriting.pricing import Pricing, PricingRule
from dfa_engine.company.underwriting.reserves import ClaimsBasis, Reserves
from dfa_engine.examples.company_book import Example
from dfa_engine.examples.studies import template_studies
from dfa_engine.simulation.settings import Settings


def ordinary_economy(rates: RateModel, inflation: InflationModel, equity: EquityModel) -> Economy:
    """Every model has plausible values, so that choosing another from its list just works."""
    return Economy(
        interest=InterestRates(
            model=rates,
            opening=0.025,
            mean=0.03,
            speed=0.2,
            cir_volatility=0.05,
            vasicek_volatility=0.009,
            hull_white_volatility=0.009,
        ),
        inflation=Inflation(
            model=inflation,
            base=0.01,
            slope=0.5,
            opening=0.022,
            mean=0.022,
            persistence=0.6,
            volatility=0.01,
        ),
        equity=Equity(
            model=equity,
            dividend_yield=0.025,
            beta=1,
            expected_return=0.068,
            volatility=0.18,
            risk_premium=0.04,
            rate_sensitivity=-4,
            calm_return=0.11,
            calm_volatility=0.12,
            volatile_return=-0.1,
            volatile_volatility=0.28,
            volatile_weight=0.2,
            to_volatile=0.04,
            to_calm=0.16,
        ),
        real_estate=RealEstate(
            reference_maturity=1,
            premium=-0.01,
            volatility=0.1,
            rental_yield=0.045,
            occupancy=0.9,
            rent_volatility=0.05,
        ),
    )


def ordinary_markets() -> MarketDependence:
    return MarketDependence(
        equity_property=0.6, equity_spread=0.6, property_spread=0.4, rates=0.2, claims=0.2
    )


def ordinary_credit() -> Credit:
    """Of bonds that are rated about A."""
    return Credit(
        share=0.4,
        spread=0.01,
        volatility=0.45,
        speed=0.3,
        default_rate=0.002,
        loss=0.6,
        correlation=0.2,
    )


def template() -> Example:
    motor = Line(
        name="Motor",
        volume=Volume(policies=100_000, growth=0.02),
        claims=Claims(
            frequency=0.12, frequency_volatility=0.11, mean=2_410, sd=6_000, cost_volatility=0.03
        ),
        pricing=Pricing(
            base_premium=300, safety_loading=0.04, expense_loading=0.35, rule=PricingRule.INFLATION
        ),
        expenses=Expenses(acquisition=0.14, administration=0.1, other=0.02, volatility=0.03),
        large_claims=LargeClaims(
            frequency=2, distribution=SizeModel.PARETO, threshold=300_000, alpha=2.2, cap=5_000_000
        ),
        reserves=Reserves(
            opening=25_000_000,
            ceded_share=0.04,
            rating=Rating.A,
            volatility=0.11,
            inflation_allowed=0.023,
            basis=ClaimsBasis.ULTIMATE,
            pattern=(0.55, 0.25, 0.1, 0.06, 0.04),
        ),
        segmentation=Segmentation(segment=Segment.MOTOR_LIABILITY),
    )
    company = Company(
        basis=Basis(
            opening_surplus=20_000_000,
            horizon=5,
            time_step=TimeStep.QUARTERLY,
            stop_at_ruin=True,
            operational=OperationalLosses(
                frequency=0.5, distribution=SizeModel.LOGNORMAL, mean=150_000, sd=300_000
            ),
        ),
        lines=(motor,),
        dependence=Dependence(
            links=Links(premium_and_reserve=0.5, joins_large_claims=True),
            markets=ordinary_markets(),
        ),
        economy=ordinary_economy(
            RateModel.CIR, InflationModel.REGRESSION, EquityModel.TWO_REGIME_CAPM
        ),
        investments=Investments(
            bond_share=0.7,
            equity_share=0.1,
            property_share=0.05,
            duration=4,
            longest_maturity=8,
            credit=ordinary_credit(),
        ),
        tax_and_dividends=TaxAndDividends(
            tax=Tax(rate=0.25, carries_forward=True, recoverable=4_000_000)
        ),
        standard_formula=StandardFormula(
            rules=Rules.UNTIL_2027,
            loss_absorption=4_000_000,
            mcr_floor=4_000_000,
            assets=AssetDetail(government_share=0.6, credit_quality=CreditQuality.A),
            entered=EnteredCharges(catastrophe=1_500_000, default=600_000),
        ),
    )
    settings = Settings(
        title="Example insurer",
        currency="EUR",
        iterations=10_000,
        seed=1,
        levels=(0.995, 0.99, 0.95),
    )
    about = (
        "The values describe an imaginary motor insurer. Replace them with your own. A "
        "heading or a "
        "sheet with no values is switched off; the example multi_line shows them all filled in.",
    )
    return Example(
        "Company model", about, settings, company, complete=True, studies=template_studies()
    )
