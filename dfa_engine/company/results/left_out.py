"""The risks that a company has, or probably has, and that its simulation lacks."""

from dfa_engine.company.company import Company
from dfa_engine.company.standard_formula.assumptions import EnteredCharges

_NEVER_SIMULATED = ("lapse", "concentration", "currency", "health", "life", "intangibles")


def risks_left_out(company: Company) -> list[str]:
    mix = company.investments
    ratings, credit, failures = company.reinsurer_ratings, company.credit, company.basis.operational
    has_bonds = mix and mix.bond_share
    is_on_the_curve = has_bonds or company.basis.discounts_reserves
    has_credit_risk = credit and (credit.default_rate or credit.spread * credit.volatility)
    has_inflation = company.inflation and company.inflation.volatility
    held = [line.reserves for line in company.lines if line.reserves and line.holds_reserves]
    responding = [reserves.inflation_allowed is not None for reserves in held]
    lacks = {
        "catastrophes": not company.hazards.can_strike,
        "reserve risk": not any(
            line.reserves and line.reserves.volatility for line in company.lines
        ),
        "inflation risk": not has_inflation,
        "the effect of inflation on reserves": has_inflation and held and not any(responding),
        "interest rate risk": is_on_the_curve and not company.rates_vary,
        "investment risk": not mix,
        "credit risk on bonds": has_bonds and not (credit and credit.share and has_credit_risk),
        f"the default of {'some ' * any(ratings)}reinsurers": None in ratings,
        "operational losses": not (failures and failures.frequency),
    }
    formula = company.standard_formula
    entered = (formula and formula.entered) or EnteredCharges()
    lacks |= {f"{name.removesuffix('s')} risk": getattr(entered, name) for name in _NEVER_SIMULATED}
    return [name for name, is_lacking in lacks.items() if is_lacking]
