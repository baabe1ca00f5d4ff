"""Losses that are simulated one by one: large claims and catastrophes."""

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Money, Number, assumption, group
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.arrivals import Arrivals
from dfa_engine.company.underwriting.loss_index import LossIndex
from dfa_engine.company.underwriting.loss_size import LossSize, SizeModel, size_assumptions
from dfa_engine.simulation.streams import Streams

MOST_LOSSES_A_YEAR = 500

_CLAIM = size_assumptions("Large claim")
_EVENT = size_assumptions("Catastrophe")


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
        return events, self.sizes(events.uniform("size"))
