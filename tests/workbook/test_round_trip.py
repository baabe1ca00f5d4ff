"""A company that is written to a workbook is read back as it was."""

from contextlib import suppress
from dataclasses import replace
from enum import StrEnum

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, flatten, labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.plan import assemble_company
from dfa_engine.errors import InputError
from dfa_engine.examples.catalogue import find_example
from dfa_engine.examples.company_book import render_example
from tests.support.books import EXAMPLES, plan_of

NAMES = st.sampled_from(["=1+1", "-2", "@A1", "007", "1,500", "{=2}", "TRUE"]) | st.text(
    "aZ9é模ж&<'\"%", min_size=1, max_size=20
)


def any_value(declaration, present):
    if declaration.kind is bool:
        return st.booleans()
    if issubclass(declaration.kind, StrEnum):
        return st.sampled_from(declaration.kind)
    if declaration.unit is None:
        return st.just(present) | NAMES
    low, high = declaration.lower.limit, declaration.upper.limit
    if declaration.kind is int:
        return st.integers(int(low), int(high))
    near = st.floats(0.5, 1.5).map(lambda factor: present * factor)
    return near | st.floats(low, high, allow_subnormal=False)


def company_of(values):
    return assemble_company({key: Entry(value) for key, value in values.items()})


@st.composite
def companies(draw, start):
    """Random changes to a company, of which those are kept that leave it valid."""
    values = flatten(start, in_use=False, defaults=True)
    for key in draw(st.lists(st.sampled_from(list(values)), min_size=20, max_size=30)):
        changed = values | {key: draw(any_value(labels_of(Company)[key.label], values[key]))}
        with suppress(InputError):
            company_of(changed)
            values = changed
    for part in (*start.lines, *start.treaties):
        names = {part.name: draw(NAMES)}
        changed = {Key(k.label, names.get(k.item, k.item)): v for k, v in values.items()}
        with suppress(InputError):
            company_of(changed)
            is_new = names[part.name].casefold() not in {k.item.casefold() for k in values}
            values = changed if is_new else values
    return company_of(values)


@pytest.mark.parametrize("name", [None, *EXAMPLES])
@settings(max_examples=4, deadline=None, derandomize=True, database=None)
@given(data=st.data())
def test_a_random_company_is_read_back_equal(name, tmp_path_factory, data):
    example = find_example(name)
    company, scenario = data.draw(companies(example.company)), data.draw(NAMES)
    example = replace(example, company=company, scenarios={scenario: {}}, studies=None)
    path = tmp_path_factory.mktemp("round_trip") / "model.xlsx"
    path.write_bytes(render_example(example))
    assert plan_of(path).scenarios == {scenario: company}
