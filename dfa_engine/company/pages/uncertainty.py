"""The assumptions that were uncertain, and what was drawn for them."""

import math
from collections.abc import Iterator

from dfa_engine.assumptions.schema import labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.results.uncertainty import (
    DrawnRange,
    drawn_ranges,
    few_draws_caution,
    uncertainty_finding,
)
from dfa_engine.company.uncertainty import ParameterDraws, UncertainInput
from dfa_engine.report.document import Block, Number, Page, Row, Table, paragraphs
from dfa_engine.report.estimates import value_style
from dfa_engine.runs.figures import Measured


def draws_as_run(context: CompanyContext) -> ParameterDraws | None:
    draws = context.base.draws
    return draws and draws.of([scenario.name for scenario in context.scenarios])


def uncertainty_findings(context: CompanyContext) -> list[str]:
    return [uncertainty_finding(draws)] if (draws := draws_as_run(context)) else []


def uncertainty_cautions(context: CompanyContext) -> Iterator[str]:
    if draws := context.base.draws:
        yield from draws.cautions
        scenarios = [Measured(each.definitions, each.simulated) for each in context.scenarios]
        yield from few_draws_caution(scenarios, draws.count)


def uncertainty_page(context: CompanyContext) -> Page | None:
    draws = draws_as_run(context)
    if not (draws and draws.inputs):
        return None
    ranges = drawn_ranges(draws)
    alike: dict[tuple[str, ...], list[UncertainInput]] = {}
    for each in ranges:
        alike.setdefault((*each.key, each.sheet, each.cell), []).append(each)
    drawn, formulas = [], []
    for group in alike.values():
        first = group[0]
        name = first.label + (f" ({first.item})" if first.item else "")
        if len(group) < len(context.scenarios):
            name += f", under {', '.join(each.scenario for each in group)}"
        drawn.append(Row([name, *_numbers(first, ranges[first])]))
        formulas.append(Row([name, f"{first.sheet}!{first.cell}", first.formula]))
    words = [
        uncertainty_finding(draws),
        "A draw holds for the whole of a simulated future, so this risk does not average out over "
        "the years. It comes on top of the volatilities that were entered. Assumptions that rest "
        "on the same cell move together, in every scenario.",
    ]
    note = (
        "The central value is the mean of the distribution. Assumptions as run lists it, and the "
        "loss index by week uses it. The other columns describe the draws."
    )
    headers = ["Assumption", "Central value", "Mean", "Lowest", "5%", "95%", "Highest"]
    blocks: list[Block] = [
        *paragraphs(words, uncertainty_cautions(context)),
        Table(f"The {draws.count:,} draws", headers, drawn, note),
        Table(
            "Their formulas",
            ["Assumption", "Cell", "Formula"],
            formulas,
            spans=(1, 2, 4),
            ends_in_prose=True,
        ),
    ]
    return Page("Uncertainty", context.title("Uncertain assumptions"), blocks)


def _numbers(each: UncertainInput, found: DrawnRange) -> list[Number]:
    """To about a thousandth of their range."""
    style = value_style(labels_of(Company)[each.label].unit)
    places = 3 - math.floor(math.log10(found.highest - found.lowest or 1e-6))
    return [Number(round(value, places), style) for value in (each.central, *vars(found).values())]
