"""What a company's entries imply, as spreadsheet formulas that Excel 2010 knows.

In a formula, [name] is an assumption or another formula, of the same line if it has one for each.
A blank or missing assumption is 0, and [name?] says whether it is filled in. {name} is the range
of all the lines' values.
"""

from typing import NamedTuple

from dfa_engine.assumptions.schema import labels_of
from dfa_engine.company.underwriting.claims import ClaimsModel
from dfa_engine.company.underwriting.large_losses import SizeModel
from dfa_engine.company.underwriting.reserves import Reserves
from dfa_engine.workbook.layout import Implied
from dfa_engine.workbook.sheet_table import SheetTable

LINES = "Underwriting"
NO_RESERVE = "Blank, or in a triangle"


def _optional(label: str) -> str:
    return f'IF([{label}]="none",0,[{label}]+0)'


def _ratio(part: str, whole: str) -> str:
    return f'IF([{whole}]>0,({part})/[{whole}],"")'


def _given_the_reserves(formula: str) -> str:
    return f'IF(SUM({{reserve is elsewhere}})>0,"{NO_RESERVE}",{formula})'


_TABLES = [x for x, each in labels_of(Reserves).items() if issubclass(each.kind, SheetTable)]
_SIGNS_OF_RESERVES = "".join(f"[{label}?]," for label in ("Reserve volatility", *_TABLES))

FOR_EACH_LINE = {
    "by ratio": f'TRIM([Claims model])="{ClaimsModel.LOSS_RATIO}"',
    "premium": "IF([by ratio],[Yearly premium]+0,"
    "[Policies]*[Premium before loadings]*(1+[Safety loading])*(1+[Expense loading]))",
    "ordinary claims": "IF([by ratio],[Yearly premium]*[Expected loss ratio],"
    "[Policies]*[Claim frequency]*[Mean claim])",
    # A Pareto is a generalised Pareto, whose mean up to a maximum has a closed form.
    "is Pareto": f'TRIM([Large claim distribution])="{SizeModel.PARETO}"',
    "maximum": _optional("Large claim maximum"),
    "shape": "IF([is Pareto],1/[Large claim Pareto alpha],[Large claim shape]+0)",
    "scale": "IF([is Pareto],[Large claim threshold]*[shape],[Large claim scale]+0)",
    "reach": "IF([scale]>0,([maximum]-[Large claim threshold])/[scale],0)",
    "Pareto mean": "[Large claim threshold]+[scale]*"
    "IF([maximum]=0,IF([shape]<1,1/(1-[shape]),NA()),"
    "IF([shape]=0,1-EXP(-[reach]),IF([shape]=1,LN(1+[reach]),"
    "(1-MAX(1+[shape]*[reach],0)^(1-1/[shape]))/(1-[shape]))))",
    "sigma": "IF([Large claim mean]+0>0,"
    "SQRT(LN(1+([Large claim standard deviation]/[Large claim mean])^2)),0)",
    "score": "IF([sigma]*[maximum]>0,LN([maximum]/[Large claim mean])/[sigma]+[sigma]/2,0)",
    "lognormal mean": "IF([maximum]=0,[Large claim mean]+0,"
    "IF([sigma]=0,MIN([Large claim mean]+0,[maximum]),"
    "[Large claim mean]*NORMSDIST([score]-[sigma])+[maximum]*NORMSDIST(-[score])))",
    "large claims": "IF([Large claims a year]*IF([by ratio],[Yearly premium],[Policies])=0,0,"
    f'[Large claims a year]*IF(TRIM([Large claim distribution])="{SizeModel.LOGNORMAL}",'
    "[lognormal mean],[Pareto mean]))",
    "new policies": f"1+{_optional('Extra claims on new policies')}"
    "*(1-MIN([Renewal rate]/MAX(1+[Policy growth],0.000000001),1))",
    "claims": "([ordinary claims]+[large claims])*[new policies]",
    "expenses": "[premium]*([Acquisition expenses]+[Administration expenses]+[Other expenses])"
    f"+{_optional('Fixed expenses')}",
    "loss ratio": _ratio("[claims]", "premium"),
    "expense ratio": _ratio("[expenses]", "premium"),
    "combined ratio": _ratio("[claims]+[expenses]", "premium"),
    "has reserves": f"OR([Opening reserve?],{_SIGNS_OF_RESERVES}[Paid in year]>0)",
    "reserve is elsewhere": "IF(AND([has reserves],NOT([Opening reserve?])),1,0)",
    "pattern": f'IF([Paid in year]>0,[Paid in year],IF([has reserves],"{NO_RESERVE}",""))',
    "reserve": "[Opening reserve]+0",
    "reinsured": "[Opening reserve]*[Reinsured share of opening reserve]",
    "unearned": _optional("Unearned premium"),
}

