"""The standard statistics and percentiles of a sample."""

from dataclasses import dataclass

from dfa_engine.arrays import Floats
from dfa_engine.simulation import measures
from dfa_engine.simulation.sharing import batch_error, draws_are_shared

PERCENTILES = (0.5, 1.0, 5.0, 25.0, 50.0, 75.0, 95.0, 99.0, 99.5)


@dataclass(frozen=True)
class Description:
    """The shape statistics are None for a quantity that does not vary."""

    size: int
    mean: measures.Estimate
    sd: measures.Estimate
    minimum: float
    maximum: float
    skewness: measures.Estimate | None
    excess_kurtosis: measures.Estimate | None
    percentiles: dict[float, measures.Estimate]
    design_effect: float = 1.0  # how many iterations tell as much of the shape as one alone would

    @property
    def normality(self) -> tuple[float, float] | None:
        """The Jarque-Bera statistic and its p-value."""
        if self.skewness is None or self.excess_kurtosis is None:
            return None
        size = round(self.size / self.design_effect)
        return measures.jarque_bera(size, self.skewness.value, self.excess_kurtosis.value)


class _Standardised(measures.Sample):
    """Keeps the scores, which three measures and their errors share."""

    def __init__(self, sample: measures.Sample) -> None:
        super().__init__(sample.values, sample.iterations)
        self.is_constant, self.mean, self.sd = sample.is_constant, sample.mean, sample.sd
        self._scores = sample.scores()

    def scores(self) -> Floats:
        return self._scores


def describe(sample: measures.Sample) -> Description:
    shaped = sample if sample.is_constant else _Standardised(sample)
    return Description(
        size=sample.size,
        mean=measures.Mean().of(sample),
        sd=measures.StandardDeviation().of(shaped),
        minimum=float(sample.ordered[0]),
        maximum=float(sample.ordered[-1]),
        skewness=None if sample.is_constant else measures.Skewness().of(shaped),
        excess_kurtosis=None if sample.is_constant else measures.ExcessKurtosis().of(shaped),
        percentiles={p: measures.Percentile(p / 100).of(sample) for p in PERCENTILES},
        design_effect=_design_effect(shaped) if draws_are_shared() else 1.0,
    )


def _design_effect(sample: measures.Sample) -> float:
    effect = 1.0
    for measure in () if sample.is_constant else (measures.Skewness(), measures.ExcessKurtosis()):
        influence = measure.influence(sample)
        if variance := float(influence.var()) / sample.size:
            effect = max(effect, batch_error(influence, sample.iterations) ** 2 / variance)
    return effect
