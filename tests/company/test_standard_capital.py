import numpy as np
import pytest

import dfa_engine
from dfa_engine.actuarial.standard_formula.aggregation import Risk
from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, flatten
from dfa_engine.company.company import Company
from dfa_engine.company.insurer import Insurer
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.company.standard_formula.premium import expected_premium
from tests.support.books import editing, new_book, plan_of, set_values
from tests.support.models import assert_mean, company, periods, streams


def test_the_small_company_through_its_assumptions():
    """The figures are those of the solvency2 package. Rates are zero, so they rise by a point."""
    bonds = (8 + 280 * (1 - 1.01**-0.5)) / (1 - 1.01**-4)  # for an interest rate charge of 8
    values = {
        "Opening surplus": 220,
        "Horizon": 1,
        "Time step": "Yearly",
        "Stop at ruin": True,
        "Bond share": bonds / 500,
        "Equity share": 60 / 500,
        "Property share": 20 / 500,
        "Bond duration": 4,
        "Calibration": "Until 29 January 2027",
        "Government share of bonds": 1 - 6 / (bonds * 4 * 0.014),
        "Credit quality of other bonds": "A",
        "Type 2 share of equities": 1 / 6,
        "Last year's gross premium": 240,
        "Gross premium the year before": 180,
        "Catastrophe risk charge": 20,
        "Counterparty default charge": 5,
    }
    entries = {Key(label): value for label, value in values.items()}
    for name, segment, premium, reserves in (
        ("Cars", "Motor liability", 70, 100),
        ("Vans", "Motor liability", 30, 50),
        ("Homes", "Fire and property", 80, 40),
        ("Trades", "General liability", 30, 90),
    ):
        line = {
            "Policies": 1,
            "Claim frequency": 1,
            "Claims model": "Poisson",
            "Mean claim": 1,
            "Claim standard deviation": 1,
            "Premium before loadings": premium,
            "Opening reserve": reserves * 320 / 280,
            "Reinsured share of opening reserve": 40 / 320,
            "Reserve volatility": 0,
            "Paid in year 1": 1,
            "Solvency II segment": segment,
        }
        entries |= {Key(label, name): value for label, value in line.items()}
    zero_rates = {"Opening short rate": 0, "Long-run short rate": 0, "CIR volatility": 0}
    entries |= flatten(company(None, zero_rates).economy, in_use=False)
    capital = standard_capital(assemble(Company, {k: Entry(v) for k, v in entries.items()}))
    ours = [capital.premium_reserve.charge, capital.charges[Risk.MARKET], capital.scr, capital.mcr]
    assert ours == pytest.approx([90.300581, 32.995360, 122.489292, 45.11], abs=5e-7)


@pytest.mark.parametrize(
    ("example", "changes"),
    [(None, {}), ("multi_line", {"Market in the first year": "Soft"}), ("index_cover", {})],
)
def test_expected_premium_is_the_mean_of_the_simulation(example, changes):
    model = company(example, changes | {"Horizon": 1})
    year = periods(model, 20_000)
    last = year[-1].claims.years[1]
    gross = last.business.premium if last else [sum(p.written[0].premium for p in year)]
    ceded = sum(c.ceded.premium for c in last.cessions.values()) if last else np.zeros(1)
    for simulated, expected in zip((gross, gross - ceded), expected_premium(model), strict=True):
        for values, mean in zip(simulated, expected, strict=True):
            assert_mean(values, mean)


def test_bonds_and_reserves_are_worth_what_the_balance_sheet_says():
    model = company("multi_line")
    capital, balance = standard_capital(model), Insurer(model, streams(1)).opening_balance
    assert capital.bonds.today == pytest.approx(balance.investments["Bonds"][0])
    assert capital.reserves.today == pytest.approx(
        (balance.reserves - balance.reinsured_reserves)[0]
    )
    assert capital.exposures.gross_provisions == pytest.approx(balance.reserves[0] + 30.5e6)


def test_a_ladder_is_revalued_as_par_bonds():
    flat = {"Opening short rate": 0.03, "CIR volatility": 0, "Time step": "Yearly"}
    flat |= {"Everything happens at the end of a step": True}  # so that coupons are yearly
    ladder = {"Bond model": "Ladder held to maturity", "Longest bond maturity": 2}
    bonds = standard_capital(company(None, flat | ladder)).bonds
    coupon = np.expm1(0.03)
    v = 1 / (1 + 1.7 * coupon)
    assert bonds.up / bonds.today == pytest.approx(((1 + 2 * coupon) * v + (1 + coupon) * v**2) / 2)


def test_the_horizon_does_not_matter():
    assert (
        standard_capital(company(None, {"Horizon": 0.25})).scr
        == standard_capital(company(None)).scr
    )


def test_the_larger_years_premium_is_chosen_for_a_whole_segment():
    changes = {"Solvency II segment": "Other motor", "Net premium earned later": 1}
    for line, last, coming in (("Motor", 50, 10), ("Home", 10, 40), ("Liability", 0, 20)):
        changes |= {
            ("Last year's net premium", line): last,
            ("Next year's net premium", line): coming,
        }
    (volumes,) = standard_capital(company("multi_line", changes)).exposures.segments.values()
    assert (volumes.premium, volumes.written_premium) == (73, 60)


def test_from_2027_a_quota_share_does_not_earn_the_reinsurance_factor():
    changes = {("In force", name): False for name in ("Catastrophe cover", "Stop loss")}
    model = company("multi_line", changes | {"Calibration": "From 30 January 2027"})
    risks = standard_capital(model).premium_reserve.segments
    assert [risk.premium_sigma for risk in risks.values()] == pytest.approx([0.08, 0.08, 0.112])


@pytest.mark.parametrize("example", [None, "multi_line"])
def test_the_examples_are_solvent(example):
    model = company(example)
    assert 1.4 < model.basis.opening_surplus / standard_capital(model).scr < 2


def test_without_the_sheet_there_is_no_figure():
    assert standard_capital(company("motor_pricing")) is None


def test_the_template_runs_without_its_optional_sheets_or_a_segment(tmp_path):
    path = new_book(tmp_path)
    with editing(path) as workbook:
        for name in ("Economy", "Investments", "Reinsurance"):
            del workbook[name]
    set_values(path, {"Pricing": "Fixed increase", "Solvency II segment": None})
    set_values(path, {"Inflation allowed for in reserves": None})
    capital = standard_capital(plan_of(path).scenarios["Base"])
    p, r = 0.13 * 42_120_000, 0.2 * 24_000_000
    assert list(capital.premium_reserve.segments) == [Segment.MISCELLANEOUS]
    assert capital.premium_reserve.charge == pytest.approx(3 * np.sqrt(p * p + p * r + r * r))
    assert capital.charges[Risk.MARKET] == 0
    assert dfa_engine.run(path, iterations=100).iterations == 100
