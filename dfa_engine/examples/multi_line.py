"""An imaginary three-line insurer that uses every part of the model."""

from dfa_engine.actuarial.standard_formula.calibrations import Rules
from dfa_engine.actuarial.standard_formula.market import CreditQuality
from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.assumptions.schema import Key
from dfa_engine.company.accounts.tax_and_dividends import Dividends, Tax, TaxAndDividends
from dfa_engine.company.company import Basis, Company
from dfa_engine.company.economy.equity import EquityModel
from dfa_engine.company.economy.inflation import InflationModel
from dfa_engine.company.economy.interest import RateModel
from dfa_engine.company.investments.strategy import BondModel, Investments
from dfa_engine.company.reinsurance.default import Rating
from dfa_engine.company.reinsurance.kinds import (
    ExcessPerClaim,
    ExcessPerEvent,
    QuotaShare,
    StopLoss,
)
from dfa_engine.company.reinsurance.treaty import Treaty
from dfa_engine.company.standard_formula.assumptions import (
    AssetDetail,
    EnteredCharges,
    PastPremium,
    Segmentation,
    StandardFormula,
)
from dfa_engine.company.timeline import TimeStep
from dfa_engine.company.underwriting.claims import Claims, ClaimsModel
from dfa_engine.company.underwriting.dependence import (
    CommonShock,
    Copula,
    CopulaKind,
    Correlation,
    Cycle,
    CycleState,
    Dependence,
    Links,
    pair_name,
)
from dfa_engine.company.underwriting.large_losses import (
    Catastrophes,
    LargeClaims,
    OperationalLosses,
    SizeModel,
)
from dfa_engine.company.underwriting.line import Expenses, Exposure, Line, Volume
from dfa_engine.company.underwriting.pricing import Pricing, PricingRule
from dfa_engine.company.underwriting.reserves import ClaimsBasis, Reserves
from dfa_engine.examples.company_book import Example, Scenarios
from dfa_engine.examples.studies import multi_line_studies
from dfa_engine.examples.template import ordinary_credit, ordinary_economy, ordinary_markets
from dfa_engine.simulation.settings import Settings


def _motor() -> Line:
    return Line(
        name="Motor",
        volume=Volume(
            policies=120_000,
            growth=0.02,
            new_policy_excess=0.15,
            renewal=0.82,
            extra_inflation=0.01,
        ),
        claims=Claims(
            frequency=0.11,
            model=ClaimsModel.NEGATIVE_BINOMIAL,
            frequency_volatility=0.075,
            mean=2_600,
            sd=5_500,
        ),
        pricing=Pricing(
            base_premium=432,
            rule=PricingRule.CYCLE,
            extra_rise=0.01,
            hard_price=0.04,
            hard_volume=0.02,
            soft_price=-0.04,
            soft_volume=-0.03,
        ),
        expenses=Expenses(acquisition=0.12, administration=0.09, other=0.02, volatility=0.03),
        large_claims=LargeClaims(
            frequency=3, distribution=SizeModel.PARETO, threshold=400_000, alpha=2.1, cap=25_000_000
        ),
        exposure=Exposure(share=0.15),
        reserves=Reserves(
            opening=42_000_000,
            ceded_share=0.04,
            rating=Rating.A,
            volatility=0.085,
            inflation_allowed=0.032,
            basis=ClaimsBasis.ULTIMATE,
            pattern=(0.5, 0.23, 0.11, 0.07, 0.04, 0.03, 0.02),
        ),
        segmentation=Segmentation(
            segment=Segment.MOTOR_LIABILITY, last_premium=49_500_000, premium_provision=18_000_000
        ),
    )


def _home() -> Line:
    return Line(
        name="Home",
        volume=Volume(policies=90_000, growth=0.03, extra_inflation=0.005),
        claims=Claims(
            frequency=0.07,
            model=ClaimsModel.FREQUENCY_AND_COST,
            frequency_volatility=0.07,
            mean=2_100,
            cost_volatility=0.04,
        ),
        pricing=Pricing(base_premium=300, rule=PricingRule.INFLATION, extra_rise=0.005),
        expenses=Expenses(acquisition=0.18, administration=0.1, other=0.02, volatility=0.03),
        large_claims=LargeClaims(
            frequency=3, distribution=SizeModel.LOGNORMAL, mean=350_000, sd=200_000, cap=2_500_000
        ),
        exposure=Exposure(share=0.85),
        reserves=Reserves(
            opening=6_000_000,
            ceded_share=0.2,
            rating=Rating.A,
            volatility=0.08,
            basis=ClaimsBasis.ULTIMATE,
            pattern=(0.72, 0.23, 0.05),
        ),
        segmentation=Segmentation(
            segment=Segment.FIRE, last_premium=19_800_000, premium_provision=8_000_000
        ),
    )


def _liability() -> Line:
    return Line(
        name="Liability",
        volume=Volume(policies=12_000, growth=0.01, extra_inflation=0.015),
        claims=Claims(
            frequency=0.05,
            model=ClaimsModel.NEGATIVE_BINOMIAL,
            frequency_volatility=0.14,
            mean=11_500,
            sd=26_000,
        ),
        pricing=Pricing(base_premium=1_080, rule=PricingRule.FIXED, increase=0.038),
        expenses=Expenses(acquisition=0.16, administration=0.09, other=0.02, volatility=0.03),
        large_claims=LargeClaims(
            frequency=2,
            distribution=SizeModel.GENERALISED_PARETO,
            threshold=400_000,
            shape=0.35,
            scale=280_000,
            cap=10_000_000,
        ),
        reserves=Reserves(
            opening=27_000_000,
            ceded_share=0.08,
            rating=Rating.BBB,
            volatility=0.12,
            inflation_allowed=0.037,
            basis=ClaimsBasis.FIRST_ESTIMATE,
            pattern=(0.12, 0.2, 0.18, 0.15, 0.12, 0.09, 0.06, 0.04, 0.025, 0.015),
        ),
        segmentation=Segmentation(
            segment=Segment.GENERAL_LIABILITY, last_premium=12_500_000, premium_provision=4_500_000
        ),
    )


