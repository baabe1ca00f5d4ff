import numpy as np
import pytest

from dfa_engine.actuarial.term_structure import HullWhite
from dfa_engine.actuarial.zero_curve import ZeroCurve
from tests.support.curves import EURO, prices
from tests.support.models import assert_moments, streams

TODAY = ZeroCurve(np.array([*EURO], float), np.array([*EURO.values()]))
MODEL = HullWhite(0.05, 0.0, 0.01, TODAY)


@pytest.mark.parametrize("speed", [0.001, 0.05, 10])
def test_it_prices_todays_bonds_exactly(speed):
    model, times = HullWhite(speed, -0.02, 0.02, TODAY), np.linspace(0, 15, 61)
    assert model.prices(model.shift(), times)[:, 0] == pytest.approx(prices(EURO, times), rel=1e-11)


@pytest.mark.parametrize(
    ("time", "maturity", "x", "price"),
    [
        (1, 6, 0, 0.8758559882),
        (1, 6, 0.01, 0.8379528525),
        (5, 15, 0, 0.7001911022),
        (5, 15, -0.01, 0.7575179012),
    ],
)
def test_later_prices_are_quantlibs(time, maturity, x, price):
    later = MODEL.at(time)
    own = later.prices(later.shift() + x, np.array([maturity - time]))
    assert own.item() == pytest.approx(price, abs=1e-10)


@pytest.mark.parametrize("steps", [1, 120])
def test_the_rate_has_the_textbook_moments_in_any_steps(steps):
    source, rate = streams(50_000), MODEL.shift()
    for step in range(steps):
        rate = MODEL.at(step * 10 / steps).step(rate, 10 / steps, source.normal("rate"))
    forward = np.log(1.02921**11 / 1.02863**10)
    assert_moments(rate, forward + 0.01**2 / 2 * (np.expm1(-0.5) / 0.05) ** 2, 0.02514201**2)
