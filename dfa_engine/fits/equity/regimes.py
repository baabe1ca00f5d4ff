"""Hamilton's filter and Kim's smoother: which regime each month was in."""

from dataclasses import dataclass

import numpy as np

from dfa_engine.actuarial.equity_returns import ReturnModel
from dfa_engine.arrays import Floats


@dataclass(frozen=True)
class Regimes:
    """The chance that each month is volatile, given the months before it, and given them all.

    ``score`` is the gradient of ``loglik`` in the model's parameters, in their order, with the
    standard deviations as logarithms and the chances as log odds.
    """

    loglik: float
    predicted: Floats
    smoothed: Floats
    score: Floats


def standardised(model: ReturnModel, returns: Floats) -> tuple[Floats, Floats]:
    """The returns in standard deviations from the volatile mean, and from the calm mean."""
    return (
        (returns - model.volatile_mean) / model.volatile_sd,
        (returns - model.calm_mean) / model.calm_sd,
    )


def infer_regimes(model: ReturnModel, returns: Floats) -> Regimes:
    """The chain starts from its long-run mix, and its chances are strictly between 0 and 1."""
    leave, enter = model.to_calm, model.to_volatile
    z_volatile, z_calm = standardised(model, returns)
    logs = -0.5 * np.array([z_volatile, z_calm]) ** 2
    logs -= np.log([[model.volatile_sd], [model.calm_sd]]) + 0.5 * np.log(2 * np.pi)
    scale = logs.max(axis=0)  # keeps a crash from underflowing in both regimes

    chance, steps = model.volatile_share, []
    for volatile, calm in np.exp(logs - scale).T.tolist():
        density = chance * volatile + (1 - chance) * calm
        seen = chance * volatile / density
        steps.append((chance, seen, density))
        chance = enter + (1 - leave - enter) * seen
    backwards = [steps[-1][1]]
    for (_, seen, _), (ahead, _, _) in zip(steps[-2::-1], steps[:0:-1], strict=True):
        later = backwards[-1]
        backwards.append(seen * ((1 - leave) * later / ahead + leave * (1 - later) / (1 - ahead)))
    predicted, filtered, densities = np.array(steps).T
    smoothed = np.clip(backwards[::-1], 0, 1)

    # Fisher's identity: the score is the expected score of the returns and regimes together.
    left = np.sum(filtered[:-1] * leave * (1 - smoothed[1:]) / (1 - predicted[1:]))
    entered = np.sum((1 - filtered[:-1]) * enter * smoothed[1:] / predicted[1:])
    first = smoothed[0] - model.volatile_share
    score = [
        smoothed @ z_volatile / model.volatile_sd,
        smoothed @ (z_volatile**2 - 1),
        (1 - smoothed) @ z_calm / model.calm_sd,
        (1 - smoothed) @ (z_calm**2 - 1),
        left - leave * smoothed[:-1].sum() - (1 - leave) * first,
        entered - enter * (1 - smoothed[:-1]).sum() + (1 - enter) * first,
    ]
    loglik = float(np.sum(np.log(densities) + scale))
    return Regimes(loglik, predicted, smoothed, np.array(score))
