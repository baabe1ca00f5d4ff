"""The efficient frontier: the strategies on a grid that no other beats on both return and risk."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from dfa_engine.arrays import significant
from dfa_engine.assumptions.schema import Key
from dfa_engine.company.results.figures import Difference, Measured
from dfa_engine.errors import InputError
from dfa_engine.report.charts import Curve, LineChart, Look
from dfa_engine.report.document import Block, Charts, Number, Paragraph, Row, Table
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers, value_style
from dfa_engine.report.language import within_sentence
from dfa_engine.simulation.measures import Estimate
from dfa_engine.studies.bench import Bench, Lever, find_lever, varied
from dfa_engine.studies.page import Chapter, Frame, plain
from dfa_engine.studies.setup import MOST_GRID_POINTS, Choice, Frontier, GridAxis
from dfa_engine.text import listing


@dataclass(frozen=True)
class Strategy:
    """The changes are from the current strategy, on common random numbers."""

    values: tuple[float | None, ...]
    reward: Estimate
    risk: Estimate
    reward_change: Difference | None
    risk_change: Difference | None


@dataclass(frozen=True)
class EfficientFrontier:
    setup: Frontier
    levers: list[Lever]
    current: Strategy
    strategies: list[Strategy]
    skipped: list[tuple[tuple[float, ...], str]]

    def is_efficient(self, strategy: Strategy) -> bool:
        return not any(self._beats(other, strategy) for other in (self.current, *self.strategies))

    @property
    def surely_better(self) -> list[Strategy]:
        """Those that beat the current strategy on both counts, by more than sampling noise."""
        return [
            s
            for s in self.strategies
            if self._beats(s, self.current)
            and all(d and d.beyond_noise for d in (s.reward_change, s.risk_change))
        ]

    def _beats(self, one: Strategy, other: Strategy) -> bool:
        gains = (
            _gain(self.setup.reward, one.reward, other.reward),
            _gain(self.setup.risk, one.risk, other.risk),
        )
        return min(gains) >= 0 and max(gains) > 0


def trace_frontier(bench: Bench, setup: Frontier, grid: tuple[GridAxis, ...]) -> EfficientFrontier:
    bench.require(setup.reward, "Return measure")
    bench.require(setup.risk, "Risk measure")
    levers = [find_lever(bench, axis) for axis in grid]
    for position, (axis, lever) in enumerate(zip(grid, levers, strict=True)):
        if any(
            {*lever.keys, *lever.offsets} & set(other.keys) or set(lever.keys) & set(other.offsets)
            for other in levers[:position]
        ):
            raise bench.error(Key("Grid: assumption", axis.name), "is varied by another axis too.")
    runs = math.prod(axis.points for axis in grid) + 1
    if runs > MOST_GRID_POINTS + 1:
        text = f"makes {runs - 1:,} strategies in all. The most is {MOST_GRID_POINTS}."
        raise bench.error(Key("Grid: points", grid[-1].name), text)

    base = bench.measure(bench.company, runs)
    for label, choice in (("Return measure", setup.reward), ("Risk measure", setup.risk)):
        if bench.figure(base, choice) is None:
            raise bench.error(Key(label), "has no value today, since no capital is needed.")

    def strategy(values: tuple[float | None, ...], measured: Measured) -> Strategy:
        reward, risk = (bench.figure(measured, choice) for choice in (setup.reward, setup.risk))
        if reward is None or risk is None:
            raise InputError("It needs no capital, so it has no solvency ratio.")
        figures = (choice.figure(bench.settings.levels[0]) for choice in (setup.reward, setup.risk))
        return Strategy(values, reward, risk, *(measured.difference(f, base) for f in figures))

    current = strategy(tuple(lever.current for lever in levers), base)
    strategies, skipped = [], []
    axes = [[significant(v, 12) for v in np.linspace(a.low, a.high, a.points)] for a in grid]
    for values in product(*axes):
        try:
            company = varied(bench.company, list(zip(levers, values, strict=True)))
            strategies.append(strategy(values, bench.measure(company, runs)))
        except InputError as error:
            skipped.append((values, error.problems[0].message))
    if not strategies:
        raise bench.error(
            Key("Grid: from", grid[0].name),
            f"starts a grid with no valid strategy. {skipped[0][1]}",
        )
    return EfficientFrontier(setup, levers, current, strategies, skipped)


def _gain(choice: Choice, one: Estimate, other: Estimate) -> float:
    gap = one.value - other.value
    if abs(gap) <= 1e-10 * abs(other.value):
        return 0.0
    return gap if choice.more_is_better else -gap


def frontier_chapter(frame: Frame, frontier: EfficientFrontier) -> Chapter:
    blocks: list[Block] = [
        Charts([_chart(frame, frontier)], is_large=True),
        _table(frame, frontier),
    ]
    if frontier.skipped:
        values, reason = frontier.skipped[0]
        text = (
            f"Left out: {len(frontier.skipped)} of the strategies, such as "
            f"{_named(frontier, values)}. {reason}"
        )
        blocks.append(Paragraph(text, is_warning=True))

    def data(strategy: Strategy) -> dict[str, object]:
        return {
            "values": list(strategy.values),
            "return": plain(strategy.reward),
            "risk": plain(strategy.risk),
            "return_difference": plain(strategy.reward_change),
            "risk_difference": plain(strategy.risk_change),
            "efficient": frontier.is_efficient(strategy),
        }

    whole = {
        "assumptions": [lever.name for lever in frontier.levers],
        "return": frame.figure(frontier.setup.reward).key,
        "risk": frame.figure(frontier.setup.risk).key,
        "current": data(frontier.current),
        "strategies": [data(strategy) for strategy in frontier.strategies],
        "skipped": [list(values) for values, _ in frontier.skipped],
    }
    tried, setup = [frontier.current, *frontier.strategies], frontier.setup
    cautions = [
        *frame.rarity_caution(frame.figure(setup.reward), [s.reward for s in tried]),
        *frame.rarity_caution(frame.figure(setup.risk), [s.risk for s in tried]),
    ]
    findings = list(_findings(frame, frontier))
    return frame.chapter("Frontier", "Efficient frontier", findings, blocks, whole, cautions)


def _named(frontier: EfficientFrontier, values: tuple[float | None, ...]) -> str:
    pairs = zip(frontier.levers, values, strict=True)
    return listing([f"{lever.name} {lever.shown(value or 0)}" for lever, value in pairs], "and")


def _findings(frame: Frame, frontier: EfficientFrontier) -> Iterator[str]:
    reward, risk = frame.figure(frontier.setup.reward), frame.figure(frontier.setup.risk)
    efficient = sum(map(frontier.is_efficient, frontier.strategies))
    yield (
        f"Of the {len(frontier.strategies)} strategies tried, {efficient} "
        f"{'is' if efficient == 1 else 'are'} efficient: no other improves the "
        f"{within_sentence(frame.label(reward))} or the {within_sentence(frame.label(risk))} "
        "without worsening the other."
    )
    if better := frontier.surely_better:
        best = max(better, key=lambda s: abs(s.reward.value - frontier.current.reward.value))
        yield (
            "The current strategy can be improved on both. With "
            f"{_named(frontier, best.values)}, they "
            f"are {frame.words(reward, best.reward.value)} and "
            f"{frame.words(risk, best.risk.value)}, against "
            f"{frame.words(reward, frontier.current.reward.value)} and "
            f"{frame.words(risk, frontier.current.risk.value)} now."
        )
    else:
        yield "None of them beats the current strategy on both by more than sampling noise."


def _chart(frame: Frame, frontier: EfficientFrontier) -> LineChart:
    everything = [frontier.current, *frontier.strategies]
    x_axis, x_unit = frame.axis(
        frame.figure(frontier.setup.risk), [s.risk.value for s in everything]
    )
    y_axis, y_unit = frame.axis(
        frame.figure(frontier.setup.reward), [s.reward.value for s in everything]
    )

    def curve(name: str, strategies: list[Strategy], look: Look) -> Curve:
        ordered = sorted(strategies, key=lambda s: s.risk.value)
        return Curve(
            name,
            [s.risk.value / x_unit for s in ordered],
            [s.reward.value / y_unit for s in ordered],
            look,
        )

    curves = [
        curve("Efficient frontier", list(filter(frontier.is_efficient, everything)), Look.LINE),
        curve("Strategies tried", frontier.strategies, Look.POINTS),
        curve("Current strategy", [frontier.current], Look.MARKED),
    ]
    return LineChart(
        "Return against risk", x_axis.fitted(curves, "x"), y_axis.fitted(curves, "y"), curves
    )


def _table(frame: Frame, frontier: EfficientFrontier) -> Table:
    reward, risk = frame.figure(frontier.setup.reward), frame.figure(frontier.setup.risk)
    rows = []
    for number, s in enumerate([frontier.current, *frontier.strategies]):
        is_efficient = frontier.is_efficient(s)
        cells = [
            (f"Strategy {number}" if number else "Current")
            + (", efficient" if is_efficient else ""),
            *(
                Number(v, value_style(lever.declaration))
                for lever, v in zip(frontier.levers, s.values, strict=True)
            ),
            *frame.cells(reward, s.reward),
            *frame.cells(risk, s.risk),
            *frame.change(reward, s.reward_change if number else None),
            *frame.change(risk, s.risk_change if number else None),
        ]
        rows.append(Row(cells, strong=is_efficient))
    measures = [
        frame.label(reward),
        frame.label(risk),
        "Return less the current",
        "Risk less the current",
    ]
    headers = ["Strategy", *(lever.name for lever in frontier.levers), *paired_headers(measures)]
    note = f"Strategies whose differences are within sampling error cannot be ranked. {MARGIN_NOTE}"
    return Table("The strategies", headers, rows, note)
