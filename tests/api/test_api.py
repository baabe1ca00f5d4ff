import os

import numpy as np
import pytest
from openpyxl.chart import BarChart

import dfa_engine
from tests.support.books import editing, new_book, set_values


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    book = new_book(tmp_path_factory.mktemp("api"), "monthly_fund")
    return dfa_engine.run(book, iterations=2000)


def test_the_tables_agree_with_the_samples_and_the_json(results):
    final = results.samples()["Final surplus"].unstack("scenario")
    risky = final["Risky investment"]
    statistics = results.statistics().loc["Risky investment", "Final surplus"]
    assert statistics["mean"] == pytest.approx(risky.mean())
    assert statistics["p0.5"] == pytest.approx(risky.quantile(0.005))
    assert results.by_period().loc["Risky investment", 60].equals(statistics)
    figures = results.key_figures().loc["Risky investment", "value"]
    assert figures["tvar_99"] == pytest.approx(3_005_000 - risky.nsmallest(20).mean())
    assert figures["ruin_probability"] == (risky <= 0).mean()
    assert figures["var_95"] == results.to_dict()["scenarios"][1]["risk"]["var_95"]["value"]
    change = risky - final["Cautious investment"]
    difference = results.comparison().loc["Risky investment", "mean"]
    assert tuple(difference) == pytest.approx((change.mean(), change.sem(), True))


def test_a_seed_fixes_the_result_and_a_blank_one_is_recorded(tmp_path):
    book = new_book(tmp_path)
    set_values(book, {"Seed": None, "Iterations": 100})
    done = []
    first, second = dfa_engine.run(book, progress=done.append), dfa_engine.run(book)
    assert done[-1] == 1
    assert first.seed != second.seed
    assert not np.array_equal(first.samples(), second.samples())
    assert dfa_engine.run(book, seed=first.seed).samples().equals(first.samples())
    assert first.comparison().empty


def test_only_our_own_results_are_written_over(results, tmp_path):
    path = results.save(tmp_path / "results.xlsx")
    assert results.save(path) == path
    with editing(path) as workbook:
        workbook.create_sheet("My notes")
    with editing(charted := results.save(tmp_path / "charted.xlsx")) as workbook:
        workbook.create_chartsheet("My chart").add_chart(BarChart())
    for theirs in (path, charted, new_book(tmp_path)):
        saved = theirs.read_bytes()
        with pytest.raises(dfa_engine.InputError, match="something other than our results"):
            results.save(theirs)
        assert theirs.read_bytes() == saved


def test_a_failed_write_leaves_the_old_file_and_nothing_else(results, tmp_path, monkeypatch):
    path = results.save(tmp_path / "results.xlsx")
    saved = path.read_bytes()

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(dfa_engine.InputError, match="No space left"):
        results.save(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], saved)
