"""Catastrophe tables in a company."""

import pickle

import numpy as np
import pytest

import dfa_engine
from dfa_engine import InputError
from dfa_engine.company.events import LARGEST, TOTAL
from dfa_engine.company.insurer import Insurer
from dfa_engine.company.projection import CEDED_CLAIMS, FINAL_SURPLUS, GROSS_CLAIMS
from dfa_engine.company.results.exceedance import exceedances
from dfa_engine.company.stress import Stress
from dfa_engine.workbook.file_book import FileBook
from tests.support.books import editing, find, new_book, problems_of, set_values
from tests.support.event_tables import CURVE, EVENTS, YEARS, peril, published, written
from tests.support.models import (
    assert_estimate,
    assert_mean,
    assert_moments,
    company,
    outcome,
    periods,
    run,
    streams,
)
from tests.support.plain import LINE, NO_BUSINESS, STEPS, column, plain

TEN_YEARS = {"Years in the table": 10.0}
SECOND_LINE = column("Second", LINE | NO_BUSINESS)
TOTALS = [["Return period", "AEP"], *CURVE[1:]]


def layer(name, retention, limit, **more):
    terms = {"Treaty type": "Excess of loss per event", "Order": 1, "Share ceded": 1}
    return column(
        name, terms | {"Retention": retention, "Limit": limit, "Treaty premium": 0} | more
    )


def exposed(*changes):
    """With no claims but its catastrophes."""
    return plain(NO_BUSINESS, *changes)


def first_line():
    return plain().lines[0].name


@pytest.mark.parametrize(
    ("name", "retention", "limit", "expected", "aal", "worst"),
    [
        ("elt_us_hurricane", 5e6, 5e6, (564_595.34, 563_688.59, 536_357.85), 6_309_377, 26_617_900),
        ("elt_eltr_example", 2000, 3000, (32.7549, 32.7548, 32.6726), 470, 4545.5),
        ("piwind_gul_splt", 1e6, 1e6, (42_716.24, 42_716.24, 41_250.59), 232_122.91, 3_400_000),
    ],
)
def test_layers_on_published_tables(name, retention, limit, expected, aal, worst):
    table, ceded = peril("Wind", published(name)), []
    for reinstatements, mean in zip((None, 1, 0), expected, strict=True):
        model = exposed(table, layer("Layer", retention, limit, Reinstatements=reinstatements))
        values = outcome(model, 150_000).values
        ceded.append(values[CEDED_CLAIMS])
        assert_mean(ceded[-1], mean)
    assert_mean(ceded[0] - ceded[2], expected[0] - expected[2])
    found = exceedances(values)
    assert_estimate(found["gross"].aal, aal)
    assert_estimate(found["gross"].aep["200"], worst)
    assert_estimate(found["net"].aal, aal - expected[2])


@pytest.mark.parametrize(
    "rows",
    [EVENTS, [row[:-1] for row in EVENTS], CURVE, TOTALS],
    ids=["beta", "gamma", "OEP", "AEP"],
)
def test_a_run_agrees_with_the_fit(rows, tmp_path):
    exact = dfa_engine.fit_catastrophes(written(tmp_path, rows)).to_dict()
    values = outcome(exposed(peril("Wind", rows)), 100_000).values
    assert_moments(values[GROSS_CLAIMS], exact["aal"], exact["sd"] ** 2)
    for curve in ("oep", "aep"):
        for years in {"20", "100"} & exact[curve].keys():
            assert_estimate(
                getattr(exceedances(values)["gross"], curve)[years], exact[curve][years]
            )


def test_a_year_table_gives_whole_years_in_their_months():
    model = exposed(peril("Wind", YEARS, TEN_YEARS), {"Time step": "Quarterly"})
    quarters = np.array([period.written[0].claims for period in periods(model, 5000)]).T
    years, counts = np.unique(quarters.round(9), axis=0, return_counts=True)
    assert years.tolist() == [[0, 0, 0, 0], [0, 0, 50, 0], [3, 4, 0, 5], [10, 0, 0, 20]]
    assert counts / 5000 == pytest.approx([0.7, 0.1, 0.1, 0.1], abs=4 * 0.5 / 5000**0.5)


