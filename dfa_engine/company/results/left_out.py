"""The risks that a company has, or probably has, and that its simulation lacks."""

from dfa_engine.company.company import Company
from dfa_engine.company.standard_formula.assumptions import EnteredCharges

_NEVER_SIMULATED = ("lapse", "concentration", "currency", "health", "life", "intangibles")


def risks_left_out(company: Company) -> list[str]:
    economy, mix = company.economy, company.investments
    ratings, credit, failures = company.reinsurer_ratings, company.credit, company.basis.operational
    has_bonds = mix and mix.bond_share
    lacks = {
        "catastrophes": not company.hazards.is_filled_in,
        "reserve risk": not any(line.reserves for line in company.lines),
        "inflation": not (economy and economy.inflation),
        "investment risk": not mix,
        "credit risk on bonds": has_bonds and not credit,
        f"the default of {'some ' * any(ratings)}reinsurers": None in ratings,
        "operational losses": not failures,
    }
    formula = company.standard_formula
    entered = (formula and formula.entered) or EnteredCharges()
    lacks |= {f"{name.removesuffix('s')} risk": getattr(entered, name) for name in _NEVER_SIMULATED}
    return [name for name, is_lacking in lacks.items() if is_lacking]
