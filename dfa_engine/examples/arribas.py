"""The two models of Arribas Velasco (2020), restated in yearly terms."""

import math

from dfa_engine.assumptions.schema import Key
from dfa_engine.company.company import Basis, Company
from dfa_engine.company.economy.equity import Equity, OpeningRegime
from dfa_engine.company.economy.generator import Economy
from dfa_engine.company.economy.inflation import Inflation
from dfa_engine.company.economy.interest import InterestRates
from dfa_engine.company.economy.real_estate import RealEstate
from dfa_engine.company.investments.strategy import Investments
from dfa_engine.company.timeline import TimeStep
from dfa_engine.company.underwriting.claims import Claims, ClaimsModel
from dfa_engine.company.underwriting.line import Expenses, Line, Volume
from dfa_engine.company.underwriting.pricing import Pricing, PricingRule
from dfa_engine.examples.company_book import Example
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling

_SOURCE = (
    "The figures are those of E. J. Arribas Velasco's thesis (Universidad de Valladolid, 2020), "
    "restated in yearly terms. The Source column shows how."
)
_YEARLY_CLAIMS = 12 * 41_667
_SOURCES = {
    "Claim frequency": "41,667 claims a month",
    "Frequency volatility": "A monthly count SD of 1,000",
    "Mean claim": "Lognormal(5.8799, 0.472381)",
    "Administration expenses": "The 30% loading: 0.3 / 1.3",
    "Expense volatility": "0.6% a month",
    "Short rate reversion speed": "0.005 a month",
    "CIR volatility": "0.12 a month, rates in points",
    "Inflation volatility": "0.05 points on a month's rate",
    "Property reference maturity": "Inferred from the thesis' code",
    "Property volatility": "0.05 points on a month's rate",
    "Rent volatility": "5% a month",
    "Bond duration": "Unused while bonds earn nothing",
}


def _over_a_year(monthly_noise: float) -> float:
    """The standard deviation of the mean of twelve independent months."""
    return round(monthly_noise / math.sqrt(12), 8)


def _settings(title: str) -> Settings:
    return Settings(
        title=title,
        currency="EUR",
        iterations=100_000,
        seed=1,
        sampling=Sampling.RANDOM,
        levels=(0.995, 0.99, 0.95),
    )


def _ordinary_claims() -> Claims:
    return Claims(
        frequency=_YEARLY_CLAIMS / 1_000_000,
        model=ClaimsModel.NEGATIVE_BINOMIAL,
        frequency_volatility=round(math.sqrt(12e6 - _YEARLY_CLAIMS) / _YEARLY_CLAIMS, 8),
        mean=400.003,
        sd=200,
    )


def _classic_company() -> Company:
    line = Line(
        name="Motor",
        volume=Volume(policies=1_000_000),
        claims=_ordinary_claims(),
        pricing=Pricing(base_premium=200, safety_loading=0.0054642, expense_loading=0.3),
        expenses=Expenses(administration=round(0.3 / 1.3, 9), volatility=_over_a_year(0.006)),
    )
    basis = Basis(
        opening_surplus=3_005_000,
        horizon=5,
        time_step=TimeStep.MONTHLY,
        stop_at_ruin=True,
        shortfall_level=None,
    )
    return Company(basis=basis, lines=(line,))


def classic_risk() -> Example:
    title = "Classic risk model"
    about = (
        "A fund that takes in premium and pays claims and expenses, month by month for five "
        "years. There is no inflation and nothing is invested.",
        _SOURCE,
    )
    return Example(title, about, _settings(title), _classic_company(), sources=_SOURCES)


def monthly_fund() -> Example:
    classic = _classic_company()
    (line,) = classic.lines
    line = line.model_copy(
        update={
            "volume": line.volume.model_copy(update={"growth": 0.0}),
            "claims": _ordinary_claims().model_copy(update={"drift": 0.0, "ignores_growth": True}),
            "pricing": line.pricing.model_copy(
                update={"rule": PricingRule.FIXED, "increase": 0.02}
            ),
        }
    )
    economy = Economy(
        interest=InterestRates(
            opening=0.01,
            mean=0.025,
            speed=0.06,
            cir_volatility=0.041569,
            own_curve=True,
            curve_mean=0.04,
            curve_speed=0.05,
            curve_volatility=0.13,
            euler=True,
        ),
        inflation=Inflation(
            base=0.02, slope=0.7, volatility=_over_a_year(0.0005), does_not_compound=True
        ),
        equity=Equity(
            beta=0.8,
            calm_return=0.0682,
            calm_volatility=0.12,
            volatile_return=0.005,
            volatile_volatility=0.3,
            to_volatile=0.1,
            to_calm=0.15,
            opening_regime=OpeningRegime.CALM,
            twelfth_root=True,
        ),
        real_estate=RealEstate(
            reference_maturity=13,
            premium=0.03,
            volatility=_over_a_year(0.0005),
            rental_yield=0.04,
            occupancy=0.68,
            rent_volatility=_over_a_year(0.05),
        ),
    )
    investments = Investments(
        bond_share=0.7,
        equity_share=0.1,
        property_share=0.05,
        duration=5,
        bonds_earn_nothing=True,
        cash_earns_nothing=True,
    )
    basis = classic.basis.model_copy(update={"at_step_end": True})
    title = "Monthly fund"
    return Example(
        title,
        (
            "The classic risk model with interest rates, inflation and investments, under two "
            "investment strategies and two growth strategies.",
            _SOURCE,
            "To match the thesis, its oddities are switched on: inflation does not compound, bonds "
            "and cash earn nothing, and equity risk is understated. Do not set capital by them; "
            "start from the template. The thesis gives no asset mix for the growth scenarios, so "
            "the cautious one is inferred.",
        ),
        _settings(title),
        Company(basis=basis, lines=(line,), economy=economy, investments=investments),
        scenarios={
            "Cautious investment": {},
            "Risky investment": {
                Key("Bond share"): 0.4,
                Key("Equity share"): 0.25,
                Key("Property share"): 0.15,
                Key("Equity beta"): 1.8,
            },
            "Aggressive growth": {
                Key("Policy growth"): 0.03,
                Key("Claim count volatility drift"): 0.05,
            },
            "Cautious growth": {Key("Policy growth"): 0.01},
        },
        sources=_SOURCES,
    )
