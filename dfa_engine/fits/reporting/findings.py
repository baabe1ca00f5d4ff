"""What a fit of the reporting models found, in words and for JSON."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from dfa_engine.actuarial.reporting import (
    AsymptoticRate,
    ConstantRate,
    OrnsteinUhlenbeck,
    Reporting,
)
from dfa_engine.company.underwriting.loss_index import ReportingModel
from dfa_engine.fits.reporting.fitting import ReportingFit
from dfa_engine.simulation.measures import Z_95
from dfa_engine.text import listing

CORRELATIONS = (0.0, 0.5, 1.0)
INSEPARABLE = (
    "Data cannot separate the two Wiener terms. They show only the volatility of the two "
    "together, so that model has the same rate, forecasts and errors as the constant rate."
)


def forecasters(fit: ReportingFit) -> dict[ReportingModel, Reporting | None]:
    """The models whose forecasts differ."""
    return {
        ReportingModel.CONSTANT: fit.constant,
        ReportingModel.ASYMPTOTIC: fit.asymptotic,
        ReportingModel.ORNSTEIN_UHLENBECK: fit.ornstein_uhlenbeck,
    }


def forecast_errors(fit: ReportingFit) -> dict[ReportingModel, float]:
    return {name: fit.forecast_error(model) for name, model in forecasters(fit).items() if model}


def finite_beta(fit: ReportingFit) -> float | None:
    return fit.asymptotic.beta if fit.asymptotic and math.isfinite(fit.asymptotic.beta) else None


@dataclass(frozen=True)
class ReportingFindings:
    """``pooled`` is one fit to the weeks of all the events."""

    events: Mapping[str, ReportingFit]
    pooled: ReportingFit

    @property
    def pool(self) -> list[tuple[str, ReportingFit]]:
        """The pooled fit with its title, unless it would only repeat a lone event's."""
        return [("All events, pooled", self.pooled)] if len(self.events) > 1 else []

    @property
    def mean_errors(self) -> dict[ReportingModel, float]:
        """Over the events, for the models that fit every one of them."""
        errors = [forecast_errors(fit) for fit in self.events.values()]
        shared = [name for name in errors[0] if all(name in own for own in errors)]
        return {name: fmean(own[name] for own in errors) for name in shared}

    def summary(self) -> list[str]:
        alpha, errors = self.pooled.constant.alpha, self.mean_errors
        best, *others = sorted(errors, key=errors.__getitem__)
        subject = (
            f"the {len(self.events)} events together" if self.pool else next(iter(self.events))
        )
        speed = (
            f"For {subject}, the constant reporting rate is {alpha:.3f} ± "
            f"{Z_95 * self.pooled.alpha_se:.3f} a week (95% confidence). At that rate half of a "
            f"loss is reported in {math.log(2) / alpha:.1f} weeks, and 95% in "
            f"{math.log(20) / alpha:.1f}."
        )
        if self.pool:
            rates = {name: fit.constant.alpha for name, fit in self.events.items()}
            low, *_, high = sorted(rates, key=rates.__getitem__)
            speed += f" The rate runs from {rates[low]:.3f} ({low}) to {rates[high]:.3f} ({high})."
        rivals = listing((f"{100 * errors[name]:.2f} for {name}" for name in others), "and")
        ranking = (
            f"The {best} model follows the data most closely, with a forecast error of "
            f"{100 * errors[best]:.2f} percentage points{' on average' * bool(self.pool)}, "
            f"against {rivals}."
        )
        return [speed, ranking, INSEPARABLE]

    def data(self) -> dict[str, Any]:
        series = {name: _fit_data(fit) for name, fit in self.events.items()}
        return {"series": series, "pooled": _fit_data(self.pooled)}


def _fit_data(fit: ReportingFit) -> dict[str, Any]:
    constant, asymptotic, additive = fit.constant, fit.asymptotic, fit.ornstein_uhlenbeck

    def spread(
        model: ConstantRate | AsymptoticRate | OrnsteinUhlenbeck | None,
    ) -> dict[str, float | None]:
        if model is None:
            return {"sigma": None, "rmse": None}
        return {"sigma": model.volatility, "rmse": fit.forecast_error(model)}

    keys = ("correlation", "alpha", "sigma1", "sigma2")
    splits = [dict(zip(keys, (c, *fit.published_split(c)), strict=True)) for c in CORRELATIONS]
    return {
        "weeks": len(fit.falls),
        "mean_log_fall": float(fit.falls.mean()),
        "constant": {"alpha": constant.alpha, "alpha_se": fit.alpha_se, **spread(constant)},
        "asymptotic": {
            "converged": asymptotic is not None,
            "gamma": asymptotic.gamma if asymptotic else None,
            "beta": finite_beta(fit),
            **spread(asymptotic),
        },
        "two_wiener": {"alpha": constant.alpha, **spread(constant), "published_splits": splits},
        "ornstein_uhlenbeck": {"alpha": additive.alpha, **spread(additive)},
    }
