"""The page for the board, and the results in plain words."""

from collections.abc import Iterator, Sequence

from dfa_engine.assumptions.schema import Key, flatten
from dfa_engine.company.company import AT_STEP_END, ODDITIES
from dfa_engine.company.pages.bridge import gap_cautions
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.solvency import left_out
from dfa_engine.company.pages.statistics import surplus_fan, surplus_histogram
from dfa_engine.company.pages.uncertainty import uncertainty_cautions, uncertainty_findings
from dfa_engine.company.projection import FINAL_SURPLUS
from dfa_engine.company.results.figures import SCR_LEVEL, FigureKey
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.company.standard_formula.cautions import missing_charges, risk_names
from dfa_engine.report.document import Block, Cell, Charts, Page, Paragraph, Row, Table
from dfa_engine.report.estimates import (
    MARGIN_NOTE,
    across,
    margin,
    paired_headers,
    probability_margin,
)
from dfa_engine.report.language import chance, one_in, within_sentence, years
from dfa_engine.runs.wording import heavy_tail_caution, tail_caution
from dfa_engine.text import listing, percentage, quoted


def headline_tables(context: CompanyContext) -> list[Table]:
    """The key figures of all the scenarios, side by side."""
    tables = []
    for part in across(len(context.scenarios), 4):
        scenarios = context.scenarios[part]
        rows = [_headline_row(context, key, scenarios) for key in context.headline]
        headers = ["Key figures", *paired_headers([scenario.name for scenario in scenarios])]
        note = (
            f"VaR and TVaR are losses from the opening surplus; below zero is a gain. {MARGIN_NOTE}"
        )
        tables.append(Table("", headers, rows, note))
    return tables


def _headline_row(context: CompanyContext, key: str, scenarios: Sequence[CompanyResult]) -> Row:
    """A standard formula that lacks a charge is given no figure here."""
    is_formula = key in (FigureKey.STANDARD_SCR, FigureKey.STANDARD_RATIO)
    shown = {s.name: s for s in scenarios if not (is_formula and missing_charges(s.company))}
    cells: list[Cell] = [context.label(key, list(shown.values()) or scenarios)]
    for scenario in scenarios:
        cells += context.cells(key, scenario) if scenario.name in shown else ["Incomplete", None]
    return Row(cells)


def summary_page(context: CompanyContext) -> Page:
    suffix = f": {context.base.name}" if len(context.scenarios) > 1 else ""
    blocks: list[Block] = [
        *(Paragraph(text) for text in findings(context)),
        *(Paragraph(text, is_warning=True) for text in cautions(context)),
        *headline_tables(context),
        Charts(
            [
                surplus_fan(context, context.base, f"Surplus over time{suffix}"),
                surplus_histogram(context, context.base, suffix),
            ]
        ),
    ]
    return Page("Summary", context.title("Summary"), blocks)


_SUBJECTS = {
    FigureKey.MEAN: "mean surplus",
    FigureKey.RUIN: "chance of ruin",
    FigureKey.SCR: "simulated SCR",
}


def findings(context: CompanyContext) -> list[str]:
    """The first scenario's results, and then how each other scenario differs from it."""
    others = [_comparison(context, scenario) for scenario in context.scenarios[1:]]
    return [
        _surplus(context),
        _ruin(context),
        _losses(context),
        _capital(context),
        *others,
        *uncertainty_findings(context),
    ]


def cautions(context: CompanyContext) -> Iterator[str]:
    iterations = context.settings.iterations
    yield from tail_caution(iterations, max(*context.settings.levels, SCR_LEVEL))
    yield from context.cautions(lambda s: (*s.scenario.cautions(), *gap_cautions(s)))
    yield from uncertainty_cautions(context)
    yield from heavy_tail_caution(
        (FINAL_SURPLUS, s.outputs[FINAL_SURPLUS]) for s in context.scenarios
    )
    switched_on = {
        key.label: None
        for scenario in context.scenarios
        for key, value in (
            flatten(scenario.company, in_use=True)
            | {Key(AT_STEP_END): scenario.company.at_step_end}
        ).items()
        if key.label in ODDITIES and value
    }
    if switched_on:
        yield (
            "Options that reproduce a published study, and can understate risk, are on: "
            f"{quoted(switched_on, 'and')}."
        )


