"""The Solvency II standard formula: its workings, what it leaves out and what is unverified."""

from collections.abc import Iterator, Sequence

from dfa_engine.actuarial.standard_formula.aggregation import (
    MARKET_RISKS,
    MODULES,
    NON_LIFE_RISKS,
    Risk,
)
from dfa_engine.actuarial.standard_formula.calibrations import CALIBRATIONS
from dfa_engine.actuarial.standard_formula.requirement import (
    MCR_CORRIDOR,
    StandardCapital,
    capital_requirement,
)
from dfa_engine.assumptions.schema import flatten, groups
from dfa_engine.company.company import Company
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.company.standard_formula.assumptions import EnteredCharges
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.company.standard_formula.cautions import (
    formula_cautions,
    missing_charges,
    risk_names,
)
from dfa_engine.report.charts import Axis, ColumnChart
from dfa_engine.report.document import (
    Block,
    Cell,
    Charts,
    Number,
    Page,
    Paragraph,
    Row,
    Section,
    Style,
    Table,
)
from dfa_engine.text import percentage, quoted

_LEFT_OUT = (
    "Catastrophe, lapse, concentration, currency, counterparty default, health, life and "
    "intangible asset risk, and the adjustment for loss absorption, are not computed. They "
    "count only as entered, and do not respond to other assumptions or to the calibration.",
    "Own funds are the opening surplus as entered. No risk margin is deducted, and there are "
    "no tiers or limits on eligibility.",
    "Premium provisions are not revalued. All bonds other than government bonds share one "
    "credit quality.",
    "There are no undertaking-specific parameters, strategic, long-term or infrastructure "
    "equities, adverse development covers, transitional measures or UK rules.",
)


def standard_formula_page(context: CompanyContext) -> Page | None:
    blocks = context.for_each_scenario(_blocks)
    if not blocks:
        return None
    return Page("Standard SCR", context.title("Standard formula SCR"), [*blocks, *_limits()])


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    company = scenario.company
    capital = standard_capital(company)
    if capital is None:
        return
    own_funds, words = company.basis.opening_surplus, context.money.words
    is_complete = not missing_charges(company)
    ratio = f", or {own_funds / capital.scr:.0%} of the SCR" if capital.scr and is_complete else ""
    least = "" if is_complete else "at least "
    yield Paragraph(
        f"The SCR is {least}{words(capital.scr)} and the MCR is {least}{words(capital.mcr)}. Own "
        f"funds are {words(own_funds)}{ratio}. The rules are those of "
        f"{capital.calibration.source}. These figures have no sampling error. What is left out or "
        "unverified is at the end of this sheet."
    )
    for warning in _warnings(company, capital, context.base.company):
        yield Paragraph(warning, is_warning=True)
    others = [c for c in CALIBRATIONS.values() if c is not capital.calibration]
    capitals = [capital, *(capital_requirement(capital.exposures, c) for c in reversed(others))]
    yield _capital_table(capitals, own_funds)
    yield _charts(context, capitals, own_funds)
    yield _segment_table(capital, company)
    yield _rates_table(capital, company)


def _warnings(company: Company, capital: StandardCapital, base: Company) -> Iterator[str]:
    exposures = capital.exposures
    if names := [line.name for line in company.lines if line.chosen_segment is None]:
        yield (
            f'No "Solvency II segment" is chosen for {quoted(names, "and")}, so the factors for '
            "Miscellaneous apply. Choose one on the Underwriting sheet."
        )
    yield from formula_cautions(company)
    known = {*exposures.entered, *missing_charges(company)}
    if blank := [risk for risk in (Risk.CATASTROPHE, Risk.DEFAULT) if risk not in known]:
        yield (
            f"No charge is entered for {risk_names(blank)}, so the SCR is probably too low. Fill "
            "in the Standard formula sheet, with 0 if there is no such risk."
        )
    if Risk.CATASTROPHE in exposures.entered and _keeps_catastrophe_charge(company, base):
        yield (
            "This scenario changes the treaties or the catastrophes, but keeps the first "
            "scenario’s "
            '"Catastrophe risk charge". Change that too if it is affected.'
        )
    table = company.economy.interest.fitted_to if company.economy else None
    if table and table.volatility_adjustment:
        yield (
            "The yield curve includes the volatility adjustment. Here it values the bonds too, and "
            "is shocked with the rest of the curve. The rules do neither."
        )
    if not exposures.mcr_floor:
        yield 'No "Absolute floor of the MCR" is entered, so the MCR may be too low.'
    if exposures.symmetric_adjustment not in (0, capital.symmetric_adjustment):
        yield (
            f'"Symmetric adjustment" is {percentage(exposures.symmetric_adjustment)}, which this '
            "calibration does not allow. It is taken as "
            f"{percentage(capital.symmetric_adjustment)}."
        )


