"""The example cell model, against its cash flows written out by hand."""

import numpy as np
import pytest
from scipy import stats

import dfa_engine
from dfa_engine.workbook.file_book import FileBook
from tests.support.models import SIGMAS


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return dfa_engine.new(tmp_path_factory.mktemp("launch") / "a.xlsx", example="product_launch")


def net_present_value(investment, demand, cost, elasticity, growth, rival, claims, price=4200):
    total = -investment
    for year in range(1, 6):
        wanted = demand * (price / 4500) ** -elasticity * (1 + growth) ** (year - 1)
        units = np.round(wanted * (1 - 0.25 * rival * (year >= 3)))
        profit = units * (price - cost) - 2_400_000 - claims * (year == 5)
        total = total + (profit - 0.25 * np.maximum(profit - investment / 5, 0)) / 1.1**year
    return total


def test_it_opens_with_the_values_at_its_means_and_passes_the_check(path):
    cells = FileBook(path).grid("Launch").cells
    means = ((7e6 + 4 * 8e6 + 11e6) / 6, 4000, 3200, 3.5, 0.08, 0, 6 * 60_000)
    assert [cells[row, 3] for row in range(15, 22)] == pytest.approx(means)
    assert cells[32, 3] == pytest.approx(net_present_value(*means))
    check = dfa_engine.check(path)
    assert (check.ok, check.cells_differing) == (True, 0)
    assert check.cells_checked > 30


def test_its_run_agrees_with_a_simulation_in_scipy(path):
    size, rng = 40_000, np.random.default_rng(1)

    def lognormal(mean, sd):
        variance = np.log1p((sd / mean) ** 2)
        return stats.lognorm(np.sqrt(variance), scale=mean * np.exp(-variance / 2))

    rho = 2 * np.sin(np.pi * 0.4 / 6)
    linked = stats.norm.cdf(rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], size)).T
    owners = np.repeat(np.arange(size), rng.poisson(6, size))
    values = net_present_value(
        7e6 + 4e6 * rng.beta(2, 4, size),
        lognormal(4000, 900).ppf(linked[0]),
        stats.triang(2 / 7, 2900, 700).ppf(linked[1]),
        rng.uniform(2.5, 4.5, size),
        rng.normal(0.08, 0.05, size),
        rng.random(size) < 0.3,
        np.bincount(owners, lognormal(60_000, 90_000).rvs(len(owners), rng), size),
    )
    results = dfa_engine.run(path, iterations=size, seed=1)
    ours = results.statistics().loc[(results.scenarios[0], "Net present value")]
    assert abs(ours["mean"] - values.mean()) <= SIGMAS * np.sqrt(2) * ours["mean_se"]
    assert abs(ours["sd"] - values.std()) <= SIGMAS * np.sqrt(2) * ours["sd_se"]
