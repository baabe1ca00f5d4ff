"""From the standard formula to the simulated SCR, and what the summary says of the two."""

import numpy as np
import pytest

import dfa_engine
from dfa_engine.company.results.bridge import BridgeStep
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.left_out import risks_left_out
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.report.charts import Waterfall
from dfa_engine.report.document import Charts, Table
from tests.support.books import editing, new_book, set_scenarios, set_values, value_cell
from tests.support.models import assert_estimate, company, run
from tests.support.plain import Z, column, lognormal_equities, mix, plain, rates, reserves

FORMULA = {"Calibration": "Until 29 January 2027", "Solvency II segment": "Other motor"}
NORMAL = FORMULA | {"Mean claim": 90, "Mean cost volatility": 0.1}  # the formula asks for 24 + 3
EVENTS = {"Catastrophes a year": 1, "Catastrophe distribution": "Lognormal"}
EVENTS |= {"Catastrophe mean": 10, "Catastrophe standard deviation": 10, "Share of catastrophes": 1}


def result_of(model, iterations=20_000, seed=1):
    return run({"Base": model}, iterations, seed=seed)


def steps_of(model, iterations=100_000, seed=1):
    return result_of(model, iterations, seed).scenarios[0].bridge.steps


def test_each_step_of_a_normal_company_has_its_closed_form():
    tax = {"Tax rate": 0.25, "Tax losses carry forward": True, "Deferred tax recoverable": 100}
    steps = steps_of(
        plain(NORMAL, tax, {"Adjustment for loss absorption": 5, "Lapse risk charge": 7})
    )
    expected = {
        BridgeStep.FORMULA_TAX: 5,
        BridgeStep.NOT_SIMULATED: 24 - (25 + 3),
        BridgeStep.CALIBRATION: 9 * Z - 24,
        BridgeStep.PROFIT: -10,
        BridgeStep.TAX: -0.25 * (9 * Z - 10),
    }
    assert list(steps) == list(expected)
    for step, value in expected.items():
        assert_estimate(steps[step], value)


def test_a_reserve_that_never_moves_is_a_risk_that_is_not_simulated():
    (result,) = result_of(plain(NORMAL, reserves(100, 0, [1]))).scenarios
    assert result.bridge.not_simulated == ["Reserve", "Operational losses"]
    assert result.bridge.steps[BridgeStep.NOT_SIMULATED].value == pytest.approx(
        24 - 24 * 3**0.5 - 3
    )
    assert_estimate(result.bridge.steps[BridgeStep.CALIBRATION], 9 * Z - 24)


def test_so_are_interest_rates_that_never_move():
    model = company("multi_line", {"Vasicek volatility": 0, "Horizon": 1})
    assert "Interest rate" in result_of(model, 500).scenarios[0].bridge.not_simulated


def test_dependence_is_what_the_formulas_correlation_adds():
    equities = rates() | mix(equities=1) | {"Equity model": "Rate-sensitive CAPM", "Equity beta": 1}
    equities |= {"Market volatility": 0.12, "Equity risk premium": 0}
    steps = steps_of(plain(NORMAL, equities, {"Market sensitivity to rates": 0}))
    assert_estimate(steps[BridgeStep.DEPENDENCE], Z * (15 - np.sqrt(15**2 + 2 * 0.25 * 9 * 12)))


def test_the_steps_errors_are_their_scatter_over_seeds():
    model = plain(NORMAL, EVENTS, rates(), mix(equities=0.5), lognormal_equities(0.2))
    runs = [steps_of(model, 10_000, seed) for seed in range(40)]
    for step in (BridgeStep.CALIBRATION, BridgeStep.NOT_CHARGED, BridgeStep.DEPENDENCE):
        scatter = np.std([steps[step].value for steps in runs], ddof=1)
        stated = np.sqrt(np.mean([steps[step].se ** 2 for steps in runs]))
        assert scatter / stated == pytest.approx(1, abs=4 / np.sqrt(2 * 39))


@pytest.mark.parametrize("changes", [{}, {"Horizon": 0.5}, {"Opening surplus": 1e6}])
def test_the_steps_reach_the_simulated_scr(changes):
    whole = result_of(company("multi_line", {"Horizon": 1} | changes), 2000)
    (result,) = whole.scenarios
    gap = result.figures[FigureKey.SCR].value - result.figures[FigureKey.STANDARD_SCR].value
    assert sum(step.value for step in result.bridge.steps.values()) == pytest.approx(gap)
    assert result.bridge.not_simulated == ["Lapse"]
    assert not any(name.startswith("First year") for name in result.simulated)
    page = next(page for page in whole.report.pages if page.name == "Solvency")
    (chart,) = (
        chart
        for block in page.blocks
        if isinstance(block, Charts)
        for chart in block.charts
        if isinstance(chart, Waterfall)
    )
    assert list(chart.steps) == list(result.bridge.steps)
    in_json = whole.data["scenarios"][0]["bridge"]
    assert sum(step["value"] for step in in_json.values()) == pytest.approx(gap)


def test_without_the_formula_there_is_no_bridge_and_no_warning():
    whole = result_of(plain({"Mean cost volatility": 0.1}), 6000)
    assert whole.scenarios[0].bridge is None
    assert "bridge" not in whole.data["scenarios"][0]
    assert whole.cautions == []


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"Mean claim": 100}, []),
        ({"Mean cost volatility": 0.3}, ["far above"]),
        ({"Mean claim": 88}, ["far below"]),
        ({"Mean claim": 80}, ["far below", "below the minimum capital requirement"]),
    ],
)
def test_the_summary_warns_of_a_wide_gap_and_of_the_mcr(changes, expected):
    cautions = result_of(plain(NORMAL, changes)).cautions
    assert len(cautions) == len(expected)
    assert all(words in text for words, text in zip(expected, cautions, strict=True))


