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
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.stress import Stress
from dfa_engine.report.charts import Axis, BarChart, Curve, LineChart
from dfa_engine.report.document import Block, Charts, Paragraph, Row, Style, Table
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers, probability, with_margin
from dfa_engine.report.language import chance
from dfa_engine.runs.data import plain
from dfa_engine.runs.figures import Difference, Measured
from dfa_engine.simulation.measures import Estimate, Mean, Sample
from dfa_engine.simulation.tornado import TORNADO_SHARE
from dfa_engine.studies.sources import LOWEST_SURPLUS, LossesBySource, varying_drivers
from dfa_engine.studies.study import Study, StudyFindings
from dfa_engine.text import listing

FEWEST_RUINS = 30


@dataclass(frozen=True)
class Stressed:
    """``immediate`` is the mean change in the surplus at the end of the step of the shock.

    ``not_held`` is what it shocks but the company does not have.
    """

    figures: dict[str, Estimate]
    changes: dict[str, Difference]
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
    drivers: dict[str, DriverInFailures]


@dataclass(frozen=True)
class StressTests:
    base: Stressed
    stresses: dict[str, Stressed]
    reverse: ReverseStress


def run_stresses(study: Study, stresses: list[Stress]) -> StressTests:
    for stress in stresses:
        _check(study, stress)
    company, figures = study.company, study.scenario.figures(study.settings)
    study.runner.expected = len(stresses) + 2
    wanted = [FigureKey.MEAN, FigureKey.RUIN, FigureKey.SHORTFALL, FigureKey.VAR]
    keys = [key.at(study.settings.levels[0]) for key in wanted]

    def run(stress: Stress | None) -> tuple[Measured, Floats]:
        outcome = study.simulate(lambda drawn: Projection(drawn, stress))
        return Measured(figures, outcome.values), outcome.paths[SURPLUS]

    base, base_paths = run(None)
    results = {}
    for stress in stresses:
        measured, paths = run(stress)
        period = stress.period(company.basis.time_step.per_year) + 1
        results[stress.name] = Stressed(
            {key: e for key in keys if (e := measured.estimate(key))},
            {key: d for key in keys if (d := measured.difference(key, base))},
            paths.mean(axis=1).tolist(),
            Mean().difference(Sample(paths[period]), Sample(base_paths[period])),
            Mean().of(Sample(paths[period])),
            _not_held(company, stress),
        )
    unstressed = {key: e for key in keys if (e := base.estimate(key))}
    return StressTests(
        Stressed(unstressed, {}, base_paths.mean(axis=1).tolist()), results, _reverse(study)
    )


