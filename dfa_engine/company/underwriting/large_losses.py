"""Losses that are simulated one by one: large claims, catastrophes and operational losses."""

from collections.abc import Iterator
from enum import StrEnum
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from dfa_engine.arrays import Floats, sum_by
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Money,
    Number,
    When,
    assumption,
    group,
)
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.loss_index import LossIndex
from dfa_engine.company.underwriting.losses import Arrivals
from dfa_engine.distributions.sizes import Capped, GeneralisedPareto, LargeSize, Lognormal, Pareto
from dfa_engine.simulation.streams import Streams

_capped = lru_cache(maxsize=256)(Capped)  # each keeps its table


class SizeModel(StrEnum):
    PARETO = "Pareto"
    GENERALISED_PARETO = "Generalised Pareto"
    LOGNORMAL = "Lognormal"


def size_assumptions(noun: str, since: int = 1) -> dict[str, Any]:
    """The declarations of a ``LossSize``, with labels that begin with ``noun``."""
    pareto = When("distribution", SizeModel.PARETO)
    generalised = When("distribution", SizeModel.GENERALISED_PARETO)
    either = When("distribution", SizeModel.PARETO, SizeModel.GENERALISED_PARETO)
    lognormal = When("distribution", SizeModel.LOGNORMAL)
    declare = partial(assumption, since=since)
    return {
        "distribution": declare(f"{noun} distribution", "The distribution of one loss's size."),
        "threshold": declare(
            f"{noun} threshold", "The smallest such loss, at today's prices.", when=either, ge=0
        ),
        "alpha": declare(
            f"{noun} Pareto alpha",
            "The lower it is, the heavier the tail.",
            when=pareto,
            ge=0.1,
            le=100,
        ),
        "shape": declare(
            f"{noun} shape",
            "The higher it is, the heavier the tail. Zero is exponential.",
            when=generalised,
            ge=-5,
            le=5,
        ),
        "scale": declare(
            f"{noun} scale", "The typical excess over the threshold.", when=generalised, gt=0
        ),
        "mean": declare(
            f"{noun} mean", "The average loss, at today's prices.", when=lognormal, gt=0
        ),
        "sd": declare(
            f"{noun} standard deviation", "How much the losses vary.", when=lognormal, ge=0
        ),
        "cap": declare(
            f"{noun} maximum",
            "Larger losses are cut to this, at today's prices. Blank means no maximum.",
            default=None,
            gt=0,
        ),
    }


class LossSize(Assumptions):
    """A subclass declares these fields from ``size_assumptions``, after its own."""

    if TYPE_CHECKING:
        distribution: SizeModel
        threshold: float
        alpha: float
        shape: float
        scale: float
        mean: float
        sd: float
        cap: float | None

    def faults(self) -> Iterator[Fault]:
        is_pareto = self.distribution is SizeModel.PARETO
        if self.tail_weight >= 1:
            yield Fault(
                self,
                "alpha" if is_pareto else "shape",
                text="which gives losses with no finite mean. Enter a maximum, or a value "
                f"{'above' if is_pareto else 'below'} 1.",
            )
        if is_pareto and not self.threshold:
            yield Fault(self, "threshold", text="but a Pareto threshold must be above zero.")
        if self.cap and self.distribution is not SizeModel.LOGNORMAL and self.cap < self.threshold:
            yield Fault(self, "cap", "threshold", text="but the maximum must reach the threshold.")

    @property
    def tail_weight(self) -> float:
        """From 0.5 the variance is infinite, and from 1 the mean is too."""
        if self.cap or self.distribution is SizeModel.LOGNORMAL:
            return 0.0
        return 1 / self.alpha if self.distribution is SizeModel.PARETO else self.shape

    @property
    def size(self) -> Capped:
        """At today's prices."""
        return _capped(self._law(), self.cap or np.inf)

    def _law(self) -> LargeSize:
        match self.distribution:
            case SizeModel.PARETO:
                return Pareto(self.threshold, self.alpha)
            case SizeModel.GENERALISED_PARETO:
                return GeneralisedPareto(self.threshold, self.scale, self.shape)
            case SizeModel.LOGNORMAL:
                return Lognormal(self.mean, self.sd)


MOST_LOSSES_A_YEAR = 500

_CLAIM = size_assumptions("Large claim")
_EVENT = size_assumptions("Catastrophe")
_FAILURE = size_assumptions("Operational loss", since=2)


class LargeClaims(LossSize):
    frequency: Number = assumption(
        "Large claims a year",
        "The expected number in the first year, on top of the ordinary claims. It grows with "
        "volume.",
        ge=0,
        le=MOST_LOSSES_A_YEAR,
    )
    distribution: SizeModel = _CLAIM["distribution"]
    threshold: Money = _CLAIM["threshold"]
    alpha: Number = _CLAIM["alpha"]
    shape: Number = _CLAIM["shape"]
    scale: Money = _CLAIM["scale"]
    mean: Money = _CLAIM["mean"]
    sd: Money = _CLAIM["sd"]
    cap: Money | None = _CLAIM["cap"]


class Catastrophes(LossSize):
    frequency: Number = assumption(
        "Catastrophes a year",
        "The expected number of events. Underwriting says how each is shared among the lines.",
        ge=0,
        le=100,
    )
    distribution: SizeModel = _EVENT["distribution"]
    threshold: Money = _EVENT["threshold"]
    alpha: Number = _EVENT["alpha"]
    shape: Number = _EVENT["shape"]
    scale: Money = _EVENT["scale"]
    mean: Money = _EVENT["mean"]
    sd: Money = _EVENT["sd"]
    cap: Money | None = _EVENT["cap"]
    index: LossIndex | None = group("Catastrophe index")

    def draw(self, streams: Streams, step: Step) -> tuple[Arrivals, Floats]:
        """A step's events, and what each costs the company at today's prices and volume."""
        events = Arrivals(self.frequency * step.length, streams, "catastrophes", step)
        return events, self.size.quantile(events.uniform("size"))


class OperationalLosses(LossSize):
    frequency: Number = assumption(
        "Operational losses a year",
        "The expected number of failures of people, processes or systems, such as fraud or a fine.",
        ge=0,
        le=100,
        since=2,
    )
    distribution: SizeModel = _FAILURE["distribution"]
    threshold: Money = _FAILURE["threshold"]
    alpha: Number = _FAILURE["alpha"]
    shape: Number = _FAILURE["shape"]
    scale: Money = _FAILURE["scale"]
    mean: Money = _FAILURE["mean"]
    sd: Money = _FAILURE["sd"]
    cap: Money | None = _FAILURE["cap"]

    def draw(self, streams: Streams, step: Step) -> Floats:
        """A step's total, at today's prices."""
        events = Arrivals(self.frequency * step.length, streams, "operational losses", step)
        return sum_by(events.iteration, self.size.quantile(events.uniform("size")), streams.size)
