"""Goal seek: the value of one assumption at which a figure meets its target.

All the trials share their random numbers, so the figure is a fixed function of the assumption.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dfa_engine.assumptions.schema import Key
from dfa_engine.company.results.figures import Kind
from dfa_engine.errors import InputError
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import Block, Charts, Number, Row, Style, Table
from dfa_engine.report.estimates import MARGIN, MARGIN_NOTE, margin, value_style
from dfa_engine.report.language import within_sentence
from dfa_engine.simulation.measures import Estimate
from dfa_engine.studies.bench import Bench, Lever, find_lever, varied
from dfa_engine.studies.page import Chapter, Frame, plain
from dfa_engine.studies.setup import GoalSeek

_SCAN_POINTS = 7
_EXPECTED_RUNS = 18
_RESOLUTION = 1e-5  # of the range searched


@dataclass(frozen=True)
class Goal:
    """``answer`` is None if the target is out of reach. A trial is None if it needs no capital, and
    so has no solvency ratio."""

    setup: GoalSeek
    lever: Lever
    current: Estimate | None
    trials: dict[float, Estimate | None]
    answer: Estimate | None
    scan: list[float]
    crossings: int

    @property
    def is_met(self) -> bool:
        """False if the figure only jumps past the target, by more than its sampling error."""
        figure, target = self.trials[self.closest], self.setup.target
        return figure is not None and abs(figure.value - target) <= figure.se + 1e-3 * abs(target)

    @property
    def closest(self) -> float:
        return min(self.trials, key=lambda value: abs(_miss(self.trials[value], self.setup.target)))


def seek_goal(bench: Bench, setup: GoalSeek) -> Goal:
    from scipy.optimize import brentq

    bench.require(setup.figure, "Goal seek: figure")
    lever = find_lever(bench, setup)
    if lever.declaration.kind is int:
        raise bench.error(
            Key("Goal seek: assumption"), "is a whole number. Use the frontier to try its values."
        )
    for label, end in (("Goal seek: from", setup.low), ("Goal seek: to", setup.high)):
        try:
            varied(bench.company, [(lever, end)])
        except InputError as error:
            raise bench.error(Key(label), f"cannot be used. {error.problems[0].message}") from error
    trials: dict[float, Estimate | None] = {}

    def miss(value: float) -> float:
        if value not in trials:
            company = varied(bench.company, [(lever, value)])
            trials[value] = bench.figure(bench.measure(company, _EXPECTED_RUNS), setup.figure)
        return _miss(trials[value], setup.target)

    current = bench.figure(bench.measure(bench.company, _EXPECTED_RUNS), setup.figure)
    scan = [float(value) for value in np.linspace(setup.low, setup.high, _SCAN_POINTS)]
    brackets = [(a, b) for a, b in pairwise(scan) if (miss(a) < 0) != (miss(b) < 0)]
    if not brackets:  # the figure may touch the target without crossing it, as at an end
        brackets = [(a, b) for a, b in pairwise(scan) if (miss(a) == 0) != (miss(b) == 0)][:1]
    answer = None
    if brackets:
        start = setup.low if lever.current is None else lever.current
        low, high = min(brackets, key=lambda bracket: abs(sum(bracket) / 2 - start))
        root = float(brentq(miss, low, high, xtol=_RESOLUTION * (setup.high - setup.low)))
        miss(root)
        figure_error = estimate.se if (estimate := trials[root]) else 0.0
        if Kind[setup.figure.name].is_probability and not figure_error:  # none were counted
            figure_error = math.sqrt(setup.target * (1 - setup.target) / bench.settings.iterations)
        # The figure's error becomes the answer's through the slope. It is taken over a few
        # standard errors, since a counted figure moves in steps.
        reach = 3 * figure_error * (high - low) / abs(miss(high) - miss(low))
        reach = min(max(reach, 1e-3 * (high - low)), (high - low) / 2)
        left, right = max(root - reach, setup.low), min(root + reach, setup.high)
        slope = abs(miss(right) - miss(left)) / (right - left)
        answer = Estimate(root, figure_error / slope if slope else reach)
    return Goal(setup, lever, current, dict(sorted(trials.items())), answer, scan, len(brackets))


def _miss(figure: Estimate | None, target: float) -> float:
    """A ratio with nothing to divide by counts as far above any target."""
    return math.fabs(target) * 1e3 if figure is None else figure.value - target


def goal_chapter(frame: Frame, goal: Goal) -> Chapter:
    figure, lever = frame.figure(goal.setup.figure), goal.lever
    style = value_style(lever.declaration)
    shown = dict.fromkeys(goal.scan, "Tried") | (
        {goal.answer.value: "Answer"} if goal.answer else {}
    )
    rows = [Row(["Current", Number(lever.current, style), *frame.cells(figure, goal.current)])]
    rows += [
        Row(
            [role, Number(value, style), *frame.cells(figure, goal.trials[value])], role == "Answer"
        )
        for value, role in sorted(shown.items())
    ]
    blocks: list[Block] = [
        Table("", ["Value", lever.name, frame.label(figure), MARGIN], rows, MARGIN_NOTE),
        *_charts(frame, goal),
    ]
    data = {
        "assumption": lever.name,
        "figure": figure.key,
        "target": goal.setup.target,
        "reached": goal.answer is not None and goal.is_met,
        "answer": plain(goal.answer),
        "trials": [{"value": value, "figure": plain(e)} for value, e in goal.trials.items()],
    }
    return frame.chapter("Goal seek", "Goal seek", list(_findings(frame, goal)), blocks, data)


def _findings(frame: Frame, goal: Goal) -> Iterator[str]:
    figure, lever, setup = frame.figure(goal.setup.figure), goal.lever, goal.setup
    name, target = within_sentence(frame.label(figure)), frame.words(figure, setup.target)
    if goal.answer is None:
        closest = goal.trials[goal.closest]
        is_above = closest is None or closest.value > setup.target
        yield (
            f'The target is out of reach. No value of "{lever.name}" that was tried, from '
            f"{lever.shown(setup.low)} "
            f"to {lever.shown(setup.high)}, brings the {name} to {target}."
            + (
                f" The closest is {frame.words(figure, closest.value)}, at "
                f"{lever.shown(goal.closest)}."
                if closest
                else ""
            )
        )
        if closest is None or closest.value != setup.target:
            verdict = "better" if is_above == setup.figure.more_is_better else "worse"
            yield f"Every value that was tried does {verdict} than the target."
        return
    error = f" (± {lever.shown(float(f'{margin(goal.answer):.2g}'))})" if goal.answer.se else ""
    answer = lever.shown(goal.answer.value)
    now = "" if lever.current is None else f" It is now {lever.shown(lever.current)}."
    verb = "is" if goal.is_met else "passes"
    yield f'The {name} {verb} {target} when "{lever.name}" is {answer}{error}.{now}'
    if goal.crossings > 1:
        yield "Other values in the range meet the target too. This is the nearest to today's."
    if not goal.is_met:
        yield "The figure jumps past the target at that value, and never equals it."


def _charts(frame: Frame, goal: Goal) -> Iterator[Charts]:
    trials = {value: estimate.value for value, estimate in goal.trials.items() if estimate}
    if not trials:
        return
    figure, target = frame.figure(goal.setup.figure), goal.setup.target
    y_axis, y_unit = frame.axis(figure, [*trials.values(), target])
    is_percent = value_style(goal.lever.declaration) is Style.EXACT_PERCENT
    ends = (goal.setup.low, goal.setup.high)
    curves = [
        Curve(frame.label(figure), list(trials), [y / y_unit for y in trials.values()]),
        Curve("Target", ends, [target / y_unit] * 2, Look.DASHED),
    ]
    if goal.answer:
        curves.append(Curve("Answer", [goal.answer.value], [target / y_unit], Look.MARKED))
    x_axis = Axis(goal.lever.name, is_percent, ends)
    yield Charts(
        [LineChart("The figure against the assumption", x_axis, y_axis, curves)], is_large=True
    )