def _keeps_catastrophe_charge(company: Company, base: Company) -> bool:
    """Whether a scenario changes what the entered charge depends on, and not the charge."""
    fields = ("catastrophes", "perils", "treaties")
    sheets = (group for group in groups(Company) if group.field in fields)
    labels = {label for sheet in sheets for label in sheet.labels} - {"Reinsurer rating"}
    own, first = (flatten(each, in_use=True) for each in (company, base))
    changed = {key.label for key in own | first if own.get(key) != first.get(key)}
    return bool(changed & labels) and "Catastrophe risk charge" not in changed


def _charts(context: CompanyContext, capitals: list[StandardCapital], own_funds: float) -> Charts:
    chosen = capitals[0]
    money = context.money.of_size(max(own_funds, chosen.bscr))
    charges = {
        str(r): c for r, c in chosen.charges.items() if r not in (Risk.NON_LIFE, Risk.MARKET)
    }
    charges["Operational"] = chosen.operational
    largest = sorted(charges, key=lambda name: -charges[name])[:6]
    amount = Axis(money.axis_title("Amount"))
    by_risk = ColumnChart(
        "The largest charges, before diversification",
        Axis("Risk"),
        amount,
        largest,
        {"Charge": [charges[name] / money.divisor for name in largest]},
    )
    by_rules = ColumnChart(
        "Own funds against the requirements",
        Axis("Calibration"),
        amount,
        [str(capital.calibration.rules) for capital in capitals],
        {
            "Own funds": [own_funds / money.divisor] * len(capitals),
            "SCR": [capital.scr / money.divisor for capital in capitals],
            "MCR": [capital.mcr / money.divisor for capital in capitals],
        },
    )
    return Charts([by_risk, by_rules])


def _limits() -> Iterator[Block]:
    yield Section("What is left out, and what is unverified")
    yield from map(Paragraph, _LEFT_OUT)
    for calibration in CALIBRATIONS.values():
        heading = f"{calibration.rules}: not verified against the official text."
        yield Paragraph(" ".join((heading, *calibration.unverified)), is_warning=True)


_ENTERED = {Risk[name.upper()] for name in EnteredCharges.model_fields}
_PARTS = {Risk.NON_LIFE: NON_LIFE_RISKS, Risk.MARKET: MARKET_RISKS}
_INDENT = "    "


def _capital_table(capitals: Sequence[StandardCapital], own_funds: float) -> Table:
    """A column for each calibration. The first is the chosen one."""
    columns = [list(_capital_rows(capital, own_funds)) for capital in capitals]
    rows = [
        Row([same[0].cells[0], *(row.cells[1] for row in same)], same[0].strong)
        for same in zip(*columns, strict=True)
    ]
    chosen, *others = (str(capital.calibration.rules) for capital in capitals)
    return Table(
        "The SCR and the MCR under each calibration",
        ["Charge", f"{chosen} (chosen)", *others],
        rows,
        spans=(1, *[2] * len(capitals)),
    )


