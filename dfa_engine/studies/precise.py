"""Running until a figure is precise enough."""

import math
from dataclasses import dataclass

from dfa_engine.assumptions.declaration import Assumptions, Percent, Whole, assumption
from dfa_engine.assumptions.schema import Key
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import Block, Charts, Number, Row, Style, Table
from dfa_engine.report.estimates import MARGIN, MARGIN_NOTE, margin, probability_margin
from dfa_engine.report.language import within_sentence
from dfa_engine.runs.data import plain
from dfa_engine.runs.figures import Figure
from dfa_engine.runs.wording import FEWEST_TAIL_ITERATIONS
from dfa_engine.simulation.measures import Z_95, Estimate
from dfa_engine.simulation.settings import MOST_ITERATIONS
from dfa_engine.studies.study import Choice, Study, StudyFindings
from dfa_engine.text import percentage

_FIRST_ROUND = 4000
_MOST_GROWTH = 8


class Precision(Assumptions):
    figure: Choice = assumption(
        "Figure to make precise", "Iterations are added until this is sure enough."
    )
    tolerance: Percent = assumption(
        "Sampling error wanted",
        "The 95% sampling error, as a share of the figure.",
        ge=1e-5,
        le=0.5,
    )
    most: Whole = assumption(
        "Most iterations", "The run stops here, precise or not.", ge=1000, le=MOST_ITERATIONS
    )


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


def run_until_precise(study: Study, setup: Precision) -> Convergence:
    """Each round is a whole run, of the size that the last one's error calls for."""
    figure, runner = study.figure(setup.figure, "Figure to make precise"), study.runner
    rounds: dict[int, Estimate] = {}
    iterations = min(_FIRST_ROUND, setup.most)
    while True:
        runner.settings = runner.settings.model_copy(update={"iterations": iterations})
        runner.expected = len(rounds) + 2
        estimate = runner.measure(study.scenario).estimate(figure.key)
        if estimate is None:
            raise study.error(
                Key("Figure to make precise"), "has no value, since no capital is needed."
            )
        rounds[iterations] = estimate
        share = estimate.value if figure.is_chance else 1 - figure.level  # that it rests on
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


def conduct(study: Study) -> StudyFindings:
    (setup,) = study.setups(Precision, '"Run until precise" on the Studies sheet')
    convergence = run_until_precise(study, setup)
    figure, rounds = study.figure(setup.figure), convergence.rounds
    last, wanted = rounds[convergence.iterations], percentage(setup.tolerance)
    error = probability_margin(last, convergence.iterations) if figure.is_chance else margin(last)
    finding = (
        f"After {convergence.iterations:,} iterations the {within_sentence(figure.caption)} is "
        f"{study.words(figure, last.value)} (± {study.words(figure, error)}). "
    )
    if convergence.is_precise:
        finding += f"That is within the {wanted} that was wanted."
    else:
        finding += f"The run stopped at its limit, without reaching the {wanted} that was wanted."
        if study.draws:
            finding += ' It may need more "Parameter draws" as well as more iterations.'
        elif (needed := convergence.iterations_needed or 0) > convergence.iterations:
            finding += f" That would take about {float(f'{needed:.2g}'):,.0f} iterations."
    rows = []
    for size, e in rounds.items():
        share = Number(margin(e) / abs(e.value) if e.value else None, Style.PERCENT)
        rows.append(Row([f"{size:,}", *figure.unit.cells(e, size), share]))
    headers = ["Iterations", figure.caption, MARGIN, "As a share of the figure"]
    blocks: list[Block] = [Table("", headers, rows, MARGIN_NOTE)]
    if len(rounds) > 1:
        blocks.append(Charts([_chart(study, figure, rounds)], is_large=True))
    data = {
        "figure": figure.key,
        "reached": convergence.is_precise,
        "iterations": convergence.iterations,
        "rounds": [{"iterations": size, **plain(estimate)} for size, estimate in rounds.items()],
    }
    cautions = list(study.rarity_caution(figure, [last]))
    return StudyFindings(
        "Precision",
        "Run until precise",
        [finding],
        blocks,
        data,
        figure.level,
        cautions,
        wants_whole_run=True,
    )


def _chart(study: Study, figure: Figure, rounds: dict[int, Estimate]) -> LineChart:
    axis, unit = study.axis(figure, [estimate.value for estimate in rounds.values()])
    curves = []
    for name, side in (("Estimate", 0), ("Upper end", 1), ("Lower end", -1)):
        values = [(e.value + side * margin(e)) / unit for e in rounds.values()]
        curves.append(Curve(name, list(rounds), values, Look.DASHED if side else Look.LINE))
    title = "The estimate and its sampling error"
    return LineChart(title, Axis("Iterations"), axis.fitted(curves, "y"), curves)
