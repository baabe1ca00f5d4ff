"""A line's claims of one year, at today's prices, drawn when the year starts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import repeat

import numpy as np

from dfa_engine.arrays import Amounts, Floats, Integers, ratio
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.claims import Claims, drift_state
from dfa_engine.company.underwriting.large_losses import LargeClaims
from dfa_engine.company.underwriting.losses import Arrivals
from dfa_engine.distributions.compound import TotalsTable
from dfa_engine.distributions.counts import Poisson
from dfa_engine.distributions.dependence import step_scores
from dfa_engine.distributions.splitting import (
    SplitTotals,
    split_into_claims,
    split_into_large_claims,
    split_into_steps,
)
from dfa_engine.simulation.streams import Streams


@dataclass(frozen=True)
class YearOfClaims:
    """``steps`` gives each step's total of the claims that ``split`` does not have one by one.

    ``position`` is the step of each one that it has.
    """

    steps: Iterator[Amounts] = field(default_factory=lambda: repeat(0.0))
    split: SplitTotals | None = None
    position: Integers = field(default_factory=lambda: np.empty(0, np.intp))


@dataclass(frozen=True)
class ClaimsDraw:
    """For the year that ``step`` starts. If the line ``is_joined`` to anything, the year's total is
    exactly the one that its score stands for."""

    streams: Streams
    driver: str
    step: Step
    is_joined: bool

    def ordinary(
        self,
        claims: Claims,
        policies: float,
        volumes: Sequence[float],
        state: Integers | int,
        score: Floats,
        floor: float,
    ) -> YearOfClaims:
        """``volumes`` are multiples of ``policies``, of which ``state`` picks one. Claims above
        ``floor`` are brought out."""
        streams, step, in_force = self.streams, self.step, [policies * v for v in volumes]
        if not claims.is_counted:
            cost = claims.cost_per_policy(score, streams.normal(f"{self.driver}/mean cost"))
            return YearOfClaims(repeat(step.length * np.take(in_force, state) * cost))
        if claims.drifts:
            state = drift_state(streams.uniform(f"{self.driver}/drift")) * len(volumes) + state
        yearly = claims.counts(in_force, policies, 1)
        table = TotalsTable(claims.counts(in_force, policies, step.length), claims.size)
        scores = step_scores(score, step.per_year, lambda: streams.normal(f"{self.driver}/claims"))
        steps = (table.draw(each, state) for each in scores)
        follows_score = self.is_joined and step.per_year > 1
        if not (follows_score or floor < np.inf):
            return YearOfClaims(steps)

        trials = np.array(list(steps))
        totals = (
            TotalsTable(yearly, claims.size).draw(score, state)
            if follows_score
            else trials.sum(axis=0)
        )
        random = streams.generator(f"{self.driver}/single claims/{step.year}")
        if floor < np.inf and (
            split := split_into_claims(totals, yearly, state, claims.size, floor, random)
        ):
            # A gamma process spreads the rest, which holds no great claim, with the right variance.
            shape = np.clip(ratio(step.length, split.rest_variation), 0.01, None)
            weights = random.standard_gamma(shape, trials.shape) + 1e-300
            rest = weights * (split.rest / weights.sum(axis=0))
            return YearOfClaims(
                iter(rest), split, random.integers(step.per_year, size=len(split.amount))
            )
        return YearOfClaims(
            iter(split_into_steps(totals, trials, state) if follows_score else trials)
        )

    def large(self, claims: LargeClaims, expected: Amounts, score: Floats | None) -> YearOfClaims:
        """With a ``score``, it sets their total."""
        streams, step, driver = self.streams, self.step, f"{self.driver}/large claims"
        if score is None:
            drawn = Arrivals(expected, streams, driver, step)
            sizes = claims.size.quantile(drawn.uniform("size"))
            times = drawn.uniform("time") if step.per_year > 1 else np.zeros(len(sizes))
            split = SplitTotals(drawn.iteration, sizes, np.empty(0))
            return YearOfClaims(split=split, position=(times * step.per_year).astype(np.intp))
        means, groups = np.unique(np.broadcast_to(expected, streams.size), return_inverse=True)
        totals = TotalsTable([Poisson(float(mean)) for mean in means], claims.size).draw(
            score, groups
        )
        random = streams.generator(f"{driver}/{step.year}")
        split = split_into_large_claims(totals, expected, groups, claims.size, random)
        return YearOfClaims(
            split=split, position=random.integers(step.per_year, size=len(split.amount))
        )
