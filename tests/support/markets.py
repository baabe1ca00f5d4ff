"""Simulated market histories."""

import numpy as np

from dfa_engine.actuarial.equity_returns import ReturnModel

MARKET = ReturnModel(-0.01, 0.08, 0.012, 0.03, 0.1, 0.05)


def monthly_returns(months, model=MARKET, seed=1):
    generator = np.random.default_rng(seed)
    volatile, returns = generator.random() < model.volatile_share, []
    for _ in range(months):
        volatile = generator.random() < (1 - model.to_calm if volatile else model.to_volatile)
        calm_law = model.calm_mean, model.calm_sd
        law = (model.volatile_mean, model.volatile_sd) if volatile else calm_law
        returns.append(generator.normal(*law))
    return np.array(returns)


def month_ends(count):
    """From 31 December 1999."""
    return (np.datetime64("2000-01") + np.arange(count)).astype("datetime64[D]") - 1


def price_rows(returns):
    prices = 100 * np.exp(np.cumsum([0, *returns]))
    return list(zip(month_ends(len(prices)), prices, strict=True))


def data_file(folder, heading, rows):
    path = folder / "market.csv"
    path.write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]), "utf-8")
    return path
