"""The settings of a run, which all its scenarios share."""

import secrets
from collections.abc import Iterator
from typing import Annotated, Self

from annotated_types import Ge, Le

from dfa_engine.assumptions.declaration import Assumptions, Fault, Percent, Whole, assumption
from dfa_engine.simulation.sharing import BATCHES, MOST_DRAWS
from dfa_engine.simulation.streams import Sampling

MOST_LEVELS = 3
MOST_ITERATIONS = 50_000_000

ConfidenceLevel = Annotated[Percent, Ge(0.5), Le(0.9999)]


class Settings(Assumptions):
    title: str | None = assumption(
        "Report title", "Printed at the top of every result sheet. May be blank.", default=None
    )
    currency: str | None = assumption(
        "Currency", "The name of the unit that all amounts are in. May be blank.", default=None
    )
    iterations: Whole = assumption(
        "Iterations",
        "How many futures to simulate. Four times as many halve the sampling error.",
        ge=2,
        le=MOST_ITERATIONS,
    )
    seed: Whole | None = assumption(
        "Seed",
        "The same seed gives the same results. Blank picks one, which the results record.",
        default=None,
        ge=0,
        le=999_999_999_999,
    )
    sampling: Sampling = assumption(
        "Sampling",
        "Latin hypercube and Sobol spread the random numbers more evenly, and take longer.",
        default=Sampling.RANDOM,
    )
    levels: tuple[ConfidenceLevel, ...] = assumption(
        "Confidence level",
        "For VaR and TVaR. The first leads the summary; the others may be blank.",
        rows=MOST_LEVELS,
    )
    draws: Whole | None = assumption(
        "Parameter draws",
        "How often to draw the assumptions that hold a distribution. Blank suits the iterations.",
        default=None,
        ge=BATCHES,
        le=MOST_DRAWS,
        since=2,
    )

    def faults(self) -> Iterator[Fault]:
        if len(set(self.levels)) < len(self.levels):
            yield Fault(self, "levels", text="and one level is listed twice. Each must differ.")

    def seeded(self) -> Self:
        """These settings with a seed, picked at random if they have none."""
        if self.seed is not None:
            return self
        return self.model_copy(update={"seed": 1 + secrets.randbelow(999_999_999)})