def test_the_summary_names_what_is_not_simulated():
    off = dict.fromkeys(["Reinsurer rating", "Deferred tax recoverable"])
    off |= {"Rating of the opening reserve's reinsurers": None, "Currency risk charge": 1e6}
    text = " ".join(result_of(company("multi_line", off | {"Horizon": 1}), 100).summary)
    assert "leaves out the default of reinsurers, lapse risk and currency risk." in text
    assert "no credit for deferred tax" in text
    assert risks_left_out(company("multi_line", {"Lapse risk charge": 0})) == []
    assert {"catastrophes", "operational losses"} <= set(risks_left_out(plain()))


@pytest.mark.parametrize(
    ("changes", "risk"),
    [
        ({"Reserve volatility": 0}, "reserve risk"),
        ({"Inflation allowed for in reserves": None}, "the effect of inflation on reserves"),
        ({"Inflation volatility": 0}, "inflation risk"),
        ({"Vasicek volatility": 0}, "interest rate risk"),
        ({"Corporate share of bonds": 0}, "credit risk on bonds"),
        ({"Operational losses a year": 0}, "operational losses"),
        ({"Catastrophes a year": 0}, "catastrophes"),
    ],
)
def test_a_risk_that_is_set_to_zero_is_left_out(changes, risk):
    assert risks_left_out(company("multi_line", changes)) == [risk, "lapse risk"]


def test_a_tax_credit_needs_losses_to_carry_forward():
    model = plain(NORMAL, {"Tax rate": 0.25, "Deferred tax recoverable": 50})
    assert "no tax credit for losses" in " ".join(result_of(model, 100).summary)


def test_too_few_bonds_with_a_spread_charge_are_pointed_out():
    model = company("multi_line", {"Government share of bonds": 0.99, "Horizon": 1})
    assert any("on 1% of the bonds, but 40%" in text for text in result_of(model, 100).cautions)


QUOTA = {"Treaty type": "Quota share", "Order": 1, "Share ceded": 0.7, "Reinsurance commission": 0}


@pytest.mark.parametrize(
    ("changes", "risk"),
    [
        (EVENTS, "catastrophe"),
        (EVENTS | {"Catastrophe risk charge": 0}, "catastrophe"),
        (column("Cover", QUOTA), "counterparty default"),
        (
            column("Cover", QUOTA | {"Reinsurer rating": "A"}) | {"Counterparty default charge": 0},
            "counterparty default",
        ),
    ],
)
def test_an_incomplete_formula_is_not_headlined(changes, risk):
    whole = result_of(plain(NORMAL, changes), 6000)
    assert not any("standard formula asks" in text for text in whole.summary)
    assert any(f"incomplete: it has no charge for {risk} risk" in c for c in whole.cautions)
    labels = {
        page.name: [r.cells[0] for b in page.blocks if isinstance(b, Table) for r in b.rows]
        for page in whole.report.pages
    }
    assert not any("tandard formula" in label for label in labels["Summary"])
    assert "Standard formula SCR (incomplete)" in labels["Solvency"]
    assert "Standard formula SCR" in labels["Key figures"]


def test_only_the_incomplete_scenario_loses_its_headline():
    whole = run({"Base": plain(NORMAL), "Events": plain(NORMAL, EVENTS)}, 6000)
    table = next(block for block in whole.report.pages[0].blocks if isinstance(block, Table))
    row = next(row.cells for row in table.rows if row.cells[0] == "Standard formula SCR")
    assert (row[1].value, row[3]) == (pytest.approx(27), "Incomplete")
    assert any(c.startswith('Under "Events": The standard formula is') for c in whole.cautions)


def test_a_complete_one_is():
    whole = result_of(plain(NORMAL, EVENTS, {"Catastrophe risk charge": 40}), 6000)
    assert any("standard formula asks" in text for text in whole.summary)
    assert whole.data["scenarios"][0]["missing_charges"] == []


def test_the_adjustment_is_at_most_the_tax_on_the_loss():
    claimed = {"Adjustment for loss absorption": 20}
    model = plain(NORMAL, claimed, {"Tax rate": 0.25})
    assert standard_capital(model).scr == pytest.approx(0.75 * 27)
    assert any("cut to 25% of that loss" in text for text in result_of(model, 100).cautions)
    untaxed = result_of(plain(NORMAL, claimed), 100)
    assert any("takes 74% off" in text and "pays no tax" in text for text in untaxed.cautions)


def test_a_new_quota_share_leaves_last_years_premium_alone(tmp_path):
    path = new_book(tmp_path)
    with editing(path) as workbook:
        for label, value in (QUOTA | {"Assumption": "Cover", "In force": "No"}).items():
            value_cell(workbook["Reinsurance"], label).value = value
    set_scenarios(path, ["Base", "Quota share"], [["In force", "Cover", None, "Yes"]])
    set_values(path, {"Horizon": 1})
    results = dfa_engine.run(path, iterations=100)
    base, ceded = results.key_figures().xs("standard_formula_scr", level=1)["value"]
    assert ceded == pytest.approx(base)
    assert not any("quota share" in note.message for note in results.notes)
    alone = dfa_engine.run(path, iterations=100, scenario="Quota share").save(tmp_path / "r.xlsx")
    again = dfa_engine.run(alone).key_figures().xs("standard_formula_scr", level=1)["value"]
    assert list(again) == pytest.approx([base])
    set_scenarios(path, ["Base", None], [["In force", "Cover", "Yes", None]])
    (note,) = dfa_engine.check(path).notes
    assert "taken as net of the quota share" in note.message
