"""The monthly fund against an independent implementation, and against the thesis itself."""

import math

import numpy as np
import pytest

import dfa_engine
from dfa_engine.company.paths import SHORT_RATE
from dfa_engine.company.results.figures import FigureKey
from tests.support.models import SIGMAS, company, run
from tests.support.tools import ROOT

OPENING = 3_005_000

# Mean, SD, ruin, and normal-fit VaR, TVaR and shortfall, in thousands and percent, from an
# independent implementation at 3,000,000 paths. The thesis' VaR and TVaR are levels of the fund.
REFERENCE = {
    "Base": (8383, 3255, 2.37, -1, -1030, 4.92),
    "Cautious investment": (8394, 3332, 2.54, -188, -1241, 5.29),
    "Risky investment": (8963, 3498, 2.26, -47, -1153, 4.43),
    "Aggressive growth": (8705, 3443, 2.72, -165, -1253, 4.89),
    "Cautious growth": (8500, 3336, 2.46, -92, -1147, 4.98),
}
TOLERANCE = (60, 40, 0.25, 120, 130, 0.25)

# Arribas Velasco (2020), sections 4 and 5: paths; then ruin a year, VaR, TVaR and shortfall.
PUBLISHED = {
    "Base": (1000, 0.44, -126.62, -1157.54, 5.08),
    "Cautious investment": (2000, 0.55, 10.71, -995.26, 4.9),
    "Risky investment": (2000, 0.57, -352.48, -1468.33, 4.97),
    "Aggressive growth": (2000, 0.51, -251.97, -1289.74, 5.36),
    "Cautious growth": (2000, 0.50, -102.06, -1140.39, 5.1),
}


def thesis_figures(table):
    """Values and standard errors in the order and units of REFERENCE."""
    keys = ("mean", "sd", "ruin_probability", "normal_fit_var_99.5", "normal_fit_tvar_99.5")
    rows = table.loc[[*keys, "normal_fit_shortfall"]]
    scale = [1e-3, 1e-3, 100, -1e-3, -1e-3, 100]
    values = rows["value"].to_numpy() * scale + [0, 0, 0, OPENING / 1e3, OPENING / 1e3, 0]
    return values, abs(rows["se"].to_numpy() * scale)


@pytest.mark.parametrize("scenario", REFERENCE)
def test_meets_the_reference_and_the_published_values(scenario):
    book = "classic_risk.xlsx" if scenario == "Base" else "monthly_fund.xlsx"
    results = dfa_engine.run(ROOT / "workbooks" / "examples" / book, scenario=scenario)
    values, errors = thesis_figures(results.key_figures().loc[scenario])
    for value, expected, tolerance in zip(values, REFERENCE[scenario], TOLERANCE, strict=True):
        assert value == pytest.approx(expected, abs=tolerance)
    paths, yearly_ruin, *others = PUBLISHED[scenario]
    for value, error, printed in zip(
        values[2:], errors[2:], [5 * yearly_ruin, *others], strict=True
    ):
        assert value == pytest.approx(
            printed, abs=3 * error * math.sqrt(results.iterations / paths)
        )


RISKY = {"Bond share": 0.4, "Equity share": 0.25, "Property share": 0.15, "Equity beta": 1.8}
BONDS = {"Bonds earn nothing": False, "Property reference maturity": 1}
EQUITY = {"Equity return by twelfth root": False}
INFLATION = {"Inflation does not compound": False}
INDEXED = INFLATION | {"Pricing": "Follows inflation"}


def roll_down(result):
    """What the bonds earn above their yield, which the reference leaves out."""
    curve, share = result.company.economy.interest.curve, result.company.investments.bond_share
    earned = 0.0
    for surplus, rate in zip(
        result.by_period["Surplus"][:-1], result.by_period[SHORT_RATE], strict=False
    ):
        shorter, bought = curve.prices(rate.mean.value, np.array([5 - 1 / 12, 5]))[:, 0]
        earned += share * surplus.mean.value * (np.log(shorter / bought) + np.log(bought) / 60)
    return earned


@pytest.mark.parametrize(
    ("changes", "mean", "sd", "ruin"),
    [
        (BONDS, 8612, 3400, 2.45),
        (RISKY | EQUITY, 9029, 3811, 2.43),
        (INFLATION, -241, 680, 96.61),
        (INDEXED, 8979, 3578, 2.70),
        (RISKY | INDEXED | BONDS | EQUITY, 9772, 4104, 2.53),
    ],
    ids=["bonds", "equity", "inflation", "indexed", "all"],
)
def test_switching_the_oddities_off_meets_the_reference(changes, mean, sd, ruin):
    (result,) = run({"Base": company("monthly_fund", changes)}, 100_000).scenarios
    mean += roll_down(result) / 1e3 if not result.company.investments.bonds_earn_nothing else 0
    combined = math.sqrt(1 + 100_000 / 400_000)  # the reference has a sampling error too
    for kind, expected in (
        (FigureKey.MEAN, mean * 1e3),
        (FigureKey.SD, sd * 1e3),
        (FigureKey.RUIN, ruin / 100),
    ):
        estimate = result.figures[kind]
        assert estimate.value == pytest.approx(expected, abs=SIGMAS * combined * estimate.se)
