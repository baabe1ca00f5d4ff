"""The workings of the standard formula."""

from collections.abc import Iterator, Sequence

from dfa_engine.actuarial.standard_formula.aggregation import (
    MARKET_RISKS,
    MODULES,
    NON_LIFE_RISKS,
    Risk,
)
from dfa_engine.actuarial.standard_formula.requirement import MCR_CORRIDOR, StandardCapital
from dfa_engine.company.company import Company
from dfa_engine.company.standard_formula.assumptions import EnteredCharges
from dfa_engine.report.document import Cell, Number, Row, Style, Table
from dfa_engine.text import percentage

_ENTERED = {Risk[name.upper()] for name in EnteredCharges.model_fields}
_PARTS = {Risk.NON_LIFE: NON_LIFE_RISKS, Risk.MARKET: MARKET_RISKS}
_INDENT = "    "


def capital_table(capitals: Sequence[StandardCapital], own_funds: float) -> Table:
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


def segment_table(capital: StandardCapital, company: Company) -> Table:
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


def rates_table(capital: StandardCapital) -> Table:
    bonds, reserves = ((v.today, v.up, v.down) for v in (capital.bonds, capital.reserves))
    net = [asset - liability for asset, liability in zip(bonds, reserves, strict=True)]
    rows = [
        Row(["Bonds", *map(_money, bonds)]),
        Row(["Net reserves", *map(_money, reserves)]),
        Row(["Loss of own funds", None, *(_money(net[0] - after) for after in net[1:])], True),
    ]
    note = (
        "The charge is the larger loss. Cash and other liabilities keep their value. The "
        "equity charge uses a symmetric adjustment of "
        f"{percentage(capital.symmetric_adjustment)}."
    )
    return Table("Interest rate risk", ["Value", "Today", "Rates up", "Rates down"], rows, note)


def _money(amount: float) -> Cell:
    return Number(amount, Style.MONEY)


def _percent(share: float | None) -> Cell:
    return Number(share, Style.PERCENT)
