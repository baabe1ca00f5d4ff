from dataclasses import astuple
from itertools import product
from operator import attrgetter

import numpy as np
import pytest
from scipy import optimize, special, stats

from dfa_engine.actuarial.equity_returns import ReturnModel
from dfa_engine.fits.equity import fitting
from dfa_engine.fits.equity import fitting as calibration
from dfa_engine.fits.equity.fitting import infer_regimes
from tests.support.markets import MARKET, monthly_returns
from tests.support.models import SIGMAS, assert_moments


def test_the_filter_agrees_with_a_sum_over_every_path_of_regimes():
    returns, paths = monthly_returns(8), np.array(list(product((0, 1), repeat=8)))
    moves = np.array([[0.95, 0.05], [0.1, 0.9]])
    weights = np.where(paths[:, 0], 1 / 3, 2 / 3) * moves[paths[:, :-1], paths[:, 1:]].prod(1)
    means, sds = np.where(paths, -0.01, 0.012), np.where(paths, 0.08, 0.03)
    weights *= stats.norm.pdf(returns, means, sds).prod(1)
    regimes = infer_regimes(MARKET, returns)
    assert regimes.loglik == pytest.approx(np.log(weights.sum()))
    assert regimes.smoothed == pytest.approx(weights @ paths / weights.sum())


def test_the_score_is_the_slope_of_the_likelihood():
    returns = monthly_returns(50)

    def loglik(at):
        model = ReturnModel(at[0], np.exp(at[1]), at[2], np.exp(at[3]), *special.expit(at[4:]))
        return infer_regimes(model, returns).loglik

    point = [-0.01, np.log(0.08), 0.012, np.log(0.03), *special.logit([0.1, 0.05])]
    slope = optimize.approx_fprime(point, loglik)
    assert infer_regimes(MARKET, returns).score == pytest.approx(slope, abs=1e-3)


def test_a_long_history_gives_back_its_parameters_and_normal_residuals():
    returns = monthly_returns(1500)
    fit = fitting.fit_regime_switching(returns)
    for figure in (*map(attrgetter, vars(MARKET)), ReturnModel.shock):
        assert abs(figure(fit.model) - figure(MARKET)) < SIGMAS * fit.standard_error(figure)
    assert_moments(calibration.quantile_residuals(fit, returns), 0, 1)


def test_standard_errors_of_regimes_that_are_far_apart_are_those_of_two_samples():
    generator = np.random.default_rng(1)
    wide, narrow = generator.normal(-0.2, 0.03, 60), generator.normal(0.1, 0.02, 140)
    fit = fitting.fit_mixture(np.concatenate([wide, narrow]))
    errors = [fit.standard_error(attrgetter(n)) for n in ("volatile_mean", "calm_sd", "to_calm")]
    expected = [wide.std() / 60**0.5, narrow.std() / 280**0.5, (0.3 * 0.7 / 200) ** 0.5]
    assert errors == pytest.approx(expected, rel=1e-3)


def test_the_normal_shock_has_the_standard_error_of_a_normal_quantile():
    returns, z = monthly_returns(200), stats.norm.ppf(0.005)
    fit = fitting.fit_normal(returns)
    error = returns.std() * np.sqrt((144 + 12 * z**2 / 2) / 200) * (1 + fit.model.shock())
    assert fit.standard_error(ReturnModel.shock) == pytest.approx(error, rel=1e-4)


@pytest.mark.parametrize("fitter", [fitting.fit_mixture, fitting.fit_regime_switching])
def test_repeated_returns_never_give_a_collapsed_regime(fitter):
    returns = monthly_returns(120)
    returns[::12] = 0
    _, volatile_sd, _, calm_sd, _, _ = astuple(fitter(returns).model)
    assert volatile_sd > calm_sd > 0.3 * returns.std()


def test_a_search_that_does_not_converge_says_so(monkeypatch):
    def one_step(*arguments, **options):
        return optimize.minimize(*arguments, **options, options={"maxiter": 1})

    monkeypatch.setattr(fitting, "minimize", one_step)
    with pytest.raises(fitting.FitError, match="did not converge"):
        fitting.fit_mixture(monthly_returns(120))


@pytest.mark.parametrize("breaches", [0, 2, 7])
def test_kupiec_is_the_binomial_likelihood_ratio(breaches):
    seen, promised = stats.binom.logpmf(breaches, 250, [breaches / 250, 0.01])
    test = calibration.Backtest(0.99, 250, breaches).kupiec
    assert test.statistic == pytest.approx(2 * (seen - promised))


def test_criteria_and_ratios_from_the_likelihoods_of_the_ibex():
    """Durán and others (2012), with the Schwarz-Bayes criterion corrected."""
    normal, mixture, switching = fits = [
        fitting.ReturnsFit(MARKET, count, loglik, None, np.zeros(204), np.zeros(204))
        for count, loglik in ((2, 270.72), (5, 276.94), (6, 287.94))
    ]
    assert [fit.aic for fit in fits] == pytest.approx([268.72, 271.94, 281.94], abs=0.005)
    assert [fit.sbc for fit in fits] == pytest.approx([265.40, 263.64, 271.99], abs=0.005)
    assert calibration.likelihood_ratio(normal, mixture).p_value == pytest.approx(0.00602, abs=5e-6)
    assert calibration.likelihood_ratio(mixture, switching).statistic == pytest.approx(22)
