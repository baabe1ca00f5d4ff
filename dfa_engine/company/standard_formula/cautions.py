"""Where the standard formula's figure cannot be taken as it stands."""

from collections.abc import Iterator

from dfa_engine.actuarial.standard_formula.aggregation import Risk
from dfa_engine.company.company import Company
from dfa_engine.company.reinsurance.kinds import QuotaShare
from dfa_engine.company.reinsurance.programme import in_order
from dfa_engine.company.standard_formula.assumptions import AssetDetail, EnteredCharges
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.text import listing, percentage, quoted

_LABELS = {
    Risk.CATASTROPHE: "Catastrophe risk charge",
    Risk.DEFAULT: "Counterparty default charge",
    Risk.SPREAD: "Government share of bonds",
}


def missing_charges(company: Company) -> list[Risk]:
    """The risks that the company has, but for which the formula has no charge.

    A charge of 0 is taken at its word only if the simulation does not have the risk.
    """
    formula, credit = company.standard_formula, company.credit
    if formula is None:
        return []
    entered, ratings = formula.entered or EnteredCharges(), company.reinsurer_ratings
    has_no_spread_charge = (formula.assets or AssetDetail()).government_share == 1
    missing = {
        Risk.CATASTROPHE: company.hazards.can_strike and not entered.catastrophe,
        Risk.DEFAULT: not entered.default if any(ratings) else ratings and entered.default is None,
        Risk.SPREAD: credit and credit.share and has_no_spread_charge,
    }
    return [risk for risk, is_missing in missing.items() if is_missing]


def risk_names(risks: list[Risk]) -> str:
    return f"{listing([risk.lower() for risk in risks])} risk"


def formula_cautions(company: Company) -> Iterator[str]:
    capital = standard_capital(company)
    if capital is None:
        return
    if missing := missing_charges(company):
        yield (
            f"The standard formula is incomplete: it has no charge for {risk_names(missing)}, "
            "which the company has. Its SCR and MCR are too low, and its ratio too high. See "
            f"{quoted((_LABELS[risk] for risk in missing), 'and')} on the Standard formula sheet."
        )
    credit, charged = company.credit, 1 - capital.exposures.government_share
    if credit and Risk.SPREAD not in missing and credit.share > charged + 0.005:
        yield (
            f"The standard formula charges for spread risk on {percentage(round(charged, 6))} of "
            f"the bonds, but {percentage(credit.share)} of them are corporate, so its SCR is too "
            f'low. Check "{_LABELS[Risk.SPREAD]}".'
        )
    exposures, subject = capital.exposures, '"Adjustment for loss absorption"'
    before_tax = capital.bscr + capital.operational
    if exposures.tax_rate is None and exposures.loss_absorption:
        share = percentage(round(-capital.adjustment / before_tax, 2) if before_tax else 1)
        yield (
            f"{subject} takes {share} off the standard formula's SCR, but the company pays no tax. "
            'Enter the "Tax rate", which limits it, or clear it.'
        )
    elif exposures.tax_rate is not None and exposures.loss_absorption > -capital.adjustment * 1.001:
        yield (
            f"{subject} is more than the tax on the standard formula's loss, so it is cut to "
            f"{percentage(exposures.tax_rate)} of that loss (Article 207)."
        )


def lines_with_unknown_past(company: Company) -> Iterator[str]:
    """Those whose last year's premium is taken as net of a quota share that may be new."""
    names = [line.name for line in company.lines]
    shared = [t for t in in_order(company.treaties) if isinstance(t, QuotaShare) and t.share]
    for position, line in enumerate(company.lines if company.standard_formula else ()):
        is_blank = not line.segmentation or line.segmentation.last_premium is None
        if is_blank and any(treaty.covers(names)[position] for treaty in shared):
            yield line.name
