import numpy as np
import pytest

from dfa_engine.company.reinsurance.kinds import (
    ExcessPerClaim,
    ExcessPerEvent,
    QuotaShare,
    StopLoss,
)
from dfa_engine.company.reinsurance.programme import Programme
from dfa_engine.company.underwriting.hazards import Hazards
from dfa_engine.company.underwriting.losses import Business, Events, SingleClaims
from dfa_engine.errors import InputError
from tests.support.models import company, outcome

LINES = company("multi_line").lines[:2]  # Motor and Home


def layer(name="layer", kind=ExcessPerClaim, **terms):
    usual = {"order": 1, "share": 1, "premium": 10}
    return kind(name=name, **usual | {"retention": 100, "limit": 100} | terms)


def quota(order):
    return QuotaShare(name="quota", order=order, share=0.5, commission=0.2)


def cede(treaties, claims=(), events=(), ordinary=(), years=1, index=1.0):
    """Losses are (month, amount), on Motor; an event costs Home as much again. Premium is 1,200 a
    year in each line. Returns each treaty's premium, reinstatements, commission and recoveries."""
    totals = {}
    for year in range(years):
        large, each, rest = (
            np.array([amount for month, amount in losses if month // 12 == year], dtype=float)
            for losses in (claims, events, ordinary)
        )
        business = Business(
            np.full((2, 1), 1200.0),
            np.array([[large.sum() + rest.sum()], [0]]) + each.sum(),
            SingleClaims.of(0, np.zeros(len(large), np.intp), large),
            Events(np.zeros(len(each), np.intp), np.array([each, each])),
        )
        for name, cession in (
            Programme(treaties, Hazards(LINES), index**year).cede(business, 1.0).items()
        ):
            c = cession.ceded
            parts = (c.premium, c.reinstatement_premium, c.commission, c.claims)
            totals[name] = totals.get(name, 0) + np.array([np.sum(part) for part in parts])
    return {name: pytest.approx(list(amounts)) for name, amounts in totals.items()}


def test_reinstatements_at_unequal_rates():
    treaty = layer(reinstatements=2, reinstatement_rates=(1, 0.5))
    assert cede([treaty], [(1, 200), (8, 150)])["layer"] == [10, 12.5, 0, 150]
    exhausted = [(month, 900) for month in range(5)]
    assert cede([treaty], exhausted)["layer"] == [10, 15, 0, 300]


def test_the_aggregate_deductible_and_limit_are_yearly():
    treaty = layer(deductible=120, reinstatements=0, share=0.5)
    claims = [(0, 180), (5, 170), (13, 300), (15, 300), (20, 300)]
    assert cede([treaty], claims, years=2)["layer"] == [20, 0, 0, (30 + 100) / 2]


def test_unlimited_reinstatements_repeat_the_last_rate():
    treaty = layer(reinstatement_rates=(0, 1), premium=None, premium_rate=0.01)
    assert cede([treaty], [(m, 200) for m in range(4)])["layer"] == [
        24,
        72,
        0,
        400,
    ]


def test_indexed_terms_move_at_the_anniversary():
    claims = [(6, 250), (18, 250)]
    ceded = cede([layer(indexed=True)], claims, years=2, index=2.0)
    assert ceded["layer"] == [30, 0, 0, 100 + 50]


def test_layers_of_one_order_see_the_same_loss():
    ceded = cede([layer(), layer("top", retention=200, limit=500)], [(0, 450)])
    assert (ceded["layer"], ceded["top"]) == ([10, 0, 0, 100], [10, 0, 0, 250])


def test_the_order_decides_who_pays():
    first = cede([layer(order=2), quota(1)], [(0, 300)])
    assert (first["quota"], first["layer"]) == ([1200, 0, 240, 150], [10, 0, 0, 50])
    last = cede([layer(), quota(2)], [(0, 300)])
    assert (last["quota"], last["layer"]) == ([1195, 0, 239, 100], [10, 0, 0, 100])


@pytest.mark.parametrize(("lines", "recovered"), [(None, 60 + 100), (" home", 0 + 20)])
def test_an_event_is_summed_over_the_lines_covered(lines, recovered):
    treaty = layer(kind=ExcessPerEvent, lines=lines)
    ceded = cede([treaty], claims=[(0, 999)], events=[(2, 80), (2, 120)])
    assert ceded["layer"] == [10, 0, 0, recovered]


def test_a_stop_loss_pays_on_the_years_net_ratio():
    stop = StopLoss(name="stop", order=2, share=0.9, ratio_retention=1, ratio_limit=0.25, premium=6)
    ordinary = [(0, 2000), (11, 600), (12, 2300), (24, 9000)]
    ceded = cede([stop, quota(1)], ordinary=ordinary, years=3)
    assert ceded["stop"] == [18, 0, 0, 0.9 * (100 + 0 + 300)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({("Lines covered", "Stop loss"): "Motor, Marine"}, 'the lines are "Motor", "Home" and'),
        ({("Retention", "Casualty layer 2"): 2e6}, "more than 100% of some losses"),
        ({("Order", "Home quota share"): 3}, "is of another type"),
        ({("Order", "Catastrophe cover"): 5}, "is a stop loss, which must come after"),
        ({("Lines covered", "Catastrophe cover"): "Liability"}, "its lines have no catastrophes"),
        ({("Treaty premium", "Catastrophe cover"): None}, "Fill in one of them"),
        ({("Share of catastrophes", "Home"): 0.5}, "adds up to 65%"),
        ({"Catastrophe Pareto alpha": 0.9, "Catastrophe maximum": None}, "no finite mean"),
        ({("Paid in year 1", "Home"): 0.7}, "the pattern adds up to 98%"),
        ({"Short rate model": "CIR", "Opening short rate": -0.01}, "Choose Vasicek"),
    ],
)
def test_what_cannot_be_meant_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        company("multi_line", changes)


def test_a_lines_name_may_hold_a_comma():
    treaty = layer(lines="Marine, aviation;Motor")
    assert treaty.covers(["Marine", "Marine, aviation", "Motor"]).tolist() == [0, 1, 1]


def test_a_stop_loss_recovers_an_early_loss_at_once():
    terms = {"Treaty type": "Stop loss", "Stop loss retention": 0.9, "Stop loss limit": 5}
    terms |= {"Time step": "Monthly", "Treaty premium": 0, "Opening surplus": 1}
    assert outcome(company("excess_of_loss", terms), 2000).paths["Surplus"].min() >= 1