def _capital_rows(capital: StandardCapital, own_funds: float) -> Iterator[Row]:
    charges = capital.charges

    def amount(label: str, value: float, strong: bool = False) -> Row:
        return Row([label, _money(value)], strong)

    def charge(risk: Risk, indent: str = "") -> Row:
        if risk in capital.exposures.entered:
            return amount(f"{indent}{risk} (entered)", charges[risk])
        if risk in _ENTERED:
            return Row([indent + risk, "Not entered"])
        return amount(indent + risk, charges[risk], risk in _PARTS)

    def cover(label: str, required: float) -> Row:
        return Row([label, _percent(own_funds / required if required else None)], strong=True)

    for module, parts in _PARTS.items():
        yield charge(module)
        yield from (charge(risk, _INDENT) for risk in parts)
        benefit = charges[module] - sum(charges[risk] for risk in parts)
        yield amount(f"{_INDENT}Diversification", benefit)
    yield from (charge(risk) for risk in (*MODULES, Risk.INTANGIBLES) if risk not in _PARTS)
    undiversified = sum(charges[risk] for risk in (*MODULES, Risk.INTANGIBLES))
    yield amount("Diversification between modules", capital.bscr - undiversified)
    yield amount("Basic SCR", capital.bscr, strong=True)
    yield amount("Operational risk", capital.operational)
    yield amount("Adjustment for loss absorption", capital.adjustment)
    yield amount("SCR", capital.scr, strong=True)
    yield cover("Own funds as a share of the SCR", capital.scr)
    yield amount("MCR", capital.mcr, strong=True)
    yield amount(f"{_INDENT}Linear MCR", capital.linear_mcr)
    for bound, share in zip(("At least", "At most"), MCR_CORRIDOR, strict=True):
        yield amount(f"{_INDENT}{bound} {percentage(share)} of the SCR", share * capital.scr)
    yield amount(f"{_INDENT}Absolute floor", capital.mcr_floor)
    yield cover("Own funds as a share of the MCR", capital.mcr)


def _segment_table(capital: StandardCapital, company: Company) -> Table:
    whole, volumes = capital.premium_reserve, capital.exposures.segments
    rows = []
    for segment, risk in whole.segments.items():
        lines = ", ".join(line.name for line in company.lines if line.segment is segment)
        amounts = map(_money, (volumes[segment].premium, volumes[segment].reserves, risk.volume))
        sigmas = map(_percent, (risk.premium_sigma, risk.reserve_sigma, risk.sigma))
        rows.append(Row([f"{segment} ({lines})", *amounts, *sigmas, _money(risk.charge)]))
    benefit = whole.charge - sum(risk.charge for risk in whole.segments.values())
    rows.append(Row(["Diversification between segments", *[None] * 6, _money(benefit)]))
    totals = [
        _money(sum(v.premium for v in volumes.values())),
        _money(sum(v.reserves for v in volumes.values())),
        _money(whole.volume),
        None,
        None,
        _percent(whole.sigma),
        _money(whole.charge),
    ]
    rows.append(Row(["All segments", *totals], strong=True))
    sigma_headers = ["Premium σ", "Reserve σ", "Combined σ"]
    return Table(
        "Premium and reserve risk by segment",
        ["Segment (lines)", "Net premium", "Net reserves", "Volume", *sigma_headers, "Charge"],
        rows,
        "Premium is the larger of last year’s and next year’s, plus any earned later. "
        "Reserves are discounted. Volume is their sum after geographical diversification. σ "
        "is the standard deviation; that of premium is after any factor for non-proportional "
        "reinsurance.",
    )


def _curve_used(company: Company) -> str:
    if company.economy is None:
        return "Without the Economy sheet, the yield curve is zero."
    if table := company.economy.interest.fitted_to:
        return f"The yield curve is {table.description}."
    return (
        'The yield curve is the model’s, not EIOPA’s: for that, set "Short rate model" to '
        "Hull-White."
    )


def _rates_table(capital: StandardCapital, company: Company) -> Table:
    bonds, reserves = ((v.today, v.up, v.down) for v in (capital.bonds, capital.reserves))
    net = [asset - liability for asset, liability in zip(bonds, reserves, strict=True)]
    rows = [
        Row(["Bonds", *map(_money, bonds)]),
        Row(["Net reserves", *map(_money, reserves)]),
        Row(["Loss of own funds", None, *(_money(net[0] - after) for after in net[1:])], True),
    ]
    note = (
        f"{_curve_used(company)} "
        "The charge is the larger loss. Cash and other liabilities keep their value. The "
        "equity charge uses a symmetric adjustment of "
        f"{percentage(capital.symmetric_adjustment)}."
    )
    return Table("Interest rate risk", ["Value", "Today", "Rates up", "Rates down"], rows, note)


def _money(amount: float) -> Cell:
    return Number(amount, Style.MONEY)


def _percent(share: float | None) -> Cell:
    return Number(share, Style.PERCENT)
