"""The property market."""

import math

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Assumptions, Percent, Rate, Share, Years, assumption


class RealEstate(Assumptions):
    reference_maturity: Years = assumption(
        "Property reference maturity",
        "Property values grow at the yield of this maturity, plus a premium. 0 is the short rate.",
        ge=0,
        le=50,
    )
    premium: Rate = assumption(
        "Property growth premium", "Expected growth in value above that yield.", ge=-0.3, le=0.3
    )
    volatility: Rate = assumption(
        "Property volatility", "The standard deviation of a year's growth.", ge=0, le=0.9
    )
    rental_yield: Rate = assumption(
        "Rental yield", "A year's rent when fully let, as a share of the value.", ge=0, le=0.3
    )
    occupancy: Share = assumption("Occupancy", "The share of the property that is let.")
    rent_volatility: Percent = assumption(
        "Rent volatility",
        "The standard deviation of a year's rent, as a share of the expected rent.",
        default=0.0,
        ge=0,
        le=0.5,
    )

    @property
    def expected_rent(self) -> float:
        return self.rental_yield * self.occupancy

    def total_return(
        self, reference_yield: Floats, years: float, score: Floats
    ) -> tuple[Floats, Floats]:
        """The yearly rate that is expected, with the rent, and a step's noise."""
        growth = reference_yield + self.premium
        return growth + self.expected_rent, (self.volatility * math.sqrt(years)) * score

    def rent(self, years: float, score: Floats) -> Floats:
        """A step's rent, per unit of opening value."""
        return self.expected_rent * (years + (self.rent_volatility * math.sqrt(years)) * score)
