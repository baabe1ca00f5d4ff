"""What every kind of model must do. Each is here as one whose result is exactly normal."""

import json
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

from dfa_engine.api.commands import RUN
from dfa_engine.assumptions.schema import Key
from dfa_engine.company.model import CompanyModel
from dfa_engine.company.sheets.reading import Plan
from dfa_engine.errors import InputError
from dfa_engine.runs.run import run_model
from dfa_engine.runs.runner import RunOptions
from dfa_engine.simulation.blocks import BLOCK_SIZE, LARGE_BLOCK
from dfa_engine.studies import frontier, goal, precise
from dfa_engine.studies.study import Study
from tests.support.cell_runs import model_of
from tests.support.cells import source_of
from tests.support.linear_normal import PROFIT, SD, linear_normal
from tests.support.models import assert_estimate, runner, settings

OUTPUT = "Final surplus"
OPENINGS = (200, 200, 230)


@dataclass
class Kind:
    """Three scenarios, whose output is each of the openings plus one normal profit."""

    model: object
    opening: str
    mean: str
    sd: str
    median: str

    def run(self, iterations=4_000, threads=1, progress=None):
        with RunOptions(threads=threads, progress=progress).runner(settings(iterations)) as started:
            return run_model(self.model, list(self.model.scenarios), started)

    @property
    def first(self):
        return next(iter(self.model.scenarios.values()))

    def study(self, *setups):
        return Study("Base", self.first, runner(4_000), setups)


def company_model():
    companies = {str(n): linear_normal({"Opening surplus": x}) for n, x in enumerate(OPENINGS)}
    return Kind(
        CompanyModel(Plan(settings(2), companies)), "Opening surplus", "mean", "sd", "median"
    )


def cell_model():
    extras = ",".join(str(x - OPENINGS[0]) for x in OPENINGS)
    cells = {
        "A1": OPENINGS[0],
        "A2": f'=DfaOutput("{OUTPUT}")+A1+DfaSimtable({{{extras}}})+DfaNormal({PROFIT},{SD})',
    }
    figures = (f"{OUTPUT}: {name}" for name in ("mean", "standard deviation", "percentile 50"))
    return Kind(model_of(source_of(cells)), "Model!A1", *figures)


@pytest.fixture(params=[company_model, cell_model])
def kind(request):
    return request.param()


def test_its_figures_meet_the_closed_form(kind):
    for result, opening in zip(kind.run(20_000).scenarios, OPENINGS, strict=True):
        assert_estimate(result.figures[kind.mean], opening + PROFIT)
        assert_estimate(result.figures[kind.sd], SD)
        assert_estimate(result.figures[kind.median], opening + PROFIT)
        assert result.outputs[OUTPUT].mean == result.figures[kind.mean]
        assert_estimate(
            result.outputs[OUTPUT].percentiles[5], stats.norm.ppf(0.05, opening + PROFIT, SD)
        )


def test_scenarios_are_compared_on_common_random_numbers(kind):
    first, same, richer = kind.run().scenarios
    assert not first.differences
    assert len(same.differences) > 10
    assert not any(d.beyond_noise or d.estimate.value for d in same.differences.values())
    shift = richer.differences[kind.mean]
    assert (shift.estimate.value, shift.estimate.se) == pytest.approx((30, 0), abs=1e-9)
    assert shift.beyond_noise


def test_threads_change_nothing_and_progress_ends_at_one(kind):
    done, iterations = [], LARGE_BLOCK + BLOCK_SIZE
    assert kind.run(iterations, 1).data == kind.run(iterations, 3, done.append).data
    assert done == sorted(done)
    assert done[-1] == 1 > done[-2]


def test_its_json_has_the_one_shape(kind):
    run = kind.run()
    data = json.loads(json.dumps(run.data, allow_nan=False))
    assert (data["iterations"], data["seed"]) == (4_000, 1)
    for scenario, result in zip(data["scenarios"], run.scenarios, strict=True):
        assert scenario.keys() >= {"name", "outputs", "risk", "statistic_cells", "differences"}
        output, values = scenario["outputs"][0], result.values[OUTPUT]
        assert (output["name"], output["errors"]) == (OUTPUT, 0)
        assert output["mean_se"] == pytest.approx(stats.sem(values))
        assert output["percentiles"]["5"] == pytest.approx(np.percentile(values, 5))
    richer = data["scenarios"][2]
    differences = richer["differences"] or richer["outputs"][0]["differences"]
    assert differences.keys() >= {"mean", "sd", "median"}


def test_its_report_keeps_to_the_sheets_of_the_command(kind):
    run = kind.run(200)
    names = [page.name for page in run.report.pages]
    assert names[:3] == ["Summary", "Key figures", "Comparison"]
    assert set(names) <= set(RUN.sheets)
    assert any("too few to trust" in caution for caution in run.cautions)


def test_it_keeps_its_results_for_the_worksheet_functions(kind):
    run = kind.run()
    kept = [each.record for each in run.stored if (each.name, each.period) == (OUTPUT, None)]
    assert [record.number for record in kept] == [1, 2, 3]
    for record, result in zip(kept, run.scenarios, strict=True):
        assert record.exact["Mean"] == pytest.approx(result.values[OUTPUT].mean())
        assert record.digest.rebuilt().quantile(0.05) == pytest.approx(
            np.percentile(result.values[OUTPUT], 5)
        )


def test_an_input_can_be_changed_without_changing_the_scenario(kind):
    key, measure = Key(kind.opening), runner(1_000).measure
    before = measure(kind.first).values[OUTPUT]
    changed = kind.first.with_inputs({key: 250})
    assert (kind.first.inputs[key].value, changed.inputs[key].value) == (200, 250)
    np.testing.assert_allclose(measure(changed).values[OUTPUT], before + 50)
    np.testing.assert_array_equal(measure(kind.first).values[OUTPUT], before)


def seeking(kind, **changes):
    setup = {"label": kind.opening, "low": 0, "high": 900, "figure": kind.mean, "target": 500}
    return kind.study(goal.GoalSeek.model_construct(**setup | changes))


def test_goal_seek_works_on_it(kind):
    found = goal.conduct(seeking(kind)).data
    assert abs(found["answer"]["value"] - (500 - PROFIT)) < 4 * found["answer"]["se"]
    assert found["answer"]["se"] == pytest.approx(SD / 4_000**0.5, rel=4 / 8_000**0.5)
    with pytest.raises(InputError, match="is not a number that the scenario"):
        goal.conduct(seeking(kind, label="Model!A2"))
    with pytest.raises(InputError, match="is not a figure"):
        goal.conduct(seeking(kind, figure="Luck"))


def test_the_frontier_works_on_it(kind):
    axis = frontier.GridAxis(name="Opening", label=kind.opening, low=100, high=300, points=3)
    setup = frontier.Frontier.model_construct(reward=kind.mean, risk=kind.sd)
    strategies = frontier.conduct(kind.study(setup, axis)).data["strategies"]
    assert [s["return_difference"]["value"] for s in strategies] == pytest.approx([-100, 0, 100])
    assert [s["efficient"] for s in strategies] == [False, False, True]


def test_it_can_be_run_until_precise(kind):
    setup = precise.Precision.model_construct(figure=kind.mean, tolerance=0.004, most=100_000)
    found = precise.conduct(kind.study(setup)).data
    needed = (1.96 * SD / (0.004 * (OPENINGS[0] + PROFIT))) ** 2
    assert found["reached"]
    assert 0.9 * needed < found["iterations"] < 1.6 * needed