def test_every_time_step_gives_the_same_years():
    tables = (
        peril("Wind", EVENTS)
        | peril("Flood", [[row[0], row[1], row[3]] for row in YEARS], TEN_YEARS)
        | peril("Hail", CURVE, {"Average annual loss": 90})
        | peril("Frost", TOTALS)
    )
    changes = tables | layer("Layer", 100, 200, Reinstatements=0) | {"Horizon": 2}
    yearly, *others = (outcome(exposed(changes, {"Time step": s}), 2000).values for s in STEPS)
    for values in others:
        for name in (FINAL_SURPLUS, CEDED_CLAIMS, LARGEST["net"], TOTAL["net"]):
            assert values[name] == pytest.approx(yearly[name], abs=1e-8)


def test_a_peril_moves_neither_the_other_catastrophes_nor_their_index():
    alone, both = (
        periods(company("index_cover", changes), 2000) for changes in ({}, peril("Wind", EVENTS))
    )
    for without, beside in zip(alone, both, strict=True):
        assert len(beside.events.reported) == len(beside.events.iteration)
        assert beside.events.cost[:, beside.events.own > 0].tolist() == without.events.cost.tolist()
        for name, account in without.treaties.items():
            assert beside.treaties[name].recoveries == pytest.approx(account.recoveries)
    cautions = company("index_cover", peril("Wind", EVENTS)).hazards.cautions()
    assert "The index counts only" in " ".join(cautions)


def test_net_curves_follow_the_treaties_in_their_order():
    share = {"Treaty type": "Quota share", "Order": 2, "Share ceded": 0.4}
    treaties = layer("Layer", 15, 20) | column("Quota", share | {"Reinsurance commission": 0})
    values = outcome(exposed(peril("Wind", YEARS, TEN_YEARS), treaties), 1000).values
    kept = np.array([values[LARGEST["gross"]], values[LARGEST["net"]], values[TOTAL["net"]]]).T
    expected = [[0, 0, 0], [5, 3, 7.2], [20, 9, 15], [50, 18, 18]]
    assert np.unique(kept.round(9), axis=0).tolist() == expected


def test_what_is_known_only_in_total_is_hidden_from_a_treaty_per_event():
    cover = layer("Layer", 0, 1e6)
    values = outcome(
        exposed(peril("Hail", CURVE, {"Average annual loss": 90}), cover), 50_000
    ).values
    assert_mean(values[GROSS_CLAIMS], 90)
    assert values[TOTAL["net"]].min() > 0
    assert np.ptp(values[TOTAL["net"]]) < 1e-9
    model = exposed(peril("Hail", TOTALS), cover)
    assert not outcome(model, 1000).values[CEDED_CLAIMS].any()
    assert "recover nothing" in " ".join(model.hazards.cautions())


def test_an_average_loss_leaves_an_aep_curve_its_points():
    values = outcome(exposed(peril("Hail", TOTALS, {"Average annual loss": 90})), 50_000).values
    assert_mean(values[GROSS_CLAIMS], 90)
    assert_mean(values[GROSS_CLAIMS] > 400, 1 / 50)
    with pytest.raises(InputError, match="allows at most"):
        exposed(peril("Hail", TOTALS, {"Average annual loss": 200}))


def test_scale_plan_and_shares():
    hit = {"Lines hit": f"second: 25%; {first_line()} 75 %", "Peril scale": 2}
    wind = peril("Wind", YEARS, TEN_YEARS | hit | {"Peril scale, year 2": 6})
    for period, scale in zip(
        periods(exposed(SECOND_LINE, wind, {"Horizon": 2}), 500), (2, 6), strict=True
    ):
        assert [line.claims.max() for line in period.written] == [37.5 * scale, 12.5 * scale]


def two_tables(one, other, first=None, second=None):
    return exposed(
        SECOND_LINE,
        peril("Homes", one, {"Lines hit": first_line()} | (first or {})),
        peril("Shops", other, {"Lines hit": "Second"} | (second or {})),
    )


HOMES = [EVENTS[0], [1, 0.5, 10, 3, 1, 100], [2, 0.25, 40, 0, 0, 100]]
SHOPS = [EVENTS[0], [3, 0.1, 7, 0, 0, 100], [1, 0.5, 10, 2, 1, 150]]


def test_tables_that_share_events_strike_as_one():
    model = two_tables(HOMES, SHOPS, second={"Peril scale": 2})
    events = periods(model)[0].events
    shared = events.cost[:, (events.cost > 0).all(axis=0)]
    assert_moments(shared.sum(axis=0), 30, (5 + 3) ** 2)
    assert shared[1] == pytest.approx(2 * shared[0])
    assert_mean(np.bincount(events.iteration, minlength=100_000), 0.85)
    for line, mean in zip(events.by_line(events.cost, 100_000), (15, 11.4), strict=True):
        assert_mean(line, mean)
    assert "strike together" in " ".join(model.hazards.cautions())


