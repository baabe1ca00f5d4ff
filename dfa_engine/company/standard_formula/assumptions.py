"""What the standard formula needs to know beyond the rest of the model."""

from typing import Any

from dfa_engine.actuarial.standard_formula.aggregation import Risk
from dfa_engine.actuarial.standard_formula.calibrations import Rules
from dfa_engine.actuarial.standard_formula.market import CreditQuality
from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.assumptions.declaration import (
    LARGEST_AMOUNT,
    Assumptions,
    Money,
    Percent,
    Share,
    assumption,
    group,
)


def _amount(label: str, help_text: str) -> Any:
    return assumption(label, help_text, default=None, ge=0)


class Segmentation(Assumptions):
    """One line's place in the formula."""

    segment: Segment | None = assumption(
        "Solvency II segment",
        "It sets the line's factors, and lines may share one. Blank means Miscellaneous.",
        default=None,
    )
    last_premium: Money | None = _amount(
        "Last year's net premium",
        "Earned in the last 12 months, after reinsurance. Blank means next year's, in the "
        "first scenario.",
    )
    next_premium: Money | None = _amount(
        "Next year's net premium",
        "To be earned in the next 12 months. Blank means the model's estimate, after the treaties.",
    )
    later_premium: Money | None = _amount(
        "Net premium earned later",
        "The present value of premium beyond 12 months that Article 116 counts. Blank means none.",
    )
    premium_provision: Money | None = assumption(
        "Premium provision",
        "The best estimate for unexpired cover, for the MCR and operational risk. Blank "
        "means none.",
        default=None,
        ge=-LARGEST_AMOUNT,
    )
    diversification: Percent | None = assumption(
        "Geographical diversification factor",
        "The sum of the squares of the line's shares in each region. Blank means 100%: one region.",
        default=None,
        ge=0.05,
        le=1,
    )


class AssetDetail(Assumptions):
    government_share: Share = assumption(
        "Government share of bonds",
        "EEA government bonds in their own currency, which carry no charge for spread risk.",
        default=0.0,
    )
    credit_quality: CreditQuality = assumption(
        "Credit quality of other bonds",
        "Their typical rating. AAA is credit quality step 0, and BBB is step 3.",
        default=CreditQuality.UNRATED,
    )
    type_2_share: Share = assumption(
        "Type 2 share of equities",
        "Those that are not listed in the EEA or the OECD. They fall 49% in place of 39%.",
        default=0.0,
    )
    symmetric_adjustment: Percent = assumption(
        "Symmetric adjustment",
        "Added to both falls; EIOPA publishes it monthly. It is held within the "
        "calibration's limits.",
        default=0.0,
        ge=-0.13,
        le=0.13,
    )


class PastPremium(Assumptions):
    last: Money | None = _amount(
        "Last year's gross premium",
        "Earned by all lines in the last 12 months. Blank means the model's estimate for "
        "next year.",
    )
    previous: Money | None = _amount(
        "Gross premium the year before",
        "Fast growth since then adds to operational risk. Blank means no growth.",
    )


class EnteredCharges(Assumptions):
    """Each field is named after its ``Risk``."""

    catastrophe: Money | None = _amount(
        "Catastrophe risk charge",
        "From the formula's scenarios, net of reinsurance. It does not follow changes to the "
        "treaties.",
    )
    lapse: Money | None = _amount(
        "Lapse risk charge", "The loss if 40% of the profitable policies end early."
    )
    concentration: Money | None = _amount(
        "Concentration risk charge", "For large investments in a single name."
    )
    currency: Money | None = _amount(
        "Currency risk charge", "For assets and liabilities in other currencies."
    )
    default: Money | None = _amount(
        "Counterparty default charge", "For the failure of reinsurers, banks and debtors."
    )
    health: Money | None = _amount("Health risk charge", "The whole health underwriting module.")
    life: Money | None = _amount(
        "Life risk charge", "The whole life underwriting module, as for annuities from claims."
    )
    intangibles: Money | None = _amount(
        "Intangible asset charge", "The charge, not the assets' value. It is added undiversified."
    )

    @property
    def by_risk(self) -> dict[Risk, float]:
        return {Risk[name.upper()]: charge for name, charge in self if charge is not None}


class StandardFormula(Assumptions):
    rules: Rules = assumption(
        "Calibration",
        "The rules that apply. The results show all three, and say which parameters are "
        "unverified.",
    )
    loss_absorption: Money | None = _amount(
        "Adjustment for loss absorption",
        "What deferred tax takes off the SCR, as a positive amount, up to the tax on the "
        "loss. Blank means none.",
    )
    mcr_floor: Money | None = _amount(
        "Absolute floor of the MCR",
        "EUR 2.7 million, or 4 million with liability or credit business (unverified). Blank "
        "means none.",
    )
    assets: AssetDetail | None = group("Bonds and equities")
    past_premium: PastPremium | None = group("Premium for operational risk")
    entered: EnteredCharges | None = group("Charges worked out elsewhere")
