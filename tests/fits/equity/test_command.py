import json

import numpy as np
import openpyxl
import pytest

import dfa_engine
from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.economy.equity import Equity, EquityMarket
from dfa_engine.company.economy.market import Market
from dfa_engine.company.economy.shocks import MarketShocks
from dfa_engine.company.timeline import Step
from tests.support.command import dfa
from tests.support.markets import data_file, monthly_returns, price_rows
from tests.support.models import assert_mean, streams
from tests.support.tools import corpus

# Fitted separately with statsmodels' MarkovRegression and scipy: the log-likelihood, and then in
# percent the shock, each regime's mean and SD (volatile first), and the chances.
INDEPENDENT = {
    "cac": [
        (298.2566, -37.19, 0.2942, 5.6080),
        (304.4450, -39.12, -8.9526, 4.8617, 1.5019, 4.4546, 11.5522),
        (311.4076, -41.78, -0.0435, 6.3191, 1.1902, 2.8005, 1.2104, 3.8634),
    ],
    "ftse": [
        (361.4450, -28.34, 0.2823, 4.1142),
        (374.0465, -30.46, 1.2008, 3.0575, -8.0658, 2.9060, 90.0880),
        (384.8487, -36.58, -0.4472, 5.1571, 1.1356, 2.0650, 4.0928, 5.3108),
    ],
    "dax": [
        (271.3820, -39.67, 0.5464, 6.3976),
        (286.0175, -42.79, -2.5431, 9.0469, 1.9910, 3.9047, 31.8621),
        (292.3783, -51.30, -0.6104, 8.4146, 1.4763, 3.8694, 2.4808, 2.0682),
    ],
}
REGIMES = ["volatile_mean", "volatile_sd", "calm_mean", "calm_sd"]
NAMES = {
    "normal": ["mean", "sd"],
    "mixture": [*REGIMES, "volatile_share"],
    "regime_switching": [*REGIMES, "to_calm", "to_volatile"],
}


@pytest.mark.parametrize("index", INDEPENDENT)
def test_real_markets(index):
    models = dfa_engine.fit_equity(corpus(f"markets/market_{index}.csv")).to_dict()["models"]
    for (family, names), expected in zip(NAMES.items(), INDEPENDENT[index], strict=True):
        fit = models[family]
        percents = [100 * fit["parameters"][name]["value"] for name in names]
        assert [fit["loglik"], 100 * fit["shock"], *percents] == pytest.approx(expected, abs=0.01)


def test_the_template_entries_make_the_company_reproduce_each_shock(tmp_path):
    path = data_file(tmp_path, "Date,Close", price_rows(monthly_returns(204)))
    fields = {declared.label: field for field, declared in declarations(Equity).items()}
    for fit in dfa_engine.fit_equity(path).to_dict()["models"].values():
        equity = Equity(**{fields[label]: value for label, value in fit["template"].items()})
        source = streams(400_000)
        market = EquityMarket(equity, source, MarketShocks(None, {}, source))
        returns = market.total_return(Step(0, 1, True), Market(), np.zeros(400_000))
        assert_mean(returns < fit["shock"], 0.005)


def test_a_model_that_cannot_be_fitted_has_a_cause_and_no_figures(tmp_path):
    returns = monthly_returns(60)
    returns[10:50] = 0
    analysis = dfa_engine.fit_equity(data_file(tmp_path, "Date,Close", price_rows(returns)))
    fit = analysis.to_dict()["models"]["regime_switching"]
    assert fit["shock"] is fit["loglik"] is None
    assert "collapsing" in fit["failure"]
    assert any("could not be fitted" in note.message for note in analysis.notes)
    assert analysis.save(tmp_path / "results.xlsx").exists()


def test_the_command(tmp_path):
    returns = monthly_returns(60)
    rows = [(day, 1, move) for (day, _), move in zip(price_rows(returns), returns, strict=False)]
    command = ["fit", "equity", data_file(tmp_path, "Date,A,B", rows), "--column", "B"]
    refused = dfa(*command)
    assert (refused.returncode, "--values" in refused.stderr) == (2, True)
    dfa(*command, "--values", "log-returns", "--json", tmp_path / "fit.json").check_returncode()
    normal = json.loads((tmp_path / "fit.json").read_text("utf-8"))["models"]["normal"]
    exact = np.expm1(12 * returns.mean() - 2.5758293 * 12**0.5 * returns.std())
    assert normal["shock"] == pytest.approx(exact)
    sheet = openpyxl.load_workbook(tmp_path / "market_equity_results.xlsx")["Equity shocks"]
    assert next(row[2] for row in sheet.values if row[1] == "Lognormal") == pytest.approx(exact)
