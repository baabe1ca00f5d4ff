"""Running until a figure is precise enough."""

import math
from dataclasses import dataclass

from dfa_engine.assumptions.schema import Key
from dfa_engine.company.results.figures import FEWEST_TAIL_ITERATIONS, SCR_LEVEL, Kind
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import Block, Charts, Number, Row, Style, Table
from dfa_engine.report.estimates import (
    MARGIN,
    MARGIN_NOTE,
    figure_cells,
    margin,
    probability_margin,
)
from dfa_engine.report.language import within_sentence
from dfa_engine.simulation.measures import Z_95, Estimate
from dfa_engine.studies.bench import Bench
from dfa_engine.studies.page import Chapter, Frame, plain
from dfa_engine.studies.setup import Choice, Precision
from dfa_engine.text import percentage

_FIRST_ROUND = 4000
_MOST_GROWTH = 8


@dataclass(frozen=True)
class Convergence:
    setup: Precision
    rounds: dict[int, Estimate]  # by the number of iterations
    is_precise: bool

    @property
    def iterations(self) -> int:
        return max(self.rounds)

    @property
    def iterations_needed(self) -> int | None:
        """None when the figure is zero, so that no run could give it a small relative error."""
        last = self.rounds[self.iterations]
        return _needed(last, self.iterations, self.setup.tolerance) if last.value else None


def run_until_precise(bench: Bench, setup: Precision) -> Convergence:
    """Each round is a whole run, of the size that the last one's error calls for."""
    bench.require(setup.figure, "Figure to make precise")
    figure = setup.figure.figure(bench.settings.levels[0])
    rounds: dict[int, Estimate] = {}
    iterations = min(_FIRST_ROUND, setup.most)
    while True:
        bench.settings = bench.settings.model_copy(update={"iterations": iterations})
        estimate = bench.figure(bench.measure(bench.company, len(rounds) + 2), setup.figure)
        if estimate is None:
            raise bench.error(
                Key("Figure to make precise"), "has no value, since no capital is needed."
            )
        rounds[iterations] = estimate
        share = 1 - (figure.level or 0)  # of the iterations that the figure rests on
        if setup.figure in (Choice.SCR, Choice.SOLVENCY_RATIO):
            share = 1 - SCR_LEVEL
        elif Kind[setup.figure.name].is_probability:
            share = estimate.value
        is_trusted = share * iterations >= FEWEST_TAIL_ITERATIONS
        is_precise = is_trusted and Z_95 * estimate.se <= setup.tolerance * abs(estimate.value)
        if is_precise or iterations >= setup.most:
            return Convergence(setup, rounds, is_precise)
        wanted = (
            1.15 * _needed(estimate, iterations, setup.tolerance) if estimate.value else math.inf
        )
        grown = min(max(wanted, 1.5 * iterations), _MOST_GROWTH * iterations)
        iterations = min(math.ceil(grown / 1000) * 1000, setup.most)


def _needed(estimate: Estimate, iterations: int, tolerance: float) -> int:
    return math.ceil(iterations * (Z_95 * estimate.se / (tolerance * estimate.value)) ** 2)


def precision_chapter(frame: Frame, convergence: Convergence) -> Chapter:
    figure, rounds = frame.figure(convergence.setup.figure), convergence.rounds
    last, wanted = rounds[convergence.iterations], percentage(convergence.setup.tolerance)
    is_chance = figure.kind.is_probability
    error = probability_margin(last, convergence.iterations) if is_chance else margin(last)
    finding = (
        f"After {convergence.iterations:,} iterations the "
        f"{within_sentence(frame.label(figure))} is "
        f"{frame.words(figure, last.value)} (± {frame.words(figure, error)}). "
    )
    if convergence.is_precise:
        finding += f"That is within the {wanted} that was wanted."
    else:
        finding += f"The run stopped at its limit, without reaching the {wanted} that was wanted."
        if (needed := convergence.iterations_needed or 0) > convergence.iterations:
            finding += f" That would take about {float(f'{needed:.2g}'):,.0f} iterations."
    rows = [
        Row(
            [
                f"{size:,}",
                *figure_cells(figure.kind, e, size),
                Number(margin(e) / abs(e.value) if e.value else None, Style.PERCENT),
            ]
        )
        for size, e in rounds.items()
    ]
    headers = ["Iterations", frame.label(figure), MARGIN, "As a share of the figure"]
    blocks: list[Block] = [Table("", headers, rows, MARGIN_NOTE)]
    if len(rounds) > 1:
        axis, unit = frame.axis(figure, [estimate.value for estimate in rounds.values()])
        curves = [
            Curve(
                name,
                list(rounds),
                [(e.value + side * margin(e)) / unit for e in rounds.values()],
                look,
            )
            for name, side, look in (
                ("Estimate", 0, Look.LINE),
                ("Upper end", 1, Look.DASHED),
                ("Lower end", -1, Look.DASHED),
            )
        ]
        chart = LineChart(
            "The estimate and its sampling error",
            Axis("Iterations"),
            axis.fitted(curves, "y"),
            curves,
        )
        blocks.append(Charts([chart], is_large=True))
    data = {
        "figure": figure.key,
        "reached": convergence.is_precise,
        "iterations": convergence.iterations,
        "rounds": [{"iterations": size, **plain(estimate)} for size, estimate in rounds.items()],
    }
    cautions = list(frame.rarity_caution(figure, [last]))
    return frame.chapter("Precision", "Run until precise", [finding], blocks, data, cautions)
