"""Stress tests, and the reverse stress test: what the ruined iterations have in common."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.schema import Key, declarations, flatten, labels_of
from dfa_engine.assumptions.wording import shown
from dfa_engine.company.attribution import RATE_DRIVERS
from dfa_engine.company.company import Company
from dfa_engine.company.investments.portfolio import UNINVESTED
from dfa_engine.company.paths import SURPLUS
from dfa_engine.company.projection import Projection
from dfa_engine.company.results.figures import Difference, Figure, Kind, Measured
from dfa_engine.company.stress import Stress
from dfa_engine.report.charts import Axis, BarChart, Curve, LineChart
from dfa_engine.report.document import Block, Charts, Paragraph, Row, Style, Table
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers, probability, with_margin
from dfa_engine.report.language import chance
from dfa_engine.simulation.measures import Estimate, Mean, Sample
from dfa_engine.simulation.tornado import TORNADO_SHARE
from dfa_engine.studies.bench import Bench
from dfa_engine.studies.page import Chapter, Frame, plain
from dfa_engine.studies.sources import LOWEST_SURPLUS, LossesBySource, varying_drivers
from dfa_engine.text import listing

FEWEST_RUINS = 30


@dataclass(frozen=True)
class Stressed:
    """``immediate`` is the mean change in the surplus at the end of the step of the shock.

    ``not_held`` is what it shocks but the company does not have.
    """

    figures: dict[Figure, Estimate]
    changes: dict[Figure, Difference]
    mean_surplus: list[float]
    immediate: Estimate | None = None
    surplus_after: Estimate | None = None
    not_held: tuple[str, ...] = ()


@dataclass(frozen=True)
class DriverInFailures:
    """A driver in an average year of all iterations, and in the failed ones."""

    usual: Estimate
    up_to_failure: Estimate
    in_failure_year: Estimate
    chance_extreme: Estimate  # of being in its worst tenth in the year of failure


@dataclass(frozen=True)
class ReverseStress:
    """With too few ruins to learn from, the iterations that came closest stand in for them."""

    iterations: int
    ruined: int
    examined: int
    traits: dict[str, DriverInFailures]


@dataclass(frozen=True)
class StressTests:
    base: Stressed
    stresses: dict[str, Stressed]
    reverse: ReverseStress


def run_stresses(bench: Bench, stresses: tuple[Stress, ...]) -> StressTests:
    for stress in stresses:
        _check(bench, stress)
    company, runs, level = bench.company, len(stresses) + 2, bench.settings.levels[0]
    wanted = [Figure(Kind.MEAN), Figure(Kind.RUIN), Figure(Kind.SHORTFALL), Figure(Kind.VAR, level)]

    def run(stress: Stress | None) -> tuple[Measured, Floats]:
        outcome = bench.run(Projection(company, stress), runs)
        return Measured(company, outcome.values, bench.settings.levels), outcome.paths[SURPLUS]

    base, base_paths = run(None)
    results = {}
    for stress in stresses:
        measured, paths = run(stress)
        period = stress.period(company.basis.time_step.per_year) + 1
        results[stress.name] = Stressed(
            {figure: e for figure in wanted if (e := measured.figure(figure))},
            {figure: d for figure in wanted if (d := measured.difference(figure, base))},
            paths.mean(axis=1).tolist(),
            Mean().difference(Sample(paths[period]), Sample(base_paths[period])),
            Mean().of(Sample(paths[period])),
            _not_held(company, stress),
        )
    unstressed = {figure: e for figure in wanted if (e := base.figure(figure))}
    return StressTests(
        Stressed(unstressed, {}, base_paths.mean(axis=1).tolist()), results, _reverse(bench, runs)
    )


def _check(bench: Bench, stress: Stress) -> None:
    company, timeline = bench.company, bench.company.basis.timeline

    def key(field: str) -> Key:
        return Key(declarations(Stress)[field].label, stress.name)

    if stress.period(timeline.time_step.per_year) >= timeline.periods:
        raise bench.error(key("time"), f"is {stress.time:g}, which is beyond the horizon.")
    if stress.catastrophe and abs(sum(line.catastrophe_share for line in company.lines) - 1) > 1e-4:
        text = 'needs "Share of catastrophes" on the Underwriting sheet, adding up to 100%.'
        raise bench.error(key("catastrophe"), text)
    if stress.rate_shift and not company.economy:
        raise bench.error(
            key("rate_shift"), 'needs "Interest rates" filled in on the Economy sheet.'
        )


def _not_held(company: Company, stress: Stress) -> tuple[str, ...]:
    mix = company.investments or UNINVESTED
    targets = {
        "equities": (stress.equity_fall, mix.equity_share),
        "property": (stress.property_fall, mix.property_share),
        "claims reserves": (stress.strengthening, any(line.reserves for line in company.lines)),
    }
    return tuple(name for name, (shock, held) in targets.items() if shock and not held)


def _reverse(bench: Bench, runs: int) -> ReverseStress:
    outcome = bench.run(LossesBySource(bench.company, bench.company.basis.timeline), runs)
    lowest = outcome.paths[LOWEST_SURPLUS]
    years, size = lowest.shape
    ruined = int((lowest.min(axis=0) <= 0).sum())
    examined = ruined if ruined >= FEWEST_RUINS else min(max(FEWEST_RUINS, size // 200), size)
    failed = np.argsort(lowest.min(axis=0), kind="stable")[:examined]
    own = lowest[:, failed]
    year = np.where((own <= 0).any(axis=0), (own <= 0).argmax(axis=0), own.argmin(axis=0))
    until = np.arange(years)[:, None] <= year

    def mean(values: Floats) -> Estimate:
        return Mean().of(Sample(values))

    traits = {}
    for name, rows in varying_drivers(outcome).items():
        then, usual = rows[year, failed], rows.mean(axis=1)
        sign = 1 if then.mean() >= usual[year].mean() else -1
        edge = np.quantile(sign * rows, 1 - TORNADO_SHARE, axis=1)
        traits[name] = DriverInFailures(
            mean(rows.mean(axis=0)),
            mean((rows[:, failed] * until).sum(axis=0) / (year + 1)),
            mean(then),
            mean((sign * then > edge[year]).astype(np.float64)),
        )
    ranked = dict(sorted(traits.items(), key=lambda trait: -trait[1].chance_extreme.value))
    return ReverseStress(size, ruined, examined, ranked)


_UNSTRESSED = "No stress"


def stress_chapter(frame: Frame, tests: StressTests, setup: tuple[Stress, ...]) -> Chapter:
    blocks = [*_stress_blocks(frame, tests, setup), _reverse_table(tests.reverse)]
    reverse = tests.reverse
    data = {
        "base": _data(tests.base),
        "stresses": {name: _data(stressed) for name, stressed in tests.stresses.items()},
        "reverse": plain(reverse),
    }
    cautions = [
        f'"{name}" is milder than it looks: the company has no {listing(missing, "or")} for '
        "it to strike."
        for name, stressed in tests.stresses.items()
        if (missing := list(stressed.not_held))
    ]
    if tests.stresses:
        ruin, cases = Figure(Kind.RUIN), (tests.base, *tests.stresses.values())
        cautions += frame.rarity_caution(ruin, [case.figures[ruin] for case in cases])
    findings = list(_findings(frame, tests))
    return frame.chapter("Stress results", "Stress tests", findings, blocks, data, cautions)


def _findings(frame: Frame, tests: StressTests) -> Iterator[str]:
    ruin, reverse = Figure(Kind.RUIN), tests.reverse
    impacts = {name: s.immediate.value for name, s in tests.stresses.items() if s.immediate}
    if impacts:
        worst = min(impacts, key=impacts.__getitem__)
        verb = "takes {} off" if impacts[worst] < 0 else "adds {} to"
        yield (
            f'The hardest stress at once is "{worst}", which '
            f"{verb.format(frame.money.words(abs(impacts[worst])))} the surplus. With it the "
            "chance of "
            f"ruin is {chance(tests.stresses[worst].figures[ruin].value)}, against "
            f"{chance(tests.base.figures[ruin].value)} with no stress."
        )
    if reverse.traits:
        name, trait = next(iter(reverse.traits.items()))
        who = f"the {reverse.ruined:,} iterations that are ruined with no stress"
        if reverse.examined > reverse.ruined:
            who = f"the {reverse.examined:,} worst iterations with no stress"
        yield (
            f'What {who} have most in common is "{name}". In their worst year it was in its '
            "extreme "
            f"tenth {chance(trait.chance_extreme.value)} of the time."
        )


def _stress_blocks(frame: Frame, tests: StressTests, setup: tuple[Stress, ...]) -> Iterator[Block]:
    if not tests.stresses:
        return
    cases = [(_UNSTRESSED, tests.base), *tests.stresses.items()]
    mean, ruin = Figure(Kind.MEAN), Figure(Kind.RUIN)
    rows = [
        Row(
            [
                name,
                *with_margin(s.immediate),
                *with_margin(s.surplus_after),
                *frame.change(mean, s.changes.get(mean)),
                *frame.change(ruin, s.changes.get(ruin)),
            ]
        )
        for name, s in tests.stresses.items()
    ]
    headers = [
        "Change in surplus at once",
        "Mean surplus just after",
        "Change in mean final surplus",
        "Change in chance of ruin",
    ]
    note = f"Each stress comes on top of the same simulated events, and is after tax. {MARGIN_NOTE}"
    yield Table("What each stress does", ["Stress", *paired_headers(headers)], rows, note)
    yield _charts(frame, cases)
    figures = list(tests.base.figures)
    rows = [
        Row([name, *(c for f in figures for c in frame.cells(f, s.figures[f]))])
        for name, s in cases
    ]
    yield Table(
        "The figures under each stress",
        ["Stress", *paired_headers(list(map(frame.label, figures)))],
        rows,
    )
    for stress in setup:
        terms = (
            f"{k.label} {shown(v, labels_of(Stress)[k.label])}"
            for k, v in flatten(stress, in_use=True).items()
        )
        yield Paragraph(f"{stress.name}: {'; '.join(terms)}.")


def _charts(frame: Frame, cases: list[tuple[str, Stressed]]) -> Charts:
    timeline, money = frame.company.basis.timeline, frame.money
    curves = [
        Curve(name, timeline.times, [s / money.divisor for s in case.mean_surplus])
        for name, case in cases
    ]
    impacts = {name: case.immediate.value for name, case in cases if case.immediate}
    small = money.of_size(max(map(abs, impacts.values())))
    return Charts(
        [
            BarChart(
                "Change in the surplus at once",
                Axis(small.axis_title("Mean change")),
                Axis("Stress"),
                list(impacts),
                {"Mean change": [impact / small.divisor for impact in impacts.values()]},
            ),
            LineChart(
                "Mean surplus under each stress",
                Axis("Years from the start", limits=(0, timeline.horizon)),
                Axis(money.axis_title("Surplus")),
                curves,
            ),
        ]
    )


def _reverse_table(reverse: ReverseStress) -> Table:
    rows = []
    for name, trait in reverse.traits.items():
        style = Style.PERCENT if name in RATE_DRIVERS else Style.MONEY
        levels = (trait.usual, trait.up_to_failure, trait.in_failure_year)
        cells = [cell for level in levels for cell in with_margin(level, style)]
        rows.append(Row([name, *cells, *probability(trait.chance_extreme, reverse.examined)]))
    headers = ["A usual year", "Their years until then", "Their worst year", "Extreme in that year"]
    note = (
        f"From the {reverse.examined:,} worst of {reverse.iterations:,} iterations, of which "
        f"{reverse.ruined:,} are ruined. The worst year is that of ruin, or else of the "
        "lowest surplus. "
        "Extreme means in its highest or lowest tenth, which happens 10% of the time by "
        "chance. Claims "
        "are gross and at today's prices."
    )
    title = "Reverse stress test: what the worst iterations have in common"
    return Table(title, ["Driver", *paired_headers(headers)], rows, note)


def _data(stressed: Stressed) -> dict[str, object]:
    return {
        "figures": {figure.key: plain(estimate) for figure, estimate in stressed.figures.items()},
        "differences": {figure.key: plain(change) for figure, change in stressed.changes.items()},
        "immediate": plain(stressed.immediate),
    }
