"""What is assumed: the terms of a portfolio, and what one of its policies may cost."""

from collections.abc import Iterator
from dataclasses import dataclass

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Money,
    Number,
    Percent,
    Share,
    Whole,
    assumption,
)

USUAL_YEAR_CHANCE = 1 / 3
_HIGHEST_LEVEL = 0.99999

OUTCOME, PROBABILITY, GOOD_YEAR, BAD_YEAR = "Outcome", "Probability", "Good year", "Bad year"


class PortfolioTerms(Assumptions):
    policies: Whole = assumption(
        "Number of policies", "How many like policies, or loans, there are.", ge=1, le=10_000_000
    )
    expenses: Money = assumption(
        "Expenses per policy", "A year's expenses and commission.", default=0.0, ge=0
    )
    premium_level: Percent = assumption(
        "Premium confidence level",
        "The chance that the risk premium alone pays a year's claims.",
        default=0.975,
        gt=0.5,
        le=_HIGHEST_LEVEL,
    )
    capital_level: Percent = assumption(
        "Capital confidence level",
        "The chance that the risk premium and the capital together pay them.",
        default=0.999,
        gt=0.5,
        le=_HIGHEST_LEVEL,
    )
    cost_of_capital: Share = assumption(
        "Cost of capital", "The yearly return that the premium must pay on capital.", default=0.0
    )
    ruin_probability: Percent = assumption(
        "Target ruin probability",
        "The chance of ruin for which a capital and a safety loading are found.",
        default=0.001,
        ge=0.00001,
        lt=0.5,
    )
    capital_held: Money | None = assumption(
        "Capital held",
        "For the Lundberg bound and the loadings for the target. If blank, the capital between "
        "the two levels.",
        default=None,
        ge=0,
    )
    good_year_chance: Share | None = assumption(
        "Chance of a good year",
        "Used if the outcomes have good-year probabilities. If blank, one in three.",
        default=None,
    )
    bad_year_chance: Share | None = assumption(
        "Chance of a bad year",
        "Used if the outcomes have bad-year probabilities. If blank, one in three.",
        default=None,
    )
    rounded_sd: Money | None = assumption(
        "Rounded standard deviation",
        "Optional, for a rule of thumb: your own figure for that of a normal year's total claims.",
        default=None,
        gt=0,
    )
    premium_sds: Number | None = assumption(
        "Standard deviations for premium",
        "Optional, for a rule of thumb: how many the risk premium covers above the mean.",
        default=None,
        gt=0,
        le=10,
    )
    capital_sds: Number | None = assumption(
        "Standard deviations for capital",
        "Optional, for a rule of thumb: how many the risk premium and the capital cover together.",
        default=None,
        gt=0,
        le=10,
    )

    def faults(self) -> Iterator[Fault]:
        if self.capital_level < self.premium_level:
            text = "which is below the premium's level. It must be at least as high."
            yield Fault(self, "capital_level", text=text)
        if (self.premium_sds is None) != (self.capital_sds is None):
            given = "capital_sds" if self.premium_sds is None else "premium_sds"
            text = "but the other number of standard deviations is blank. Give both or neither."
            yield Fault(self, given, text=text)
        elif (self.capital_sds or 0) < (self.premium_sds or 0):
            text = "which is fewer than for the premium. It must be at least as many."
            yield Fault(self, "capital_sds", text=text)


@dataclass(frozen=True)
class Year:
    """A kind of year, within which policies are independent. Its outcomes are all possible."""

    chance: float
    outcomes: Floats
    probabilities: Floats

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.outcomes)

    @property
    def variance(self) -> float:
        return float(self.probabilities @ (self.outcomes - self.mean) ** 2)


@dataclass(frozen=True)
class Outcomes:
    """What one policy may cost in a year, with the probabilities in each kind of year."""

    amounts: Floats
    normal: Floats
    good: Floats | None = None
    bad: Floats | None = None

    @property
    def normal_year(self) -> Year:
        return self._year(1, self.normal)

    def other_years(self, portfolio: PortfolioTerms) -> list[Year]:
        """The good year and the bad year, as far as they have probabilities."""
        kinds = ((portfolio.good_year_chance, self.good), (portfolio.bad_year_chance, self.bad))
        return [
            self._year(USUAL_YEAR_CHANCE if chance is None else chance, probabilities)
            for chance, probabilities in kinds
            if probabilities is not None
        ]

    def all_years(self, portfolio: PortfolioTerms) -> list[Year]:
        """The kinds of year that can happen. A year that is neither good nor bad is normal."""
        others = self.other_years(portfolio)
        normal = self._year(1 - sum(year.chance for year in others), self.normal)
        return [year for year in (normal, *others) if year.chance > 1e-12]

    def _year(self, chance: float, probabilities: Floats) -> Year:
        possible = probabilities > 0
        return Year(chance, self.amounts[possible], probabilities[possible])


def outcome_columns(outcomes: Outcomes) -> dict[str, list[float]]:
    columns = {
        OUTCOME: outcomes.amounts,
        PROBABILITY: outcomes.normal,
        GOOD_YEAR: outcomes.good,
        BAD_YEAR: outcomes.bad,
    }
    return {heading: values.tolist() for heading, values in columns.items() if values is not None}
