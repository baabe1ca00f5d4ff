"""The efficient frontier: the strategies on a grid that no other beats on both return and risk."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from dfa_engine.arrays import significant
from dfa_engine.assumptions.declaration import Assumptions, Fault, Named, Whole, assumption
from dfa_engine.assumptions.schema import Key
from dfa_engine.errors import InputError
from dfa_engine.report.charts import Curve, LineChart, Look
from dfa_engine.report.document import Block, Charts, Number, Paragraph, Row, Table
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers, value_style
from dfa_engine.report.language import within_sentence
from dfa_engine.runs.data import plain
from dfa_engine.runs.figures import Difference, Figure, Measured
from dfa_engine.simulation.measures import Estimate
from dfa_engine.studies.study import (
    AnyValue,
    Choice,
    Study,
    StudyFindings,
    Variable,
    find_variable,
    range_faults,
    range_fields,
    varied,
)
from dfa_engine.text import listing

MOST_GRID_POINTS = 400

_GRID = range_fields("Grid")


class GridAxis(Named):
    label: str = _GRID["label"]
    item: str | None = _GRID["item"]
    offset: str | None = _GRID["offset"]
    low: AnyValue = _GRID["low"]
    high: AnyValue = _GRID["high"]
    points: Whole = assumption("Grid: points", "How many evenly spaced values to try.", ge=2, le=50)

    def faults(self) -> Iterator[Fault]:
        yield from range_faults(self, self.low, self.high)


class Frontier(Assumptions):
    reward: Choice = assumption(
        "Return measure", "What is sought. The Frontier grid sheet says which strategies to try."
    )
    risk: Choice = assumption("Risk measure", "What is to be kept in check.")

    def faults(self) -> Iterator[Fault]:
        if self.reward is self.risk:
            yield Fault(self, "risk", text="and so is the return measure. They must differ.")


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
    reward: Figure
    risk: Figure
    variables: list[Variable]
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
            _gain(self.reward, one.reward, other.reward),
            _gain(self.risk, one.risk, other.risk),
        )
        return min(gains) >= 0 and max(gains) > 0


def trace_frontier(study: Study, setup: Frontier, grid: list[GridAxis]) -> EfficientFrontier:
    chosen = {"Return measure": setup.reward, "Risk measure": setup.risk}
    figures = [study.figure(name, label) for label, name in chosen.items()]
    variables = [find_variable(study, axis, "Grid", axis.name) for axis in grid]
    for position, (axis, variable) in enumerate(zip(grid, variables, strict=True)):
        if any(
            {*variable.keys, *variable.offsets} & set(other.keys)
            or set(variable.keys) & set(other.offsets)
            for other in variables[:position]
        ):
            raise study.error(Key("Grid: assumption", axis.name), "is varied by another axis too.")
    runs = math.prod(axis.points for axis in grid) + 1
    if runs > MOST_GRID_POINTS + 1:
        text = f"makes {runs - 1:,} strategies in all. The most is {MOST_GRID_POINTS}."
        raise study.error(Key("Grid: points", grid[-1].name), text)

    study.runner.expected = runs
    base = study.runner.measure(study.scenario)
    for label, figure in zip(chosen, figures, strict=True):
        if base.estimate(figure.key) is None:
            raise study.error(Key(label), "has no value today, since no capital is needed.")

    def strategy(values: tuple[float | None, ...], measured: Measured) -> Strategy:
        reward, risk = (measured.estimate(figure.key) for figure in figures)
        if reward is None or risk is None:
            raise InputError("It needs no capital, so it has no solvency ratio.")
        return Strategy(values, reward, risk, *(measured.difference(f.key, base) for f in figures))

    current = strategy(tuple(variable.current for variable in variables), base)
    strategies, skipped = [], []
    axes = [[significant(v, 12) for v in np.linspace(a.low, a.high, a.points)] for a in grid]
    for values in product(*axes):
        try:
            scenario = varied(study.scenario, list(zip(variables, values, strict=True)))
            strategies.append(strategy(values, study.runner.measure(scenario)))
        except InputError as error:
            skipped.append((values, error.problems[0].message))
    if not strategies:
        raise study.error(
            Key("Grid: from", grid[0].name),
            f"starts a grid with no valid strategy. {skipped[0][1]}",
        )
    return EfficientFrontier(figures[0], figures[1], variables, current, strategies, skipped)


def _gain(figure: Figure, one: Estimate, other: Estimate) -> float:
    gap = one.value - other.value
    if abs(gap) <= 1e-10 * abs(other.value):
        return 0.0
    return gap if figure.more_is_better else -gap


def conduct(study: Study) -> StudyFindings:
    needs = '"Efficient frontier" on the Studies sheet, and the Frontier grid sheet'
    frontier = trace_frontier(
        study, study.setups(Frontier, needs)[0], study.setups(GridAxis, needs)
    )
    blocks: list[Block] = [
        Charts([_chart(study, frontier)], is_large=True),
        _table(study, frontier),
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
            "values": strategy.values,
            "return": strategy.reward,
            "risk": strategy.risk,
            "return_difference": strategy.reward_change,
            "risk_difference": strategy.risk_change,
            "efficient": frontier.is_efficient(strategy),
        }

    whole = {
        "assumptions": [variable.name for variable in frontier.variables],
        "return": frontier.reward.key,
        "risk": frontier.risk.key,
        "current": data(frontier.current),
        "strategies": [data(strategy) for strategy in frontier.strategies],
        "skipped": [values for values, _ in frontier.skipped],
    }
    tried = [frontier.current, *frontier.strategies]
    cautions = [
        *study.rarity_caution(frontier.reward, [s.reward for s in tried]),
        *study.rarity_caution(frontier.risk, [s.risk for s in tried]),
    ]
    findings = list(_findings(study, frontier))
    whole = plain(whole)
    level = max(frontier.reward.level, frontier.risk.level)
    return StudyFindings("Frontier", "Efficient frontier", findings, blocks, whole, level, cautions)


def _named(frontier: EfficientFrontier, values: tuple[float | None, ...]) -> str:
    pairs = zip(frontier.variables, values, strict=True)
    return listing(
        [f"{variable.name} {variable.shown(value or 0)}" for variable, value in pairs], "and"
    )


def _findings(study: Study, frontier: EfficientFrontier) -> Iterator[str]:
    reward, risk = frontier.reward, frontier.risk
    efficient = sum(map(frontier.is_efficient, frontier.strategies))
    yield (
        f"Of the {len(frontier.strategies)} strategies tried, {efficient} "
        f"{'is' if efficient == 1 else 'are'} efficient: no other improves the "
        f"{within_sentence(reward.caption)} or the {within_sentence(risk.caption)} "
        "without worsening the other."
    )
    if better := frontier.surely_better:
        best = max(better, key=lambda s: abs(s.reward.value - frontier.current.reward.value))
        yield (
            f"The current strategy can be improved on both. With {_named(frontier, best.values)}, "
            f"they are {study.words(reward, best.reward.value)} and "
            f"{study.words(risk, best.risk.value)}, against "
            f"{study.words(reward, frontier.current.reward.value)} and "
            f"{study.words(risk, frontier.current.risk.value)} now."
        )
    else:
        yield "None of them beats the current strategy on both by more than sampling noise."


def _chart(study: Study, frontier: EfficientFrontier) -> LineChart:
    everything = [frontier.current, *frontier.strategies]
    x_axis, x_unit = study.axis(frontier.risk, [s.risk.value for s in everything])
    y_axis, y_unit = study.axis(frontier.reward, [s.reward.value for s in everything])

    def curve(name: str, strategies: list[Strategy], look: Look) -> Curve:
        ordered = sorted(strategies, key=lambda s: s.risk.value)
        risks = [s.risk.value / x_unit for s in ordered]
        return Curve(name, risks, [s.reward.value / y_unit for s in ordered], look)

    curves = [
        curve("Efficient frontier", list(filter(frontier.is_efficient, everything)), Look.LINE),
        curve("Strategies tried", frontier.strategies, Look.POINTS),
        curve("Current strategy", [frontier.current], Look.MARKED),
    ]
    return LineChart(
        "Return against risk", x_axis.fitted(curves, "x"), y_axis.fitted(curves, "y"), curves
    )


def _table(study: Study, frontier: EfficientFrontier) -> Table:
    reward, risk = frontier.reward, frontier.risk
    rows = []
    for number, s in enumerate([frontier.current, *frontier.strategies]):
        is_efficient = frontier.is_efficient(s)
        cells = [
            (f"Strategy {number}" if number else "Current")
            + (", efficient" if is_efficient else ""),
            *(
                Number(v, value_style(variable.unit))
                for variable, v in zip(frontier.variables, s.values, strict=True)
            ),
            *study.cells(reward, s.reward),
            *study.cells(risk, s.risk),
            *study.change(reward, s.reward_change if number else None),
            *study.change(risk, s.risk_change if number else None),
        ]
        rows.append(Row(cells, strong=is_efficient))
    measures = [reward.caption, risk.caption, "Return less the current", "Risk less the current"]
    headers = [
        "Strategy",
        *(variable.name for variable in frontier.variables),
        *paired_headers(measures),
    ]
    note = f"Strategies whose differences are within sampling error cannot be ranked. {MARGIN_NOTE}"
    return Table("The strategies", headers, rows, note)
