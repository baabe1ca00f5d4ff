import json

import numpy as np
import openpyxl
import pytest
from scipy import stats

from dfa_engine import InputError, fit_distribution
from dfa_engine.distributions.counts import count_with
from dfa_engine.distributions.sizes import Gumbel, Lognormal
from tests.support.command import dfa

Q = np.random.default_rng(1).permutation((np.arange(200) + 0.5) / 200)
AMOUNTS = stats.lognorm(1, scale=1000).ppf(Q).round(2)
COUNTS = stats.nbinom(6, 0.3).ppf(Q)


@pytest.fixture
def csv(tmp_path):
    def write(columns):
        rows = [columns, *zip(*columns.values(), strict=True)]
        path = tmp_path / "claims.csv"
        path.write_text("\n".join(",".join(map(str, row)) for row in rows))
        return path

    return write


def test_the_command_fits_a_tail_and_writes_sheets_and_json(csv, tmp_path):
    path = csv({"Claim ID": range(500, 900, 2), "Year": [2020, 2021] * 100, "Paid": AMOUNTS})
    done = dfa("fit", "distribution", path, "--threshold", 1000, "--json", tmp_path / "fit.json")
    assert done.returncode == 0, done.stderr
    found = json.loads((tmp_path / "fit.json").read_text())
    assert (found["column"], found["observations"]) == ("Paid", 100)
    tail, models = AMOUNTS[AMOUNTS > 1000], found["models"]
    alpha = models["pareto"]["template"]["Large claim Pareto alpha"]
    assert alpha == pytest.approx(1 / np.log(tail / 1000).mean())
    assert models["exponential"]["template"]["Large claim scale"] == pytest.approx(
        tail.mean() - 1000
    )
    assert models["lognormal"]["template"] is None
    book = openpyxl.load_workbook(tmp_path / "claims_distribution_results.xlsx")
    assert book.sheetnames == ["Distribution fit", "Fitted parameters"]


def test_template_entries_give_the_company_the_fitted_distribution(csv):
    entries = fit_distribution(csv({"Amount": AMOUNTS})).to_dict()["models"]["lognormal"][
        "template"
    ]
    size = Lognormal(entries["Mean claim"], entries["Claim standard deviation"])
    assert (size.mu, size.sigma) == pytest.approx(stats.norm.fit(np.log(AMOUNTS)))

    model = fit_distribution(csv({"Count": COUNTS})).to_dict()["models"]["negative_binomial"]
    mean, volatility = COUNTS.mean(), model["template"]["Frequency volatility"]
    count = count_with(mean, mean + (volatility * mean) ** 2)
    assert count.variance == pytest.approx(stats.nbinom.var(*model["parameters"].values()))

    rates = stats.gumbel_r(0.5, 0.01).ppf(Q)
    entries = fit_distribution(csv({"Frequency": rates})).to_dict()["models"]["gumbel"]["template"]
    mean = entries["Claim frequency"]
    law = Gumbel(mean, mean * entries["Frequency volatility"])
    assert law.quantile(Q) == pytest.approx(stats.gumbel_r.ppf(Q, *stats.gumbel_r.fit(rates)))


def test_what_the_template_would_refuse_is_said(csv):
    counts = fit_distribution(csv({"Count": stats.nbinom(0.3, 0.1).ppf(Q)})).to_dict()["models"]
    assert counts["negative_binomial"]["template"] is None
    assert "Frequency volatility" in counts["negative_binomial"]["template_remark"]
    heavy = fit_distribution(csv({"Loss": stats.pareto(0.7).ppf(Q)}), threshold=1)
    assert "Enter a maximum" in heavy.summary()


def test_rows_left_out_and_guesses_are_noted(csv):
    path = csv({"Id": range(205), "Amount": [0, "", *AMOUNTS, 5e4, 5e4, 5e4]})
    assert [note.cell for note in fit_distribution(path).notes][:3] == ["B3", "B2", "B204"]
    for values, kind in ((COUNTS, "counts"), (AMOUNTS.round(), "sizes")):
        found = fit_distribution(csv({"Claims": values}))
        assert found.to_dict()["kind"] == kind
        assert "--kind" in found.notes[0].message


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"Paid": AMOUNTS, "Reserve": AMOUNTS}, {}, '"Paid" or "Reserve", with --column'),
        ({"Year": range(2000, 2020)}, {}, "not clear which column"),
        ({"Claims": range(6), "Policies": [900, 80, 9, 4, 2, 1]}, {}, "tally"),
        ({"Paid": [-5, *AMOUNTS]}, {}, 'A2: "Paid" is -5'),
        ({"Paid": [*AMOUNTS, "open", 3]}, {}, "It must be a number"),
        ({"Paid": AMOUNTS}, {"threshold": 1e4}, "2 values above 10,000"),
        ({"Paid": AMOUNTS}, {"threshold": float("nan")}, "0 or more"),
        ({"Paid": AMOUNTS}, {"kind": "counts"}, "whole number"),
        ({"Paid": AMOUNTS}, {"kind": "other"}, "kind of data"),
        ({"Count": COUNTS}, {"kind": "counts", "threshold": 1}, "for claim sizes"),
        ({"Paid": [7.5] * 20}, {}, "needs them to vary"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(csv, columns, options, message):
    with pytest.raises(InputError, match=message):
        fit_distribution(csv(columns), **options)