def test_year_tables_of_one_model_share_their_years():
    other = [YEARS[0], [5, 3, 7, 1], [7, 8, 1, 2]]
    values = outcome(two_tables(YEARS, other, TEN_YEARS, TEN_YEARS), 1000).values
    assert set(values[LARGEST["gross"]].round(9)) == {0, 2, 5, 20, 51}


def test_two_portfolios_of_one_sheet_share_their_years():
    rows = [["Year", "Event", "SummaryId", "Loss"], [1, 1, 1, 10], [1, 2, 2, 5]]
    changes = {}
    for name, line, summary in (("Homes", first_line(), 1), ("Shops", "Second", 2)):
        values = TEN_YEARS | {"Lines hit": line, "Table rows": f"SummaryId={summary}"}
        changes |= {(label, name): v for (label, _), v in peril("Wind", rows, values).items()}
    assert set(outcome(exposed(SECOND_LINE, changes), 500).values[GROSS_CLAIMS]) == {0, 15}


def test_equal_ids_alone_join_nothing_and_the_user_has_the_last_word():
    other_model = [EVENTS[0], [1, 0.2, 10, 0, 0, 100], [2, 0.1, 10, 0, 0, 100]]
    unlike = two_tables(HOMES, other_model)
    parted = two_tables(HOMES, SHOPS, {"Event set": "A"}, {"Event set": "B"})
    for model in (unlike, parted):
        assert not (periods(model, 1000)[0].events.cost > 0).all(axis=0).any()
    assert "strike independently" in " ".join(unlike.hazards.cautions())
    assert not list(parted.hazards.cautions())
    with pytest.raises(InputError, match="their rates differ for 2 events"):
        two_tables(HOMES, other_model, {"Event set": "A"}, {"Event set": "a"})


def test_a_stress_event_is_shared_as_the_expected_loss_is():
    model = two_tables(HOMES, SHOPS)
    stress = Stress(name="Storm", time=0, catastrophe=207)
    step = model.basis.timeline.steps[0]
    events = Insurer(model, streams(10), stress).advance(step).events
    assert events.cost[:, -1] == pytest.approx([150, 57])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "adds up to 0%"),
        ({"Lines hit": "Third"}, "but the lines are"),
        ({"Lines hit": "Second 60%"}, "add up to 100%"),
        ({"Lines hit": "Second", "Average annual loss": 5}, "only for a curve"),
    ],
)
def test_faults(values, message):
    with pytest.raises(InputError, match=message):
        exposed(SECOND_LINE, peril("Wind", EVENTS, values))


def test_only_a_company_with_perils_reports_them():
    result = run({"Without": plain(), "With": plain(peril("Wind", EVENTS))}, 300)
    without, beside = (scenario.data for scenario in result.scenarios)
    assert "exceedance" not in without
    assert list(beside["exceedance"]["net"]["oep"])[-1] == "250"
    assert "Exceedance" in [page.name for page in result.report.pages]
    assert "Exceedance" not in [page.name for page in run({"A": plain()}, 300).report.pages]


def test_a_workbook_names_its_table_and_its_results_run_again(tmp_path):
    path = new_book(tmp_path)
    set_values(path, {"Iterations": 300, "Horizon": 1, "Event table sheet": "storms"})
    with editing(path) as workbook:
        line = find(workbook["Underwriting"], "Assumption").offset(column=1).value
        find(workbook["Perils"], "Lines hit").offset(column=1).value = line
        find(workbook["Perils"], "Assumption").offset(column=1).value = "Wind"
        sheet = workbook.create_sheet("Storms")
        for row in YEARS:
            sheet.append(row)
    assert 'Fill in "Years in the table"' in problems_of(path)[0]
    set_values(path, TEN_YEARS)
    first = dfa_engine.run(path)
    saved = first.save(tmp_path / "results.xlsx")
    assert {"Exceedance", "Tables as run"} <= set(FileBook(saved).sheet_names)
    scenarios = first.to_dict()["scenarios"]
    assert scenarios[0]["exceedance"]["gross"]["aal"]["value"] > 0
    assert dfa_engine.run(saved).to_dict()["scenarios"] == scenarios
    assert pickle.loads(pickle.dumps(first)).to_dict() == first.to_dict()
    assert "cannot show a 200-year loss" in str(first.notes)
    with editing(saved) as workbook:
        find(workbook["Assumptions as run"], "Years in the table").offset(column=3).value = 20
    assert "was read with other" in problems_of(saved)[0]
