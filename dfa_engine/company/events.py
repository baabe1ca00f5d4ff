"""What is kept of each iteration's catastrophes in the first year."""

import numpy as np

from dfa_engine.arrays import Floats, total
from dfa_engine.company.company import Company
from dfa_engine.company.insurer import Period
from dfa_engine.company.ledger import all_lines
from dfa_engine.company.reinsurance.kinds import ExcessPerClaim, StopLoss
from dfa_engine.company.reinsurance.programme import Programme
from dfa_engine.company.underwriting.losses import Business, SingleClaims

LARGEST = {"gross": "Largest catastrophe, gross", "net": "Largest catastrophe, net"}
TOTAL = {"gross": "All catastrophes, gross", "net": "All catastrophes, net"}


def first_years_events(company: Company, period: Period) -> dict[str, Floats]:
    """``period`` is the one that completes the first year.

    They are as first estimated. A stop loss is left out, since it pays on other claims too.
    """
    if not company.perils:
        return {}
    events, size = period.events, np.size(period.balance.surplus)
    claims = events.by_line(events.cost, size)
    treaties = [t for t in company.treaties if not isinstance(t, StopLoss | ExcessPerClaim)]
    alone = Business(np.zeros(claims.shape), claims, SingleClaims.joined([]), events)
    cessions = Programme(treaties, company.hazards, 1.0).cede(alone, 1.0).values()

    def largest(costs: Floats) -> Floats:
        found = np.zeros(size)
        np.maximum.at(found, events.iteration, costs.sum(axis=0) * ~events.is_total)
        return found

    gross = claims.sum(axis=0)
    return {
        LARGEST["gross"]: largest(events.cost),
        LARGEST["net"]: largest(events.cost - total(each.events for each in cessions)),
        TOTAL["gross"]: gross,
        TOTAL["net"]: gross - total(all_lines(each.ceded.claims) for each in cessions),
    }
