"""What must hold for every kind of treaty."""

import pickle

import numpy as np
import pytest

from dfa_engine.assumptions.schema import Key, declarations, flatten, labels_of
from dfa_engine.company.reinsurance.kinds import TREATY_KINDS, TreatyType
from dfa_engine.company.reinsurance.programme import Programme
from dfa_engine.company.timeline import TimeStep
from dfa_engine.company.underwriting.hazards import Hazards
from dfa_engine.company.underwriting.losses import Business, Events, SingleClaims
from dfa_engine.errors import InputError
from tests.support.models import assert_mean, company, periods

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


def yearly_totals(cover, severity=1.0):
    """By line and iteration: premium, then recoveries."""
    generator = np.random.default_rng(1)
    at, cost = generator.integers(SIZE, size=900), severity * generator.exponential(150, 900)
    business = Business(
        np.full((2, SIZE), 1200.0),
        np.tile(2 * np.bincount(at, cost, SIZE), (2, 1)),
        SingleClaims.joined([SingleClaims.of(line, at, cost) for line in (0, 1)]),
        Events(at, np.array([cost, cost]), 10 * cost, 10 * cost),
    )
    ceded = Programme([cover], Hazards(LINES), 1.0).cede(business, 1.0)[NAME].ceded
    return np.array([ceded.premium, ceded.claims])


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
    motor, home = np.moveaxis(yearly_totals(treaty(kind, lines="Home")), 1, 0)
    assert home.any()
    assert not motor.any()


def test_each_year_starts_afresh_and_ends_the_same_in_any_time_step(kind):
    terms = {"Retention": 1e6, "Limit": 5e6, "Index attachment": 1e8, "Index exhaustion": 4e8}
    terms |= {"Full payout": 1e7, "Stop loss retention": 0.6}
    changes = {"Large claim threshold": 5e5, "Horizon": 2}

    def net_cost(time_step, year):
        own = {
            (label, NAME): v for label, v in (EVERY_TERM | terms | {"Treaty type": kind}).items()
        }
        model = company("index_cover", OTHERS | own | changes | {"Time step": time_step})
        accounts = [p.treaties[NAME] for p in periods(model, 10_000) if p.step.year == year]
        assert any(each.recoveries.any() for each in accounts)
        return sum(each.premium + each.reinstatement_premium - each.recoveries for each in accounts)

    assert_mean(net_cost(TimeStep.QUARTERLY, 1) - net_cost(TimeStep.YEARLY, 0), 0)
