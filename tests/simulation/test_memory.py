import re

import pytest

import dfa_engine
from dfa_engine.simulation import blocks as memory
from tests.support.books import new_book


def test_a_run_too_large_is_refused_at_once_with_a_size_that_fits(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 2e9)
    done = []
    with pytest.raises(dfa_engine.InputError, match=r"2\.0 GB is free") as caught:
        dfa_engine.run(
            new_book(tmp_path, "excess_of_loss"), iterations=50_000_000, progress=done.append
        )
    assert not done
    fitting = int(re.search(r"Up to ([\d,]+)", str(caught.value))[1].replace(",", ""))
    memory.require_memory(fitting, 8)
    with pytest.raises(dfa_engine.InputError):
        memory.require_memory(2 * fitting, 8)


def test_this_machine_reports_some_memory():
    assert 1e7 < memory.available_memory() < 1e15