FOR_THE_COMPANY = {
    "total premium": "SUM({premium})",
    "total claims": "SUM({claims})",
    "total loss ratio": _ratio("[total claims]", "total premium"),
    "total expense ratio": _ratio("SUM({expenses})", "total premium"),
    "total combined ratio": _ratio("[total claims]+SUM({expenses})", "total premium"),
    "total reserve": _given_the_reserves("SUM({reserve})"),
    "total reinsured": _given_the_reserves("SUM({reinsured})"),
    "total unearned": "SUM({unearned})",
    "other": "[Other liabilities]+0",
    "surplus": "[Opening surplus]+0",
    "assets": _given_the_reserves("[surplus]+[total reserve]+[total unearned]+[other]"),
    "investments": _given_the_reserves("[assets]-[total reinsured]"),
    "cover": _ratio("[surplus]", "total premium"),
    "cash": "ROUND(1-[Bond share]-[Equity share]-[Property share],9)",
}


class ImpliedRow(NamedTuple):
    """``each`` and ``total`` name formulas. A percentage has limits, beyond which it is red."""

    caption: Implied
    each: str
    total: str
    help_text: str
    usual: tuple[float, float] | None = None
    is_sum: bool = False


class ImpliedBlock(NamedTuple):
    heading: str
    left_out: str
    rows: tuple[ImpliedRow, ...]


_BALANCE_SHEET = (
    ImpliedRow(
        Implied.INVESTMENTS,
        "",
        "investments",
        "The balancing amount. Compare it with your accounts.",
    ),
    ImpliedRow(Implied.REINSURED, "", "total reinsured", "From the lines on Underwriting."),
    ImpliedRow(Implied.ASSETS, "", "assets", "The two together.", is_sum=True),
    ImpliedRow(Implied.RESERVES, "", "total reserve", "The lines' opening reserves, gross."),
    ImpliedRow(Implied.UNEARNED, "", "total unearned", "From the lines on Underwriting."),
    ImpliedRow(Implied.OTHER, "", "other", "As entered above."),
    ImpliedRow(Implied.SURPLUS, "", "surplus", "The opening surplus.", is_sum=True),
    ImpliedRow(Implied.COVER, "", "cover", "Are units mixed?", usual=(0.05, 10)),
)
_FIRST_YEAR = (
    ImpliedRow(Implied.PREMIUM, "premium", "total premium", "Earned in the year."),
    ImpliedRow(Implied.CLAIMS, "claims", "total claims", "The mean of ordinary and large claims."),
    ImpliedRow(
        Implied.LOSS_RATIO, "loss ratio", "total loss ratio", "Claims over premium.", (0.2, 1.2)
    ),
    ImpliedRow(
        Implied.EXPENSE_RATIO,
        "expense ratio",
        "total expense ratio",
        "Expenses over premium.",
        (0, 0.6),
    ),
    ImpliedRow(
        Implied.COMBINED_RATIO,
        "combined ratio",
        "total combined ratio",
        "The two together.",
        (0.5, 1.3),
        is_sum=True,
    ),
    ImpliedRow(Implied.PATTERN, "pattern", "", "It must be 100%.", (0.9999, 1.0001)),
)
_CASH = ImpliedRow(Implied.CASH, "", "cash", "What bonds, equities and property leave.", (0, 1))

BLOCKS = {
    "Company": ImpliedBlock(
        "The opening balance sheet",
        "Before any discounting. A reserve that comes from a triangle is known only in a run.",
        _BALANCE_SHEET,
    ),
    LINES: ImpliedBlock(
        "The first year, as entered",
        "Before reinsurance, catastrophes, inflation, price changes, the cycle, good and bad years "
        "and discounting.",
        _FIRST_YEAR,
    ),
    "Investments": ImpliedBlock("The opening mix", "", (_CASH,)),
}
