"""The data beside the best fits."""

import math
from itertools import pairwise

import numpy as np

from dfa_engine.arrays import Floats, significant
from dfa_engine.fits.distribution.candidates import Kind
from dfa_engine.fits.distribution.ranking import Ranking
from dfa_engine.report.charts import Axis, Chart, ColumnChart, Curve, LineChart, Look
from dfa_engine.report.document import Charts
from dfa_engine.report.language import MoneyScale
from dfa_engine.text import number

_BARS = 10
_POINTS = 150
_DRAWN = 3


def fit_charts(ranking: Ranking, name: str) -> list[Charts]:
    best = ranking.fits[:_DRAWN]
    charts: list[Chart] = [_histogram(ranking, name)]
    charts += [_quantiles(ranking, name, place) for place in range(len(best))]
    return [Charts(charts[first : first + 2]) for first in range(0, len(charts), 2)]


def _histogram(ranking: Ranking, name: str) -> ColumnChart:
    data = ranking.data
    if ranking.kind is Kind.COUNTS:
        tops, labels = _count_classes(data)
        title = name
    else:
        scale = MoneyScale(None, float(np.median(data)))
        tops = _class_tops(data, widening=ranking.kind is Kind.SIZES)
        words = [number(top / scale.divisor) for top in tops]
        labels = [f"≤ {word}" for word in words] + [f"> {words[-1]}"]
        title = f"{scale.axis_title(name)}, by the top of each class"
    below = {"Data": np.searchsorted(data, tops, side="right") / len(data)}
    below |= {fit.law.family.title: fit.law.cdf(tops) for fit in ranking.fits[:_DRAWN]}
    return ColumnChart(
        "Histogram of the data and the best fits",
        Axis(title),
        Axis("Share of values", is_percent=True),
        labels,
        {series: np.diff([0, *shares, 1]).tolist() for series, shares in below.items()},
    )


def _count_classes(data: Floats) -> tuple[Floats, list[str]]:
    low, high = int(data[0]), max(int(np.quantile(data, 0.999)), int(data[0]) + 1)
    width = math.ceil((high - low + 1) / _BARS)
    tops = list(range(low + width - 1, high, width))
    inner = [f"{b:,}" if width == 1 else f"{a + 1:,}–{b:,}" for a, b in pairwise(tops)]
    labels = [f"≤ {tops[0]:,}" if tops[0] else "0", *inner, f"≥ {tops[-1] + 1:,}"]
    return np.array(tops, dtype=float), labels


def _class_tops(data: Floats, widening: bool) -> Floats:
    """Round numbers. Classes of sizes widen by a steady factor, so that a long tail shows."""
    low, high = np.quantile(data, [0.005, 0.995])
    low, high = (low, high) if low < high else (data[0], data[-1])
    tops = (np.geomspace if widening else np.linspace)(low, high, _BARS + 1)[1:-1]
    digits = max(2, 1 + math.ceil(math.log10(2 * float(np.max(tops[1:] / np.diff(tops))))))
    return np.unique([significant(top, digits) for top in tops])


def _quantiles(ranking: Ranking, name: str, place: int) -> LineChart:
    """Of many values, it draws the largest and an even choice of the rest."""
    law, n = ranking.fits[place].law, len(ranking.data)
    even = np.linspace(0, n - 1, _POINTS).astype(int)
    ranks = np.union1d(even, n - np.geomspace(1, n, _POINTS).astype(int))
    scale = MoneyScale(None, float(ranking.data[-1]) / 10)
    fitted = law.quantile((ranks + 0.5) / n) / scale.divisor
    observed = ranking.data[ranks] / scale.divisor
    ends = [float(fitted[0]), float(fitted[-1])]
    return LineChart(
        f"Q-Q chart: {law.family.title}",
        Axis(scale.axis_title("Fitted quantile")),
        Axis(scale.axis_title(name)),
        [
            Curve("Data", fitted.tolist(), observed.tolist(), Look.POINTS),
            Curve("A perfect fit", ends, ends, Look.ALERT),
        ],
    )