def _treaties() -> tuple[Treaty, ...]:
    def casualty(name: str, retention: float, limit: float, rate: float, **terms: object) -> Treaty:
        layer = {"retention": retention, "limit": limit, "premium_rate": rate, "indexed": True}
        common = {"order": 1, "lines": "Motor, Liability", "share": 1, "rating": Rating.A}
        return ExcessPerClaim.model_validate({"name": name} | common | layer | terms)

    return (
        casualty(
            "Casualty layer 1",
            1_000_000,
            2_000_000,
            0.007,
            deductible=250_000,
            reinstatements=3,
            reinstatement_rates=(1, 0.5, 0),
        ),
        casualty("Casualty layer 2", 3_000_000, 22_000_000, 0.005, reinstatements=1),
        QuotaShare(
            name="Home quota share",
            order=2,
            lines="Home",
            share=0.2,
            commission=0.32,
            rating=Rating.A,
        ),
        ExcessPerEvent(
            name="Catastrophe cover",
            order=3,
            share=0.95,
            retention=4_000_000,
            limit=36_000_000,
            reinstatements=1,
            reinstatement_rates=(1,),
            indexed=True,
            premium=1_150_000,
            rating=Rating.AA,
        ),
        StopLoss(
            name="Stop loss",
            order=4,
            share=0.9,
            ratio_retention=0.88,
            ratio_limit=0.15,
            premium_rate=0.002,
            rating=Rating.BBB,
        ),
    )


def multi_line() -> Example:
    economy = ordinary_economy(
        RateModel.VASICEK, InflationModel.AUTOREGRESSIVE, EquityModel.REGIME_SWITCHING
    )
    correlations = {
        ("Motor", "Home"): 0.25,
        ("Motor", "Liability"): 0.5,
        ("Home", "Liability"): 0.25,
    }
    company = Company(
        basis=Basis(
            opening_surplus=48_000_000,
            other_liabilities=38_000_000,
            discounts_reserves=True,
            horizon=5,
            time_step=TimeStep.QUARTERLY,
            stop_at_ruin=True,
            operational=OperationalLosses(
                frequency=0.8, distribution=SizeModel.LOGNORMAL, mean=200_000, sd=450_000
            ),
        ),
        lines=(_motor(), _home(), _liability()),
        catastrophes=Catastrophes(
            frequency=0.6,
            distribution=SizeModel.PARETO,
            threshold=1_500_000,
            alpha=1.45,
            cap=70_000_000,
        ),
        treaties=_treaties(),
        dependence=Dependence(
            copula=Copula(kind=CopulaKind.STUDENT, freedom=6),
            shock=CommonShock(bad_chance=0.1, bad_change=0.08, good_chance=0.2, good_change=-0.04),
            cycle=Cycle(
                opening=CycleState.NORMAL,
                hard_to_normal=0.4,
                hard_to_soft=0.05,
                normal_to_hard=0.2,
                normal_to_soft=0.25,
                soft_to_hard=0.1,
                soft_to_normal=0.3,
            ),
            links=Links(premium_and_reserve=0.5, joins_large_claims=True),
            markets=ordinary_markets(),
        ),
        correlations=tuple(
            Correlation(name=pair_name(*pair), value=v) for pair, v in correlations.items()
        ),
        economy=economy,
        investments=Investments(
            bond_share=0.7,
            equity_share=0.12,
            property_share=0.06,
            bond_model=BondModel.LADDER,
            longest_maturity=7,
            equity_book=0.85,
            property_book=0.8,
            credit=ordinary_credit(),
        ),
        tax_and_dividends=TaxAndDividends(
            tax=Tax(rate=0.25, carries_forward=True, recoverable=7_500_000),
            dividends=Dividends(payout=0.5, floor=48_000_000),
        ),
        standard_formula=StandardFormula(
            rules=Rules.UNTIL_2027,
            loss_absorption=7_500_000,
            mcr_floor=4_000_000,
            assets=AssetDetail(
                government_share=0.6, credit_quality=CreditQuality.A, type_2_share=0.1
            ),
            past_premium=PastPremium(last=89_000_000, previous=85_000_000),
            entered=EnteredCharges(catastrophe=7_500_000, lapse=800_000, default=2_200_000),
        ),
    )
    title = "Three-line insurer"
    about = (
        "An imaginary insurer of motor, home and liability risks, with reserves, catastrophes, "
        "five treaties, a pricing cycle, a bond ladder, tax and dividends. No figure describes a "
        "real company.",
    )
    settings = Settings(
        title=title, currency="EUR", iterations=20_000, seed=1, levels=(0.995, 0.99, 0.95)
    )
    scenarios: Scenarios = {
        "Base": {},
        "No catastrophe cover": {
            Key("In force", "Catastrophe cover"): False,
            Key("Catastrophe risk charge"): 34_000_000,
        },
        "More equity": {Key("Bond share"): 0.57, Key("Equity share"): 0.25},
    }
    return Example(
        title, about, settings, company, scenarios, complete=True, studies=multi_line_studies()
    )
