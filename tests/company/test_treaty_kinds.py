"""What must hold for every kind of treaty."""

import pickle

import numpy as np
import pytest

from dfa_engine.assumptions.schema import Key, declarations, flatten, labels_of
from dfa_engine.company.economy.generator import Market
from dfa_engine.company.reinsurance.kinds import TREATY_KINDS, TreatyType
from dfa_engine.company.reinsurance.programme import Programme
from dfa_engine.company.timeline import Timeline, TimeStep
from dfa_engine.company.underwriting.losses import Business, IndexReadings, Occurrences
from dfa_engine.errors import InputError
from tests.support.models import company

pytestmark = pytest.mark.parametrize("kind", TreatyType)

NAME = "Flood bond"
EVERY_TERM = {
    "Share ceded": 0.8,
    "Reinsurance commission": 0.2,
    "Retention": 100,
    "Limit": 150,
    "Aggregate deductible": 20,
    "Reinstatements": 2,
    "Reinstatement rate 1": 1,
    "Terms follow inflation": True,
    "Stop loss retention": 0.9,
    "Stop loss limit": 0.5,
    "Index counts": "The largest event",
    "Index attachment": 2000,
    "Index exhaustion": 4000,
    "Full payout": 300,
    "Treaty premium": 30,
    "Treaty premium rate": 0.01,
}
OTHERS = {
    ("In force", "Loss warranty"): False,
    "Large claims a year": 1,
    "Large claim distribution": "Pareto",
    "Large claim threshold": 50,
    "Large claim Pareto alpha": 2,
}
LINES = company("multi_line").lines[:2]  # Motor and Home
SIZE = 300


def insurer(kind, changes=None):
    """One whose first treaty is of this kind, in a column that has every kind's terms."""
    terms = EVERY_TERM | {"Treaty type": kind} | (changes or {})
    return company("index_cover", OTHERS | {(label, NAME): v for label, v in terms.items()})


def treaty(kind, **changes):
    return insurer(kind).treaties[0].model_copy(update=changes)


def own_labels(kind):
    return set(labels_of(TREATY_KINDS.kinds[kind]))


def yearly_totals(cover, time_step=TimeStep.YEARLY, years=1, severity=1.0):
    """By year, line and iteration: premium, then recoveries. Each year has the same losses."""
    generator = np.random.default_rng(1)
    iteration, month = generator.integers(SIZE, size=900), generator.integers(12, size=900)
    amount = severity * generator.exponential(150, 900)
    programme, totals = Programme([cover], LINES), np.zeros((2, years, 2, SIZE))
    for step in Timeline(time_step, years * time_step.per_year).steps:
        now = month * step.per_year // 12 == step.position
        at, cost = iteration[now], amount[now]
        business = Business(
            np.full((2, SIZE), 1200 * step.length),
            np.zeros((2, SIZE)),
            Occurrences.claims([(0, at, cost), (1, at, cost)]),
            Occurrences.events(at, {0: cost, 1: cost}),
            IndexReadings(10 * cost, 10 * cost),
        )
        ceded = programme.cede(business, step, Market())[NAME].business
        totals[:, step.year] += ceded.premium, ceded.claims
    return totals


def test_the_choice_gives_a_class_with_only_its_own_terms(kind):
    chosen = treaty(kind)
    assert type(chosen) is TREATY_KINDS.kinds[kind]
    assert set(vars(chosen)) == {"name", *declarations(type(chosen))}
    assert not any(isinstance(value, float) and np.isnan(value) for _, value in chosen)
    assert pickle.loads(pickle.dumps(chosen)) == chosen


def test_the_record_has_its_own_terms_and_the_sheet_keeps_them_all(kind):
    used, given = (flatten(insurer(kind), in_use=in_use) for in_use in (True, False))
    assert used[Key("Treaty type", NAME)] == kind
    for label, value in EVERY_TERM.items():
        assert (Key(label, NAME) in used) == (label in own_labels(kind))
        assert given[Key(label, NAME)] == value


def test_other_kinds_rows_may_be_blank(kind):
    blank = insurer(kind, dict.fromkeys(EVERY_TERM.keys() - own_labels(kind)))
    assert vars(blank.treaties[0]) == vars(treaty(kind))


def test_its_own_required_terms_may_not(kind):
    for label, declaration in labels_of(TREATY_KINDS.kinds[kind]).items():
        if declaration.usage.required:
            with pytest.raises(InputError, match=f'"{label}" for {NAME} is missing'):
                insurer(kind, {label: None})


@pytest.mark.parametrize("value", [-1, "plenty"])
def test_a_bad_value_is_refused_in_any_row(kind, value):
    for label in EVERY_TERM:
        with pytest.raises(InputError, match=f'"{label}" for {NAME} is .* It must be'):
            insurer(kind, {label: value})


def test_it_pays_on_losses_and_only_on_losses(kind):
    premium, recoveries = yearly_totals(treaty(kind))
    assert premium.min() > 0
    assert recoveries.min() >= 0
    assert recoveries.max() > 0
    assert not yearly_totals(treaty(kind), severity=0)[1].any()


def test_recoveries_are_in_proportion_to_the_share(kind):
    half, whole = (yearly_totals(treaty(kind, share=share))[1] for share in (0.5, 1))
    np.testing.assert_allclose(2 * half, whole)


def test_lines_that_are_not_covered_neither_pay_nor_recover(kind):
    motor, home = np.moveaxis(yearly_totals(treaty(kind, lines="Home")), 2, 0)
    assert home.any()
    assert not motor.any()


@pytest.mark.parametrize("time_step", TimeStep)
def test_each_year_starts_afresh_and_ends_the_same_in_any_time_step(kind, time_step):
    once = yearly_totals(treaty(kind))
    twice = yearly_totals(treaty(kind), time_step, years=2)
    np.testing.assert_allclose(twice, np.repeat(once, 2, axis=1), atol=1e-9)
