"""The standard statistics and percentiles of a sample."""

from dataclasses import dataclass

from dfa_engine.arrays import Floats
from dfa_engine.simulation import measures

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

    @property
    def normality(self) -> tuple[float, float] | None:
        """The Jarque-Bera statistic and its p-value."""
        if self.skewness is None or self.excess_kurtosis is None:
            return None
        return measures.jarque_bera(self.size, self.skewness.value, self.excess_kurtosis.value)


class _Standardised(measures.Sample):
    """Keeps the scores, which three measures and their errors share."""

    def __init__(self, sample: measures.Sample) -> None:
        super().__init__(sample.values)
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
    )
