"""Goal seek: the value of one assumption at which a figure meets its target.

All the trials share their random numbers, so the figure is a fixed function of the assumption.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from dfa_engine.assumptions.declaration import Assumptions, Fault, Unit, assumption
from dfa_engine.assumptions.schema import Key
from dfa_engine.company.results.figures import unit_of
from dfa_engine.errors import InputError
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import Block, Charts, Number, Row, Style, Table
from dfa_engine.report.estimates import MARGIN, MARGIN_NOTE, margin, value_style
from dfa_engine.report.language import within_sentence
from dfa_engine.runs.data import plain
from dfa_engine.runs.figures import Figure, FigureUnit
from dfa_engine.simulation.measures import Estimate
from dfa_engine.simulation.sharing import independent_trials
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

_SCAN_POINTS = 7
_EXPECTED_RUNS = 18
_RESOLUTION = 1e-5  # of the range searched


_GOAL = range_fields("Goal seek")


class GoalSeek(Assumptions):
    label: str = _GOAL["label"]
    item: str | None = _GOAL["item"]
    offset: str | None = _GOAL["offset"]
    low: AnyValue = _GOAL["low"]
    high: AnyValue = _GOAL["high"]
    figure: Choice = assumption("Goal seek: figure", "The result that is to meet the target.")
    target: AnyValue = assumption(
        "Goal seek: target", "An amount; or for a chance or a ratio, a percentage."
    )

    def faults(self) -> Iterator[Fault]:
        yield from range_faults(self, self.low, self.high)
        unit = unit_of(self.figure.key)
        if unit is FigureUnit.CHANCE and not 0 < self.target < 1:
            yield Fault(
                self, "target", text="but a chance must be between 0% and 100%. Type the % sign."
            )
        if unit is FigureUnit.RATIO and not 0 < self.target <= 20:
            yield Fault(
                self, "target", text="but a ratio must be between 0% and 2,000%. Type the % sign."
            )


@dataclass(frozen=True)
class Goal:
    """``answer`` is None if the target is out of reach. A trial is None if it needs no capital, and
    so has no solvency ratio."""

    setup: GoalSeek
    figure: Figure
    variable: Variable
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


def seek_goal(study: Study, setup: GoalSeek) -> Goal:
    from scipy.optimize import brentq

    figure = study.figure(setup.figure, "Goal seek: figure")
    variable = find_variable(study, setup, "Goal seek")
    if variable.unit is Unit.WHOLE:
        raise study.error(
            Key("Goal seek: assumption"), "is a whole number. Use the frontier to try its values."
        )
    for label, end in (("Goal seek: from", setup.low), ("Goal seek: to", setup.high)):
        try:
            varied(study.scenario, [(variable, end)])
        except InputError as error:
            raise study.error(Key(label), f"cannot be used. {error.problems[0].message}") from error
    trials: dict[float, Estimate | None] = {}

    def miss(value: float) -> float:
        if value not in trials:
            scenario = varied(study.scenario, [(variable, value)])
            trials[value] = study.runner.measure(scenario).estimate(figure.key)
        return _miss(trials[value], setup.target)

    study.runner.expected = _EXPECTED_RUNS
    current = study.runner.measure(study.scenario).estimate(figure.key)
    scan = [float(value) for value in np.linspace(setup.low, setup.high, _SCAN_POINTS)]
    brackets = [(a, b) for a, b in pairwise(scan) if (miss(a) < 0) != (miss(b) < 0)]
    if not brackets:  # the figure may touch the target without crossing it, as at an end
        brackets = [(a, b) for a, b in pairwise(scan) if (miss(a) == 0) != (miss(b) == 0)][:1]
    answer = None
    if brackets:
        start = setup.low if variable.current is None else variable.current
        low, high = min(brackets, key=lambda bracket: abs(sum(bracket) / 2 - start))
        root = float(brentq(miss, low, high, xtol=_RESOLUTION * (setup.high - setup.low)))
        miss(root)
        figure_error = estimate.se if (estimate := trials[root]) else 0.0
        if figure.is_chance and not figure_error:  # none were counted
            figure_error = math.sqrt(
                setup.target * (1 - setup.target) / independent_trials(study.settings.iterations)
            )
        # The figure's error becomes the answer's through the slope. It is taken over a few
        # standard errors, since a counted figure moves in steps.
        reach = 3 * figure_error * (high - low) / abs(miss(high) - miss(low))
        reach = min(max(reach, 1e-3 * (high - low)), (high - low) / 2)
        left, right = max(root - reach, setup.low), min(root + reach, setup.high)
        slope = abs(miss(right) - miss(left)) / (right - left)
        answer = Estimate(root, figure_error / slope if slope else reach)
    return Goal(
        setup, figure, variable, current, dict(sorted(trials.items())), answer, scan, len(brackets)
    )


def _miss(figure: Estimate | None, target: float) -> float:
    """A ratio with nothing to divide by counts as far above any target."""
    return math.fabs(target) * 1e3 if figure is None else figure.value - target


def conduct(study: Study) -> StudyFindings:
    goal = seek_goal(study, study.setups(GoalSeek, '"Goal seek" on the Studies sheet')[0])
    figure, variable = goal.figure, goal.variable
    style = value_style(variable.unit)
    shown = dict.fromkeys(goal.scan, "Tried") | (
        {goal.answer.value: "Answer"} if goal.answer else {}
    )
    rows = [Row(["Current", Number(variable.current, style), *study.cells(figure, goal.current)])]
    for value, role in sorted(shown.items()):
        cells = study.cells(figure, goal.trials[value])
        rows.append(Row([role, Number(value, style), *cells], role == "Answer"))
    blocks: list[Block] = [
        Table("", ["Value", variable.name, figure.caption, MARGIN], rows, MARGIN_NOTE),
        *_charts(study, goal),
    ]
    data = {
        "assumption": variable.name,
        "figure": figure.key,
        "target": goal.setup.target,
        "reached": goal.answer is not None and goal.is_met,
        "answer": plain(goal.answer),
        "trials": [{"value": value, "figure": plain(e)} for value, e in goal.trials.items()],
    }
    level = 1 - goal.setup.target if figure.is_chance else figure.level
    return StudyFindings(
        "Goal seek", "Goal seek", list(_findings(study, goal)), blocks, data, level
    )


def _findings(study: Study, goal: Goal) -> Iterator[str]:
    figure, variable, setup = goal.figure, goal.variable, goal.setup
    shown, words = variable.shown, partial(study.words, figure)
    name, target = within_sentence(figure.caption), words(setup.target)
    if goal.answer is None:
        closest = goal.trials[goal.closest]
        is_above = closest is None or closest.value > setup.target
        text = (
            f'The target is out of reach. No value of "{variable.name}" that was tried, from '
            f"{shown(setup.low)} to {shown(setup.high)}, brings the {name} to {target}."
        )
        if closest:
            text += f" The closest is {words(closest.value)}, at {shown(goal.closest)}."
        yield text
        if closest is None or closest.value != setup.target:
            verdict = "better" if is_above == figure.more_is_better else "worse"
            yield f"Every value that was tried does {verdict} than the target."
        return
    error = f" (± {shown(float(f'{margin(goal.answer):.2g}'))})" if goal.answer.se else ""
    answer = shown(goal.answer.value)
    now = "" if variable.current is None else f" It is now {shown(variable.current)}."
    verb = "is" if goal.is_met else "passes"
    yield f'The {name} {verb} {target} when "{variable.name}" is {answer}{error}.{now}'
    if goal.crossings > 1:
        yield "Other values in the range meet the target too. This is the nearest to today's."
    if not goal.is_met:
        yield "The figure jumps past the target at that value, and never equals it."


def _charts(study: Study, goal: Goal) -> Iterator[Charts]:
    trials = {value: estimate.value for value, estimate in goal.trials.items() if estimate}
    if not trials:
        return
    figure, target = goal.figure, goal.setup.target
    y_axis, y_unit = study.axis(figure, [*trials.values(), target])
    is_percent = value_style(goal.variable.unit) is Style.EXACT_PERCENT
    ends = (goal.setup.low, goal.setup.high)
    curves = [
        Curve(figure.caption, list(trials), [y / y_unit for y in trials.values()]),
        Curve("Target", ends, [target / y_unit] * 2, Look.DASHED),
    ]
    if goal.answer:
        curves.append(Curve("Answer", [goal.answer.value], [target / y_unit], Look.MARKED))
    x_axis = Axis(goal.variable.name, is_percent, ends)
    yield Charts(
        [LineChart("The figure against the assumption", x_axis, y_axis, curves)], is_large=True
    )