def _surplus(context: CompanyContext) -> str:
    base, words = context.base, context.money.words
    final, basis = base.outputs[FINAL_SURPLUS], base.company.basis
    lines = [line.name for line in base.company.lines]
    paid = base.accounts.mean_dividends
    raised = sum(year.mean.value for year in base.accounts.income.new_capital or ())
    opening = f'Under "{base.name}", the' if len(context.scenarios) > 1 else "The"
    writes = f"The company writes {listing(lines, 'and')}. " if len(lines) > 1 else ""
    return (
        f"{writes}{opening} surplus starts at {words(basis.opening_surplus, 4)} and averages "
        f"{words(final.mean.value)} (± {words(margin(final.mean))}) after "
        f"{years(basis.timeline.horizon)}. In 9 simulated futures out of 10 it ends between "
        f"{words(final.percentiles[5.0].value)} and {words(final.percentiles[95.0].value)}."
        + (f" That is after dividends, which average {words(paid)} in all." if paid else "")
        + (f" It includes new capital, which averages {words(raised)}." if raised else "")
    )


def _ruin(context: CompanyContext) -> str:
    base, iterations = context.base, context.settings.iterations
    ruin, shortfall = base.figures[FigureKey.RUIN], base.figures[FigureKey.SHORTFALL]
    error = chance(probability_margin(ruin, iterations))
    horizon = years(base.company.basis.timeline.horizon)
    if ruin.value:
        odds = f", or about {one_in(ruin.value)}" if ruin.value < 0.3 else ""
        text = (
            f"The chance of ruin, which means running out of surplus, within {horizon} is "
            f"{chance(ruin.value)} (± {error}){odds}."
        )
    else:
        text = (
            f"The surplus never runs out in {iterations:,} iterations, so the chance of ruin "
            f"within {horizon} is likely to be below {error}."
        )
    label = context.label(FigureKey.SHORTFALL, [base])
    return f"{text} The {within_sentence(label)} is {chance(shortfall.value)}."


def _losses(context: CompanyContext) -> str:
    base, level, words = context.base, context.level, context.money.words
    var, tvar = (base.figures[kind.at(level)].value for kind in (FigureKey.VAR, FigureKey.TVAR))
    edge = f"falls by {words(var)} or more" if var >= 0 else f"rises by {words(-var)} or less"
    return (
        f"In the worst {percentage(round(1 - level, 10))} of futures the surplus {edge} over "
        f"{years(base.company.basis.timeline.horizon)} (value at risk, VaR "
        f"{percentage(level)}). On "
        f"average in those futures it {'falls' if tvar >= 0 else 'rises'} by {words(abs(tvar))} "
        "(tail value at risk, TVaR)."
    )


def _capital(context: CompanyContext) -> str:
    figures, words = context.base.figures, context.money.words
    scr, ratio = figures[FigureKey.SCR], figures.get(FigureKey.SOLVENCY_RATIO)
    text = "Even the worst year in 200 brings no loss, so the simulation calls for no capital."
    if ratio:
        text = (
            f"To withstand the worst year in 200 takes capital of {words(scr.value)} "
            f"(± {words(margin(scr))}), the simulated SCR. The solvency ratio is {ratio.value:.0%}."
        )
    text += left_out(context.base.company)
    if missing := missing_charges(context.base.company):
        text += f" The standard formula is incomplete, with no charge for {risk_names(missing)}."
    elif standard_ratio := figures.get(FigureKey.STANDARD_RATIO):
        standard = words(figures[FigureKey.STANDARD_SCR].value)
        text += f" The standard formula asks for {standard}, a ratio of {standard_ratio.value:.0%}."
    return text


def _comparison(context: CompanyContext, scenario: CompanyResult) -> str:
    real, noise = [], []
    for figure in (FigureKey.MEAN, FigureKey.RUIN, FigureKey.SCR):
        difference, subject = scenario.differences[figure], _SUBJECTS[figure]
        change = difference.estimate.value
        if not difference.beyond_noise:
            noise.append(subject)
            continue
        size = context.money.words(abs(change))
        if figure is FigureKey.RUIN:
            size = f"{chance(abs(change)).removesuffix('%')} points"
        real.append(f"{'raises' if change > 0 else 'lowers'} the {subject} by {size}")
    if not real:
        return (
            f'"{scenario.name}" changes the {listing(noise, "and")} by no more than sampling noise.'
        )
    rest = f" Any change in the {listing(noise)} is within sampling noise." if noise else ""
    return f'"{scenario.name}" {listing(real, "and")}.{rest}'
