"""The sheets of a catastrophe fit: what the table comes to, and how it was understood."""

import numpy as np

from dfa_engine.actuarial.event_tables import (
    EventLossTable,
    ExceedanceCurve,
    grouped,
    rate_at,
)
from dfa_engine.actuarial.exceedance import RETURN_PERIODS
from dfa_engine.arrays import Floats, ratio, significant, sum_by
from dfa_engine.company.proposal import proposal_table
from dfa_engine.company.underwriting.perils import AVERAGE_LOSS, COLUMNS, ROWS, TABLE, YEARS
from dfa_engine.fits.catastrophes.findings import CatastropheFindings
from dfa_engine.report.charts import Axis, Curve, LineChart
from dfa_engine.report.document import (
    Block,
    Cell,
    Charts,
    Number,
    Page,
    Report,
    Row,
    Style,
    Table,
    Writeup,
    paragraphs,
)
from dfa_engine.report.estimates import MARGIN
from dfa_engine.simulation.measures import Z_95
from dfa_engine.workbook.tables.event_columns import Answers, Role
from dfa_engine.workbook.tables.events import TableAsRead

_NAMES = {"oep": "Largest event (OEP)", "aep": "Year's total (AEP)"}
_EVENTS_SHOWN = 15


def write_up(findings: CatastropheFindings, source: str, answers: Answers | None) -> Writeup:
    """Without ``answers``, the table cannot be a company's peril as it stands."""
    read, summary, cautions = findings.read, findings.summary(), findings.cautions()
    blocks: list[Block] = [
        *paragraphs(summary, [*cautions, *read.notes]),
        _losses(findings),
        Charts([_chart(findings)]),
    ]
    if answers:
        values = {
            TABLE: source,
            YEARS: answers.years,
            AVERAGE_LOSS: findings.stated_average,
            COLUMNS: "; ".join(answers.columns) or None,
            ROWS: "; ".join(answers.rows) or None,
        }
        note = (
            "For a column of the Perils sheet. The table needs a sheet to itself in that workbook. "
            'If its units are not the company\'s, fill in "Peril scale" too.'
        )
        blocks.append(proposal_table({"This table": values}, note))
    contents = (
        _points(read.table)
        if isinstance(read.table, ExceedanceCurve)
        else _events(read, read.table)
    )
    pages = [
        Page("Catastrophe fit", "What the catastrophe table comes to", blocks),
        Page("Catastrophe table as read", "The table as understood", [_columns(read), contents]),
    ]
    report = Report(f"From {source}", pages, findings.money.decimals)
    return Writeup(report, summary, findings.data(), read.notes, cautions)


def _losses(findings: CatastropheFindings) -> Table:
    columns: list[tuple[str, dict[int, float]]] = []
    for name, curve in findings.curves.items():
        columns.append((_NAMES[name], curve))
        if errors := findings.errors.get(name):
            columns.append((MARGIN, {years: Z_95 * se for years, se in errors.items()}))
    if findings.read.stated_aep:
        columns.append(("AEP in the table", findings.stated_aep))
    rows = [
        Row(
            [
                f"{years:,} years",
                *(Number(own.get(years), Style.MONEY, name == MARGIN) for name, own in columns),
            ]
        )
        for years in RETURN_PERIODS
    ]
    headers = ["Return period", *(name for name, _ in columns)]
    average: list[Cell] = ["Average annual loss", *[None] * (headers.index(_NAMES["aep"]) - 1)]
    average.append(Number(findings.aal, Style.MONEY))
    if findings.errors:
        average.append(Number(Z_95 * findings.aal_se, Style.MONEY, is_margin=True))
    average += [None] * (len(headers) - len(average))
    rows.append(Row(average, strong=True))
    return Table("Losses by return period", headers, rows, findings.method())


def _chart(findings: CatastropheFindings) -> LineChart:
    money, curves = findings.money, []
    for name, curve in findings.curves.items():
        years = [each for each in curve if each <= 250]
        curves.append(Curve(_NAMES[name], years, [curve[y] / money.divisor for y in years]))
    x_axis = Axis("Return period (years)", limits=(0, 250))
    return LineChart("Exceedance curves", x_axis, Axis(money.axis_title("Loss")), curves)


def _columns(read: TableAsRead) -> Table:
    rows = [Row([read.headings[role], str(role)]) for role in Role if role in read.headings]
    rows += [Row([heading, "Not used"]) for heading in read.unused]
    note = f"{read.rows:,} rows of the table are used."
    return Table("Columns", ["Heading", "Taken as"], rows, note, (1, 2), ends_in_prose=True)


def _points(curve: ExceedanceCurve) -> Table:
    rows = [
        Row(
            [
                f"{years:,.6g} years",
                Number(1 / years, Style.PERCENT),
                Number(
                    None if curve.is_total else significant(float(rate_at(years)), 3), Style.EXACT
                ),
                Number(loss, Style.MONEY),
            ]
        )
        for years, loss in zip(curve.return_period.tolist(), curve.loss.tolist(), strict=True)
    ]
    step = -(-len(rows) // 100)
    headers = ["Return period", "Chance in a year", "Larger events a year", "Loss"]
    note = f"One point in {step:,} is shown." * (step > 1)
    return Table("The curve", headers, rows[::-step][::-1], note)


def _events(read: TableAsRead, table: EventLossTable) -> Table:
    """Each over all its samples and all the years in which it comes."""
    event, first = grouped(table.key[:2])
    rate = sum_by(event, table.rate, len(first))

    def averaged(amounts: Floats) -> Floats:
        return ratio(sum_by(event, table.rate * amounts, len(first)), rate)

    mean = averaged(table.mean)
    sd = np.sqrt(averaged(table.sd**2 + (table.mean - mean[event]) ** 2))
    rows = [
        Row(
            [
                read.event_names.get(table.key[0, first[each]], "No ID"),
                Number(significant(rate[each], 3), Style.EXACT),
                Number(float(mean[each]), Style.MONEY),
                Number(float(sd[each]), Style.MONEY),
                Number(float(rate[each] * mean[each] / table.average_loss), Style.PERCENT),
            ]
        )
        for each in np.argsort(-mean, kind="stable")[:_EVENTS_SHOWN]
    ]
    headers = ["Event", "Times a year", "Mean loss", "Standard deviation", "Share of the average"]
    return Table("The largest events", headers, rows)
