"""Where the risk comes from: the TVaR split by source, and the drivers of the result."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Assumptions, assumption
from dfa_engine.company.attribution import TAX, drivers, losses_by_source
from dfa_engine.company.company import Company
from dfa_engine.company.insurer import Insurer
from dfa_engine.company.results.figures import SCR_LEVEL
from dfa_engine.company.timeline import Timeline
from dfa_engine.report.charts import Axis, BarChart
from dfa_engine.report.document import Block, Charts, Number, Row, Style, Table
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers, with_margin
from dfa_engine.report.language import years
from dfa_engine.runs.data import plain
from dfa_engine.simulation.blocks import Simulated, Simulation
from dfa_engine.simulation.measures import Estimate, Mean, Sample, TailMean, standard_error
from dfa_engine.simulation.settings import ConfidenceLevel
from dfa_engine.simulation.streams import Streams
from dfa_engine.simulation.tornado import Drivers, Swing
from dfa_engine.studies.study import Study, StudyFindings
from dfa_engine.text import listing, percentage

LOWEST_SURPLUS = "Lowest surplus in the year"


class Span(StrEnum):
    ONE_YEAR = "The first year"
    HORIZON = "The whole horizon"


class Sources(Assumptions):
    span: Span = assumption(
        "Period analysed",
        "The loss over this period is split by its sources.",
        default=Span.ONE_YEAR,
    )
    level: ConfidenceLevel = assumption(
        "Level for the split", "The TVaR at this level is allocated."
    )


@dataclass(frozen=True)
class LossesBySource(Simulation):
    """A model whose values are the losses by source, and whose paths are the drivers by year.

    It never stops at ruin.
    """

    company: Company
    timeline: Timeline

    @property
    def path_length(self) -> int:
        return (5 * len(self.company.lines) + 6) * len(self.timeline.year_ends)

    def simulate(self, streams: Streams, paths: int) -> Simulated:
        insurer, years = Insurer(self.company, streams), len(self.timeline.year_ends)
        losses: dict[str, Floats] = defaultdict(lambda: np.zeros(streams.size))
        yearly: dict[str, Floats] = defaultdict(lambda: np.zeros((years, streams.size)))
        lowest = np.full((years, streams.size), np.inf)
        for step in self.timeline.steps:
            period = insurer.advance(step)
            for name, amounts in losses_by_source(self.company, period).items():
                losses[name] += amounts
            for name, amounts in drivers(self.company, period).items() if paths else ():
                yearly[name][step.year] += amounts
            lowest[step.year] = np.minimum(lowest[step.year], period.balance.surplus)
        kept = {**yearly, LOWEST_SURPLUS: lowest} if paths else {}
        return Simulated(dict(losses), {name: rows[:, :paths] for name, rows in kept.items()})


@dataclass(frozen=True)
class RiskSource:
    mean: Estimate
    alone: Estimate  # its own TVaR
    allocated: Estimate  # its mean in the company's worst iterations


@dataclass(frozen=True)
class RiskSources:
    years: float
    level: float
    sources: dict[str, RiskSource]
    whole: RiskSource
    before_tax: Estimate
    diversification: Estimate  # before tax, which follows the result and is no risk of its own
    tornado: dict[str, Swing]
    tornado_iterations: int


def find_sources(study: Study, setup: Sources) -> RiskSources:
    timeline = study.company.basis.timeline
    if setup.span is Span.ONE_YEAR:
        timeline = Timeline(timeline.time_step, timeline.time_step.per_year)
    outcome = study.simulate(lambda company: LossesBySource(company, timeline))
    scale = max(float(np.abs(values).max()) for values in outcome.values.values())
    parts = {n: Sample(v) for n, v in outcome.values.items() if np.abs(v).max() > 1e-12 * scale}
    loss = Sample(np.sum(list(outcome.values.values()), axis=0))
    tvar = TailMean(setup.level)

    sources = {
        n: RiskSource(Mean().of(p), tvar.of(p), tvar.allocate(p, loss)) for n, p in parts.items()
    }
    untaxed = Sample(loss.values - outcome.values[TAX])
    risks = [part for name, part in parts.items() if name != TAX]
    benefit = sum(map(tvar.value, risks)) - tvar.value(untaxed)
    influence = sum(map(tvar.influence, risks), -tvar.influence(untaxed))
    totals = {name: rows.sum(axis=0) for name, rows in varying_drivers(outcome).items()}
    kept = outcome.paths[LOWEST_SURPLUS].shape[1]
    return RiskSources(
        timeline.horizon,
        setup.level,
        sources,
        RiskSource(Mean().of(loss), tvar.of(loss), tvar.of(loss)),
        tvar.of(untaxed),
        Estimate(benefit, standard_error(influence)),
        Drivers(totals).tornado(-loss.values[:kept]),
        kept,
    )


def varying_drivers(outcome: Simulated) -> dict[str, Floats]:
    """By year. A driver that differs between iterations only by rounding error is none."""
    return {
        name: rows
        for name, rows in outcome.paths.items()
        if name != LOWEST_SURPLUS and np.ptp(rows, axis=1).max() > 1e-7 * (1 + np.abs(rows).max())
    }


_MOST_BARS = 10


def conduct(study: Study) -> StudyFindings:
    found = find_sources(study, next(iter(study.setups(Sources)), Sources(level=SCR_LEVEL)))
    words, tvar = study.money.words, f"TVaR {percentage(found.level)}"
    ranked = dict(sorted(found.sources.items(), key=lambda item: -item[1].allocated.value))
    largest = [
        f"{n} ({words(s.allocated.value)})" for n, s in ranked.items() if s.allocated.value > 0
    ][:3]
    findings = [
        f"The {tvar} of the loss over {years(found.years)} is {words(found.whole.alone.value)}."
        + (f" The most comes from {listing(largest, 'and')}." if largest else ""),
        "The sources do not all go wrong at once, which takes "
        f"{words(found.diversification.value)} "
        "off the sum of their own TVaRs, before tax.",
    ]
    if found.tornado:
        findings.append(f'The driver that moves the result most is "{next(iter(found.tornado))}".')
    blocks: list[Block] = [
        _charts(study, found, ranked, tvar),
        _allocation(found, tvar),
        _tornado(found),
    ]
    data = {
        "years": found.years,
        "level": found.level,
        "tvar": plain(found.whole.alone),
        "diversification": plain(found.diversification),
        "sources": plain(found.sources),
        "tornado": plain(found.tornado),
    }
    return StudyFindings(
        "Risk sources", "Where the risk comes from", findings, blocks, data, found.level
    )


def _allocation(found: RiskSources, tvar: str) -> Table:
    unexpected = found.whole.allocated.value - found.whole.mean.value

    def row(name: str, source: RiskSource) -> Row:
        share = (source.allocated.value - source.mean.value) / unexpected if unexpected else None
        estimates = (source.mean, None if name == TAX else source.alone, source.allocated)
        cells = [
            name,
            *(cell for e in estimates for cell in with_margin(e)),
            Number(share, Style.PERCENT),
        ]
        return Row(cells, strong=source is found.whole)

    rows = [row(name, source) for name, source in found.sources.items()]
    rows += [
        row("The company", found.whole),
        Row(["The company before tax", None, None, *with_margin(found.before_tax)]),
        Row(["Diversification benefit", None, None, *with_margin(found.diversification)]),
    ]
    note = (
        "Losses are net of reinsurance and before dividends, with no stop at ruin; below zero is a "
        "gain. A source's part is its mean loss in the company's worst iterations, so the "
        "parts add "
        f"up exactly. The last column leaves the mean out of both. {MARGIN_NOTE}"
    )
    columns = paired_headers(["Mean loss", "TVaR by itself", "Part of the company's TVaR"])
    return Table(
        f"{tvar} by source", ["Source", *columns, "Share of the unexpected loss"], rows, note
    )


def _tornado(found: RiskSources) -> Table:
    rows = [
        Row([name, *with_margin(s.low), *with_margin(s.high)]) for name, s in found.tornado.items()
    ]
    note = (
        "How far the mean profit is from usual when a driver is in its lowest or its highest "
        "tenth, "
        f"from {found.tornado_iterations:,} iterations. It includes whatever moves with that "
        "driver."
    )
    return Table(
        "Drivers of the profit", ["Driver", *paired_headers(["When low", "When high"])], rows, note
    )


def _charts(study: Study, found: RiskSources, ranked: dict[str, RiskSource], tvar: str) -> Charts:
    by_size = sorted(ranked, key=lambda name: -abs(ranked[name].allocated.value))[:_MOST_BARS]
    parts = {name: source.allocated.value for name, source in ranked.items() if name in by_size}
    swings = dict(list(found.tornado.items())[:_MOST_BARS])
    money = study.money.of_size(max(map(abs, parts.values()), default=0))
    charts = [
        BarChart(
            f"The largest parts of the {tvar}",
            Axis(money.axis_title("Loss")),
            Axis("Source"),
            list(parts),
            {"Part of the TVaR": [part / money.divisor for part in parts.values()]},
        ),
        BarChart(
            "Tornado: what moves the profit",
            Axis(money.axis_title("Change in the mean profit")),
            Axis("Driver"),
            list(swings),
            {
                "Lowest tenth": [swing.low.value / money.divisor for swing in swings.values()],
                "Highest tenth": [swing.high.value / money.divisor for swing in swings.values()],
            },
        ),
    ]
    return Charts([chart for chart in charts if chart.categories])
