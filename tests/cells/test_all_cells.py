"""``check(all_cells=True)``, against the values that Excel itself saved."""

import dfa_engine
from tests.support.tools import corpus


def test_the_corpus_of_function_cases_equals_excels_saved_values():
    checks = [
        dfa_engine.check(path, all_cells=True)
        for path in sorted(corpus("excel-functions").rglob("*.xlsx"))
    ]
    assert all(check.ok for check in checks)
    checked = sum(check.cells_checked for check in checks)
    assert checked > 10_000  # so that refusing cells cannot pass for agreeing with them
    assert sum(check.cells_differing for check in checks) <= 0.005 * checked
