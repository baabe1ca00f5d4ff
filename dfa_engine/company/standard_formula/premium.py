"""Next year's premium and last year's, where the user leaves them to the model."""

from typing import TypeVar

import numpy as np

from dfa_engine.arrays import Floats, significant, total
from dfa_engine.assumptions.declaration import Assumptions
from dfa_engine.company.company import Company
from dfa_engine.company.expected import expected_year
from dfa_engine.company.reinsurance.programme import Programme
from dfa_engine.company.standard_formula.assumptions import PastPremium, Segmentation
from dfa_engine.company.underwriting.dependence import Dependence
from dfa_engine.company.underwriting.losses import Business, Events, SingleClaims

A = TypeVar("A", bound=Assumptions)


def or_else(entered: float | None, estimate: float) -> float:
    return estimate if entered is None else entered


def expected_premium(company: Company) -> tuple[Floats, Floats]:
    """Next year's, gross and net, by line. Net is before commission and reinstatements."""
    cycle, lines = (company.dependence or Dependence()).opening_cycle, company.lines
    gross = np.zeros((len(lines), 1))
    for step, market in expected_year(company):
        for position, line in enumerate(lines):
            state, index = line.pricing.market_state(cycle), line.pricing.index(step, market)
            gross[position] += line.premium(step, state) * index
    business = Business(gross, 0 * gross, SingleClaims.joined([]), Events.none(len(lines)))
    cessions = Programme(company.treaties, company.hazards, 1.0).cede(business, 1.0)
    return gross[:, 0], (gross - total(each.ceded.premium for each in cessions.values()))[:, 0]


def with_past_premium(company: Company, today: Company) -> Company:
    """``company`` is a variation on ``today``'s, and keeps its past.

    A blank for last year's premium means the same as next year's, but no change of plan can alter
    the past (Article 116(3)). So the blanks are filled in where the two would differ.
    """
    formula = company.standard_formula
    if formula is None or company is today:
        return company
    (own_gross, own_net), (gross, net) = _past(company), _past(today)

    def filled(owner: A, field: str, own: float, past: float) -> A:
        if getattr(owner, field) is not None or own == past:
            return owner
        return owner.model_copy(update={field: past})

    lines = []
    for line in company.lines:
        entered, name = line.segmentation or Segmentation(), line.name
        known = filled(entered, "last_premium", own_net[name], net.get(name, 0.0))
        lines.append(line if known is entered else line.model_copy(update={"segmentation": known}))
    if (past := filled(formula.past_premium or PastPremium(), "last", own_gross, gross)).last:
        formula = formula.model_copy(update={"past_premium": past})
    return company.model_copy(update={"lines": tuple(lines), "standard_formula": formula})


def _past(company: Company) -> tuple[float, dict[str, float]]:
    """What a blank stands for: the gross premium, and the net one of each line."""
    gross, net = expected_premium(company)
    return significant(float(gross.sum()), 15), {
        line.name: significant(
            or_else((line.segmentation or Segmentation()).next_premium, max(float(own), 0)), 15
        )
        for line, own in zip(company.lines, net, strict=True)
    }
