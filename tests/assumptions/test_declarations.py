from collections import Counter

import pytest

from dfa_engine.assumptions.declaration import Unit
from dfa_engine.assumptions.schema import Group, labels_of, members
from dfa_engine.assumptions.wording import allowed, choices
from dfa_engine.company.company import ODDITIES, Company
from dfa_engine.simulation.settings import Settings
from dfa_engine.text import fold

DECLARATIONS = {d.label: d for kind in (Settings, Company) for d in labels_of(kind).values()}


def names(kind):
    for member in members(kind):
        if isinstance(member, Group):
            yield "heading", member.title
            yield from names(member.kind)
        else:
            yield from (("label", label) for label in member.labels)


def test_labels_are_unique_and_differ_from_headings():
    found = [*names(Settings), *names(Company)]
    labels = Counter(fold(text) for role, text in found if role == "label")
    assert max(labels.values()) == 1
    assert not labels.keys() & {fold(text) for role, text in found if role == "heading"}


def test_every_number_is_bounded_and_every_help_is_one_line():
    for label, declaration in DECLARATIONS.items():
        assert 10 < len(declaration.help_text) <= 105, label
        assert len(",".join(choices(declaration))) <= 255, label
        if declaration.unit:
            assert declaration.lower, label
            assert declaration.upper, label


def test_70_typed_for_70_percent_is_never_valid():
    for label, declaration in DECLARATIONS.items():
        if declaration.unit in (Unit.PERCENT, Unit.YEARLY):
            assert declaration.upper.limit <= 5, label


def test_oddities_are_off_by_default():
    assert all(DECLARATIONS[label].default in (False, None) for label in ODDITIES)


@pytest.mark.parametrize(
    ("label", "words"),
    [
        ("Equity share", "a percentage from 0% to 100%"),
        ("Horizon", "a number above 0 and up to 100"),
        ("Time step", '"Monthly", "Quarterly" or "Yearly"'),
        ("Stop at ruin", '"Yes" or "No"'),
        ("Iterations", "a whole number from 2 to 50,000,000"),
    ],
)
def test_limits_in_words(label, words):
    assert allowed(DECLARATIONS[label]) == words
