import math

import numpy as np
import pytest
from scipy.optimize import least_squares

from dfa_engine.actuarial.reporting import AsymptoticRate, ConstantRate
from dfa_engine.fits.reporting.fitting import NoDecayError, fit_histories
from tests.support.models import SIGMAS, assert_mean

WEEKS = np.arange(21.0)


def simulate(model, events, seed=1):
    scores = np.random.default_rng(seed).standard_normal((events, len(WEEKS) - 1))
    steps = model.advance(1.0, WEEKS[:-1], WEEKS[1:], scores)
    return list(np.hstack([np.ones((events, 1)), steps.cumprod(axis=1)]))


@pytest.mark.parametrize("beta", [0.01, 0.2, 1.0, 8.0, 60.0])
def test_the_build_up_is_recovered_from_a_curve_without_noise(beta):
    curve = AsymptoticRate(0, 0.3, beta).expected(WEEKS)
    variance = np.diff(np.log(curve)).var(ddof=1)  # the estimator takes the trend for noise
    fit = fit_histories([curve * np.exp(-variance / 2 * WEEKS)])
    assert (fit.asymptotic.gamma, fit.asymptotic.beta) == pytest.approx((0.3, beta), rel=1e-7)


def test_an_exact_exponential_has_one_rate_under_every_model():
    fit = fit_histories([np.exp(-0.25 * WEEKS)])
    rates = [fit.constant.alpha, fit.asymptotic.gamma, fit.ornstein_uhlenbeck.alpha]
    assert rates == pytest.approx([0.25] * 3)
    assert fit.asymptotic.beta == math.inf


def test_no_start_of_a_general_optimiser_finds_a_better_asymptotic_fit():
    for history in simulate(AsymptoticRate(0.2, 0.3, 0.7), 25):
        fit = fit_histories([history])

        def residuals(parameters, fit=fit):
            falls = -np.diff(np.log(AsymptoticRate(0, *parameters).expected(WEEKS)))
            return fit.falls - fit.constant.volatility**2 / 2 - falls

        starts = [(0.3, beta) for beta in (0.05, 1, 20)]
        best = min(least_squares(residuals, x, bounds=(1e-3, [20, 1e6])).cost for x in starts)
        ours = np.sum(residuals((fit.asymptotic.gamma, fit.asymptotic.beta)) ** 2) / 2
        assert ours <= best + 1e-12


def test_the_constant_rate_is_unbiased_and_has_the_stated_error():
    fits = [fit_histories([own]) for own in simulate(ConstantRate(0.2, 0.3), 300)]
    alphas = np.array([fit.constant.alpha for fit in fits])
    assert_mean(alphas, 0.3)
    assert_mean((alphas - 0.3) ** 2, np.mean([fit.alpha_se**2 for fit in fits]))


def test_a_pooled_fit_recovers_the_rate_that_events_share():
    fit = fit_histories(simulate(ConstantRate(0.2, 0.3), 200))
    assert len(fit.falls) == 4000
    assert abs(fit.constant.alpha - 0.3) < SIGMAS * fit.alpha_se


def test_a_rate_that_never_levels_off_has_no_asymptotic_fit():
    assert fit_histories([np.exp(-0.0005 * WEEKS**3)]).asymptotic is None


def test_a_share_that_does_not_fall_has_no_fit():
    with pytest.raises(NoDecayError):
        fit_histories([np.ones(10)])
