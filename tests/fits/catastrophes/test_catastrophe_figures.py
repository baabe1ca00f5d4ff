"""The fit's figures, against published tables and independent calculations."""

import numpy as np
import pytest
from scipy import optimize, stats

from dfa_engine import fit_catastrophes
from tests.support.event_tables import CURVE, YEARS, published, written

PERIODS = ["10", "20", "25", "50", "100", "200", "250"]
# The average loss, the deviation of a year, the OEP, the AEP, and the grid that those came from
REFERENCE = {
    "elt_us_hurricane": (
        6_309_377.06,
        5_116_657.73,
        [7_335_000, 10_118_690, 11_000_683, 14_885_177, 16_144_279, 16_200_000, 16_200_000],
        [13_165_200, 16_843_100, 17_916_900, 20_928_700, 23_762_200, 26_617_900, 27_541_400],
        100,
    ),
    "elt_eltr_example": (
        470,
        831.20,
        [1192.0, 1740.1, 1925.7, 2519.5, 3220.0, 4000.0, 4000.0],
        [1447.5, 2121.0, 2343.0, 3068.5, 3926.5, 4545.5, 4797.0],
        0.5,
    ),
    "piwind_gul_splt": (
        232_122.91,
        623_738.01,
        [689_655, 1_231_110, 1_451_252, 2_549_346, 3_385_138, 3_400_000, 3_400_000],
        [740_536, 1_349_204, 1_584_882, 2_663_842, 3_400_000, 3_400_000, 3_565_482],
        0.5,
    ),
}


def fitted(path, **options):
    return fit_catastrophes(path, **options).to_dict()


@pytest.mark.parametrize("name", REFERENCE)
def test_published_tables(name):
    aal, sd, oep, aep, grid = REFERENCE[name]
    found = fitted(published(name))
    assert (found["aal"], found["sd"]) == pytest.approx((aal, sd), abs=0.005)
    assert [found["oep"][years] for years in PERIODS] == pytest.approx(oep, abs=0.5)
    assert [found["aep"][years] for years in PERIODS] == pytest.approx(aep, abs=grid, rel=1e-5)


def test_oasis_curves_are_those_with_full_uncertainty():
    found, (_, _, oep, aep, _) = fitted(published("piwind_gul_ept")), REFERENCE["piwind_gul_splt"]
    assert [found["oep"][years] for years in PERIODS] == pytest.approx(oep, abs=0.5)
    assert [found["aep"][years] for years in PERIODS] == pytest.approx(aep, abs=0.5)


def test_oasis_means_and_moments_give_its_own_average_losses():
    moments, periods = published("piwind_gul_melt"), published("piwind_gul_splt")
    assert fitted(moments, occurrences=periods)["aal"] == pytest.approx(232_122.906, abs=0.01)
    assert fitted(moments, years=1000)["aal"] == pytest.approx(232_122.906, abs=0.01)
    means = fitted(periods, rows="SampleId=-1")
    assert (means["aal"], means["sd"]) == pytest.approx((235_819.234, 594_470.19), abs=0.1)


def test_a_curve_made_from_a_table_gives_back_its_total_with_the_average_loss(tmp_path):
    full = fitted(published("elt_us_hurricane"))
    path = written(tmp_path, [["Return period", "OEP"], *full["oep"].items()])
    bare, mended = fitted(path), fitted(path, average_loss=full["aal"])
    assert bare["oep"] == pytest.approx(full["oep"])
    assert bare["aal"] / full["aal"] == pytest.approx(0.526, abs=0.0005)
    assert (bare["aep"]["200"], mended["aep"]["200"]) == pytest.approx((23.06e6, 26.05e6), abs=5e3)
    assert mended["aal"] == pytest.approx(full["aal"])


def test_many_events_with_secondary_uncertainty(tmp_path):
    rng, size = np.random.default_rng(3), 2000
    mean, rate = rng.lognormal(10, 1.5, size), rng.exponential(3 / size, size)
    exposure, sd = mean * rng.uniform(8, 200, size), mean * rng.uniform(0.05, 2, size)
    rows = [["Rate", "Mean", "SD", "Exposure"], *np.c_[rate, mean, sd, exposure].tolist()]
    found = fitted(written(tmp_path, rows))
    mu = mean / exposure
    k = mu * (1 - mu) / (sd / exposure) ** 2 - 1
    losses = stats.beta(mu * k, (1 - mu) * k, scale=exposure)
    for years in (10, 200):
        target = -np.log1p(-1 / years)
        exact = optimize.brentq(lambda x, t=target: rate @ losses.sf(x) - t, 1, 1e9)
        assert found["oep"][str(years)] == pytest.approx(exact, rel=1e-4)


def test_without_exposures_the_total_is_a_poisson_sum_of_gammas(tmp_path):
    found = fit_catastrophes(written(tmp_path, [["Rate", "Loss", "SD"], [2, 100, 50]]))
    counts = np.arange(1, 60)

    def above(x):
        return stats.poisson.pmf(counts, 2) @ stats.gamma.sf(x, 4 * counts, scale=25) - 1 / 200

    assert found.to_dict()["aep"]["200"] == pytest.approx(optimize.brentq(above, 1, 1e4), rel=1e-4)
    assert "gamma" in str(found.notes)


def test_years_are_ranked_with_those_that_have_no_loss(tmp_path):
    found = fit_catastrophes(written(tmp_path, YEARS), years=10)
    data = found.to_dict()
    assert data["aal"] == pytest.approx(9.2)
    assert [data[c][t] for c in ("oep", "aep") for t in ("2", "5", "10")] == [0, 20, 50, 0, 30, 50]
    assert "cannot show a 200-year loss" in str(found.notes)


def test_years_of_unlike_weight(tmp_path):
    rows = [["Period", "PeriodWeight", "EventId", "Loss"], [1, 0.3, 1, 10], [2, 0.01, 2, 500]]
    data = fitted(written(tmp_path, rows))
    assert data["aal"] == pytest.approx(8)
    assert [data["aep"][years] for years in ("2", "5", "50", "200")] == [0, 10, 10, 500]


def test_periods_with_moments_keep_their_uncertainty(tmp_path):
    headings = ["Period", "PeriodWeight", "EventId", "SampleType", "MeanLoss", "SDLoss", "MaxLoss"]
    rows = [[1, 0.1, 7, 1, 45, 0, 100], [1, 0.1, 7, 2, 50, 100 / 12**0.5, 100]]  # uniform
    data = fitted(written(tmp_path, [headings, *rows]))
    assert data["aal"] == pytest.approx(5)
    error = 100 * 0.5 / np.sqrt(3e6)
    assert [data["oep"]["20"], data["aep"]["200"]] == pytest.approx([50, 95], abs=4 * error)


def test_a_curve_warns_of_both_its_ends(tmp_path):
    notes = str(fit_catastrophes(written(tmp_path, CURVE)).notes)
    assert "stops at 500 years" in notes
    assert "below its first point, at 5 years" in notes