def _check(study: Study, stress: Stress) -> None:
    company, timeline = study.company, study.company.basis.timeline

    def key(field: str) -> Key:
        return Key(declarations(Stress)[field].label, stress.name)

    if stress.period(timeline.time_step.per_year) >= timeline.periods:
        raise study.error(key("time"), f"is {stress.time:g}, which is beyond the horizon.")
    if stress.catastrophe and abs(company.hazards.shares.sum() - 1) > 1e-4:
        text = 'needs "Share of catastrophes" on the Underwriting sheet, adding up to 100%.'
        raise study.error(key("catastrophe"), text)
    if stress.rate_shift and not company.economy:
        raise study.error(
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


def _reverse(study: Study) -> ReverseStress:
    outcome = study.simulate(lambda drawn: LossesBySource(drawn, drawn.basis.timeline))
    lowest = outcome.paths[LOWEST_SURPLUS]
    years, size = lowest.shape
    ruined = int((lowest.min(axis=0) <= 0).sum())
    examined = ruined if ruined >= FEWEST_RUINS else min(max(FEWEST_RUINS, size // 200), size)
    failed = np.argsort(lowest.min(axis=0), kind="stable")[:examined]
    own = lowest[:, failed]
    year = np.where((own <= 0).any(axis=0), (own <= 0).argmax(axis=0), own.argmin(axis=0))
    until = np.arange(years)[:, None] <= year

    def mean(values: Floats) -> Estimate:
        return Mean().of(Sample(values, failed))

    drivers = {}
    for name, rows in varying_drivers(outcome).items():
        then, usual = rows[year, failed], rows.mean(axis=1)
        sign = 1 if then.mean() >= usual[year].mean() else -1
        edge = np.quantile(sign * rows, 1 - TORNADO_SHARE, axis=1)
        drivers[name] = DriverInFailures(
            Mean().of(Sample(rows.mean(axis=0))),
            mean((rows[:, failed] * until).sum(axis=0) / (year + 1)),
            mean(then),
            mean((sign * then > edge[year]).astype(np.float64)),
        )
    ranked = dict(sorted(drivers.items(), key=lambda driver: -driver[1].chance_extreme.value))
    return ReverseStress(size, ruined, examined, ranked)


_UNSTRESSED = "No stress"


def conduct(study: Study) -> StudyFindings:
    setup = study.setups(Stress)
    tests = run_stresses(study, setup)
    blocks = [*_stress_blocks(study, tests, setup), _reverse_table(tests.reverse)]
    reverse = tests.reverse
    counts = {
        "iterations": reverse.iterations,
        "ruined": reverse.ruined,
        "examined": reverse.examined,
    }
    data = {
        "base": _data(tests.base),
        "stresses": {name: _data(stressed) for name, stressed in tests.stresses.items()},
        "reverse": counts | {"traits": plain(reverse.drivers)},
    }
    cautions = [
        f'"{name}" is milder than it looks: the company has no {listing(missing, "or")} for '
        "it to strike."
        for name, stressed in tests.stresses.items()
        if (missing := list(stressed.not_held))
    ]
    if tests.stresses:
        ruin, cases = study.figure(FigureKey.RUIN), (tests.base, *tests.stresses.values())
        cautions += study.rarity_caution(ruin, [case.figures[ruin.key] for case in cases])
    findings = list(_findings(study, tests))
    return StudyFindings(
        "Stress results", "Stress tests", findings, blocks, data, study.settings.levels[0], cautions
    )


def _findings(study: Study, tests: StressTests) -> Iterator[str]:
    ruin, reverse = FigureKey.RUIN, tests.reverse
    impacts = {name: s.immediate.value for name, s in tests.stresses.items() if s.immediate}
    if impacts:
        worst = min(impacts, key=impacts.__getitem__)
        verb = "takes {} off" if impacts[worst] < 0 else "adds {} to"
        yield (
            f'The hardest stress at once is "{worst}", which '
            f"{verb.format(study.money.words(abs(impacts[worst])))} the surplus. With it the "
            "chance of "
            f"ruin is {chance(tests.stresses[worst].figures[ruin].value)}, against "
            f"{chance(tests.base.figures[ruin].value)} with no stress."
        )
    if reverse.drivers:
        name, driver = next(iter(reverse.drivers.items()))
        who = f"the {reverse.ruined:,} iterations that are ruined with no stress"
        if reverse.examined > reverse.ruined:
            who = f"the {reverse.examined:,} worst iterations with no stress"
        yield (
            f'What {who} have most in common is "{name}". In their worst year it was in its '
            "extreme "
            f"tenth {chance(driver.chance_extreme.value)} of the time."
        )


def _stress_blocks(study: Study, tests: StressTests, setup: list[Stress]) -> Iterator[Block]:
    if not tests.stresses:
        return
    cases = [(_UNSTRESSED, tests.base), *tests.stresses.items()]
    mean, ruin = study.figure(FigureKey.MEAN), study.figure(FigureKey.RUIN)
    rows = [
        Row(
            [
                name,
                *with_margin(s.immediate),
                *with_margin(s.surplus_after),
                *study.change(mean, s.changes.get(mean.key)),
                *study.change(ruin, s.changes.get(ruin.key)),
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
    yield _charts(study, cases)
    figures = list(map(study.figure, tests.base.figures))
    rows = [
        Row([name, *(c for f in figures for c in study.cells(f, s.figures[f.key]))])
        for name, s in cases
    ]
    yield Table(
        "The figures under each stress",
        ["Stress", *paired_headers([figure.caption for figure in figures])],
        rows,
    )
    for stress in setup:
        terms = (
            f"{k.label} {shown(v, labels_of(Stress)[k.label])}"
            for k, v in flatten(stress, in_use=True).items()
        )
        yield Paragraph(f"{stress.name}: {'; '.join(terms)}.")


def _charts(study: Study, cases: list[tuple[str, Stressed]]) -> Charts:
    timeline, money = study.company.basis.timeline, study.money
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
    for name, driver in reverse.drivers.items():
        style = Style.PERCENT if name in RATE_DRIVERS else Style.MONEY
        levels = (driver.usual, driver.up_to_failure, driver.in_failure_year)
        cells = [cell for level in levels for cell in with_margin(level, style)]
        rows.append(Row([name, *cells, *probability(driver.chance_extreme, reverse.examined)]))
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
        "figures": plain(stressed.figures),
        "differences": plain(stressed.changes),
        "immediate": plain(stressed.immediate),
    }
