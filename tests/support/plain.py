"""A company with one line and nothing random, to which a test adds the one risk that it needs."""

import numpy as np
from scipy import stats

from dfa_engine.company.projection import OWN_FUNDS_LOSS
from dfa_engine.simulation.measures import Percentile, Sample
from tests.support.models import company, outcome

Z = stats.norm.ppf(0.995)
STEPS = ["Yearly", "Quarterly", "Monthly"]
LINE = {
    "Policies": 1,
    "Claims model": "Frequency times mean cost",
    "Claim frequency": 1,
    "Frequency volatility": 0,
    "Mean claim": 100,
    "Mean cost volatility": 0,
    "Premium before loadings": 100,
    "Safety loading": 0,
    "Expense loading": 0,
    "Administration expenses": 0,
    "Expense volatility": 0,
}
NO_BUSINESS = {"Claim frequency": 0, "Premium before loadings": 0}
_BASIS = {"Opening surplus": 100, "Horizon": 1, "Time step": "Yearly", "Stop at ruin": False}


def plain(*changes):
    """Its surplus is 100, and so are a year's premium and claims."""
    return company("classic_risk", _BASIS | LINE | {k: v for c in changes for k, v in c.items()})


def column(name, values):
    return {(label, name): value for label, value in values.items()}


def rates(rate=0.0):
    return {
        "Short rate model": "Vasicek",
        "Opening short rate": rate,
        "Long-run short rate": rate,
        "Short rate reversion speed": 0.2,
        "Vasicek volatility": 0,
    }


def inflation(mean, volatility, persistence=0.0):
    return rates() | {
        "Inflation model": "Mean-reverting",
        "Last year's inflation": mean,
        "Long-run inflation": mean,
        "Inflation persistence": persistence,
        "Inflation volatility": volatility,
    }


def reserves(opening, volatility, pattern):
    paid = {f"Paid in year {year}": share for year, share in enumerate(pattern, 1)}
    return {"Opening reserve": opening, "Reserve volatility": volatility} | paid


def mix(bonds=0.0, equities=0.0, real_estate=0.0):
    return {"Bond share": bonds, "Equity share": equities, "Property share": real_estate}


def lognormal_equities(volatility, expected=0.0):
    return {"Equity model": "Lognormal", "Market return": expected, "Market volatility": volatility}


def property_market(volatility, rent=0.0):
    return {
        "Property reference maturity": 0,
        "Property growth premium": -rent,
        "Property volatility": volatility,
        "Rental yield": rent,
        "Occupancy": 1,
    }


def losses(model, iterations=200_000):
    """Of own funds, in the first year."""
    return outcome(model, iterations).values[OWN_FUNDS_LOSS]


def worst_year(values):
    return Percentile(0.995).of(Sample(np.asarray(values)))


def scr(model, iterations=200_000):
    return worst_year(losses(model, iterations))


def lognormal(mean, sd):
    sigma = np.sqrt(np.log1p((sd / mean) ** 2))
    return stats.lognorm(sigma, scale=mean * np.exp(-(sigma**2) / 2))


def normal_pairs(correlation, size=4_000_000):
    """For references that are simulated with numpy alone."""
    one, other = np.random.default_rng(7).standard_normal((2, size))
    return one, correlation * one + np.sqrt(1 - correlation**2) * other


def by_ratio(premium, loss_ratio, volatility):
    """A line from the accounts, with none of the rows that count policies."""
    return (dict.fromkeys(LINE) | {"Administration expenses": 0}) | {
        "Claims model": "Loss ratio",
        "Yearly premium": premium,
        "Expected loss ratio": loss_ratio,
        "Loss ratio volatility": volatility,
    }
