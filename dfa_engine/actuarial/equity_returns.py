"""Monthly log returns in a volatile and a calm regime, and their exact law over a year.

Only the standard library is imported, because worksheet functions call this module.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

SOLVENCY_LEVEL = 0.995

# Delegated Regulation (EU) 2015/35, Article 169, before the symmetric adjustment.
STANDARD_SHOCKS = {"type_1": -0.39, "type_2": -0.49}


@dataclass(frozen=True)
class ReturnModel:
    """Hardy's regime-switching lognormal, of which the mixture and the normal are special cases.

    Means and standard deviations are of a month's log return. ``to_calm`` and ``to_volatile`` are
    the chances of leaving each regime in a month.
    """

    volatile_mean: float
    volatile_sd: float
    calm_mean: float
    calm_sd: float
    to_calm: float
    to_volatile: float

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, vars(self).values())):
            raise ValueError("Every parameter must be a finite number.")
        if min(self.volatile_sd, self.calm_sd) <= 0:
            raise ValueError("A standard deviation must be above 0.")
        if not (0 <= self.to_calm <= 1 and 0 <= self.to_volatile <= 1):
            raise ValueError("A chance must be between 0 and 1.")
        if self.to_calm == self.to_volatile == 0:
            raise ValueError("The chances of changing regime cannot both be 0.")

    @classmethod
    def normal(cls, mean: float, sd: float) -> "ReturnModel":
        return cls.mixture(mean, sd, mean, sd, 0.0)

    @classmethod
    def mixture(
        cls,
        volatile_mean: float,
        volatile_sd: float,
        calm_mean: float,
        calm_sd: float,
        volatile_weight: float,
    ) -> "ReturnModel":
        """Every month is volatile with the same chance, whatever came before."""
        return cls(
            volatile_mean, volatile_sd, calm_mean, calm_sd, 1 - volatile_weight, volatile_weight
        )

    @property
    def volatile_share(self) -> float:
        """The share of months that are volatile in the long run."""
        return self.to_volatile / (self.to_volatile + self.to_calm)

    def volatile_months(self, months: int = 12, opening: float | None = None) -> list[float]:
        """The chances that 0, 1, 2... of the coming months are volatile.

        ``opening`` is the chance that the month before them was: by default, the long-run share.
        """
        opening = self.volatile_share if opening is None else opening
        volatile, calm = [opening], [1 - opening]  # by the count so far
        for _ in range(months):
            pairs = list(zip(volatile, calm, strict=True))
            volatile = [0.0, *(v * (1 - self.to_calm) + c * self.to_volatile for v, c in pairs)]
            calm = [*(v * self.to_calm + c * (1 - self.to_volatile) for v, c in pairs), 0.0]
        return [v + c for v, c in zip(volatile, calm, strict=True)]

    def log_return(self, volatile: int, months: int = 12) -> NormalDist:
        """The law of the log return over ``months``, given how many of them are volatile."""
        calm = months - volatile
        return NormalDist(
            volatile * self.volatile_mean + calm * self.calm_mean,
            math.sqrt(volatile * self.volatile_sd**2 + calm * self.calm_sd**2),
        )

    def shock(
        self, level: float = SOLVENCY_LEVEL, months: int = 12, opening: float | None = None
    ) -> float:
        """The return that is exceeded with chance ``level``: −0.39 is a fall of 39%.

        It is exp(y) − 1, where Σ P(r volatile months) Φ((y − mean(r)) / sd(r)) = 1 − level.
        """
        chances = self.volatile_months(months, opening)
        laws = [self.log_return(count, months) for count in range(months + 1)]
        quantiles = [law.inv_cdf(1 - level) for law in laws]
        low, high = min(quantiles), max(quantiles)
        for _ in range(55):  # halving, down to the last digit
            middle = (low + high) / 2
            below = sum(p * law.cdf(middle) for p, law in zip(chances, laws, strict=True))
            low, high = (middle, high) if below < 1 - level else (low, middle)
        return math.expm1(low)
