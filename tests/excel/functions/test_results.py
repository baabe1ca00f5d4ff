import numpy as np
import pytest

from dfa_engine.cells.statistics import STATISTICS
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.runs.stored import digest
from dfa_engine.simulation.measures import Sample
from tests.support import models
from tests.support.cell_runs import run_book
from tests.support.worksheet import DIV0, OMITTED, kept

MODEL = {
    "A1": '=DfaOutput("Loss")+DfaLognorm(100,80)*DfaSimtable({1,2})',
    "A2": '=DfaOutput("Count")+DfaPoisson(3)+(A1>150)',
}


@pytest.fixture(scope="module")
def company_run():
    scenarios = {
        "Base": models.company("monthly_fund"),
        "Thin": models.company("monthly_fund", {"Opening surplus": 1e-6}),
    }
    return models.run(scenarios, 3001)


def test_a_companys_results_equal_those_reported(call, company_run):
    records = kept(company_run)
    for number, result in enumerate(company_run.scenarios, 1):
        for scenario in (result.name.upper(), float(number)):
            for name, kind, level in [
                ("Mean", FigureKey.MEAN, ()),
                ("StdDev", FigureKey.SD, ()),
                ("VaR", FigureKey.VAR, (0.995,)),
                ("TVaR", FigureKey.TVAR, (0.995,)),
                ("TVaR", FigureKey.TVAR, (0.95,)),
            ]:
                answer = call(f"Result{name}", records("Surplus"), *level, OMITTED, scenario)
                assert answer == pytest.approx(
                    result.figures[kind.at(*level or [None])].value, 1e-12
                )
        when = OMITTED, result.name
        threshold = float(result.company.basis.shortfall_threshold)
        below = call("ResultBelow", records("Final surplus"), threshold, *when)
        assert below == result.figures[FigureKey.SHORTFALL].value
        assert call("ResultRuin", records("Ruin"), *when) == result.figures[FigureKey.RUIN].value
        end = result.company.basis.timeline.year_ends[0]
        ruin = call("ResultRuin", records("Ruin", end), float(end), result.name)
        assert ruin == result.ruin_by_year_end[0].value
        claims = np.quantile(result.values["Gross claims"], 0.99)
        assert call("ResultVaR", records("Gross claims"), 0.99, *when) == pytest.approx(
            claims, 1e-12
        )
        table = call("ResultPercentiles", records("Surplus", 3), 3.0, result.name)
        reported = result.by_period["Surplus"][3].percentiles
        assert table == [[p / 100, estimate.value] for p, estimate in reported.items()]
    assert 0 < ruin < 1


def test_what_was_not_run_is_not_available(call, company_run):
    records = kept(company_run)
    surplus = records("Surplus")
    for given in [
        (records("Nothing"),),
        (surplus, OMITTED, "Other"),
        (surplus, OMITTED, 3.0),
        (surplus[:900],),
    ]:
        assert call("ResultMean", *given) == "#N/A"
    assert call("ResultPercentile", surplus, 99.5) == call("ResultMean", surplus, 1.5) == "#NUM!"
    assert call("ResultVaR", surplus, DIV0) == call("ResultMean", DIV0) == "#DIV/0!"


def test_every_statistic_in_a_workbook_shows_what_the_run_gave_it(call):
    numbers = {name: [0.3137] * each.fewest for name, each in STATISTICS.items()}
    numbers |= {"Data": [17.0]} | {n: [123.4] for n in ("Target", "TargetD", "XtoP", "XtoQ")}
    cells = dict(MODEL)
    for row, (name, given) in enumerate(numbers.items(), 1):
        arguments = ["A1", '"count"'][: STATISTICS[name].targets] + list(map(str, given))
        cells[f"B{row}"] = f"=Dfa{name}({','.join(arguments)})"
    run = run_book(cells | {"C99": "=DfaStdDev(A1,2,DfaTruncate(,77))"}, iterations=3000)
    records = kept(run)
    for number, scenario in enumerate(run.scenarios, 1):
        *answers, last = (each.value for each in scenario.statistics.values())
        for (name, given), answer in zip(numbers.items(), answers, strict=True):
            measurement = STATISTICS[name]
            outputs = [records("Loss"), records("Count")][: measurement.targets]
            gaps = [OMITTED] * (measurement.most - measurement.fewest)
            assert call(name, *outputs, *given, *gaps, float(number)) == answer, name
    assert call("StdDev", records("Loss"), 2.0, call("Truncate", OMITTED, 77.0)) == last


def test_a_statistic_that_is_typed_after_the_run(call):
    run = run_book(MODEL)
    loss, count = run.scenarios[0].values.values()
    records = kept(run)
    tail = call("Mean", records("Loss"), call("TruncateP", 0.99, 1.0))
    assert tail == pytest.approx(np.sort(loss)[-200:].mean(), 1e-12)
    assert call("Max", records("Loss")) == loss.max()
    assert call("Target", records("Count"), 2.0) == np.mean(count <= 2)
    assert call("ResultBelow", records("Count"), 2.0) == np.mean(count < 2)
    assert call("Percentile", records("Count"), 0.4237) == np.quantile(
        count, 0.4237, method="inverted_cdf"
    )
    assert call("Data", records("Loss"), 1.0) == call("Mean", records("Loss"), 3.0) == "#N/A"


@pytest.mark.parametrize("size", [2, 37, 20_000])
def test_interpolation_stays_within_the_sampling_error(size):
    values = np.maximum(np.random.default_rng(1).lognormal(0, 1, size) - 0.5, 0)
    rebuilt = digest(Sample(values), [0.9337]).rebuilt()
    assert rebuilt.quantile(0.9337) == pytest.approx(np.quantile(values, 0.9337), 1e-12)
    assert rebuilt.mean == pytest.approx(values.mean(), 1e-12)
    assert (np.diff(rebuilt.values) >= 0).all()
    for threshold in np.geomspace(0.01, 30, 200):
        chance = np.mean(values <= threshold)
        error = (chance * (1 - chance) / size) ** 0.5
        assert np.mean(rebuilt.values <= threshold) == pytest.approx(chance, abs=error)


def test_a_cell_models_output_called_ruin_is_no_probability_of_ruin(call):
    records = kept(run_book({"A1": '=DfaOutput("Ruin")+DfaUniform(40,60)'}, iterations=99))
    assert call("ResultRuin", records("Ruin")) == "#N/A"
    assert 40 < call("ResultMean", records("Ruin")) < 60


def test_a_blank_level_or_threshold_is_not_taken_for_zero(call, company_run):
    surplus = kept(company_run)("Surplus")
    for name in ("ResultPercentile", "ResultBelow", "ResultVaR"):
        assert call(name, surplus, None) == call(name, surplus, OMITTED) == "#VALUE!"
    assert call("ResultPercentile", surplus, 0.0) == min(
        company_run.scenarios[0].values["Final surplus"]
    )


def test_a_scenario_without_reinsurance_has_net_claims(call):
    covered, bare = (models.company(name) for name in ("excess_of_loss", "monthly_fund"))
    run = models.run({"Bare": bare, "Covered": covered}, 200)
    net = kept(run)("Net claims")
    for result in run.scenarios:
        expected = (result.values["Gross claims"] - result.values["Ceded claims"]).mean()
        assert call("ResultMean", net, OMITTED, result.name) == pytest.approx(expected)
    assert call("ResultMean", net) == call("ResultMean", net, OMITTED, "Bare")
    premium = kept(run)("Reinstatement premium")
    assert call("ResultMean", premium) == "#N/A"  # and not the figure of the second scenario
    assert call("ResultMean", premium, OMITTED, 2.0) >= 0
