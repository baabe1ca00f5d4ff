"""The kinds of chart that a report can hold, and those of a simulated distribution."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal, TypeAlias

import numpy as np

from dfa_engine.arrays import Floats, Integers, significant
from dfa_engine.simulation.description import Description


@dataclass(frozen=True)
class Axis:
    title: str
    is_percent: bool = False
    limits: tuple[float, float] | None = None

    def fitted(self, curves: Sequence["Curve"], side: Literal["x", "y"]) -> "Axis":
        """With round limits that just enclose the curves, and need not include zero."""
        values = [value for curve in curves for value in getattr(curve, side)]
        low, high = min(values), max(values)
        if high - low <= 1e-9 * abs(high):
            return self
        step = round_step((high - low) / 5)
        return replace(
            self, limits=(math.floor(low / step - 0.1) * step, math.ceil(high / step + 0.1) * step)
        )


def round_step(at_least: float) -> float:
    power = 10.0 ** math.floor(math.log10(at_least))
    return next(m * power for m in (1, 2, 2.5, 5, 10, 20) if m * power >= at_least)


class Look(Enum):
    LINE = auto()  # each takes the next colour
    DASHED = auto()
    FAINT = auto()  # one of many, and left out of the legend
    ALERT = auto()
    POINTS = auto()
    MARKED = auto()  # a point that stands out


@dataclass(frozen=True)
class Curve:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    look: Look = Look.LINE


@dataclass(frozen=True)
class _Titled:
    title: str
    x_axis: Axis
    y_axis: Axis


@dataclass(frozen=True)
class LineChart(_Titled):
    curves: Sequence[Curve]


@dataclass(frozen=True)
class FanChart(_Titled):
    """Percentiles at evenly spaced times, of which every ``label_every``-th is labelled."""

    times: Sequence[float]
    percentiles: dict[float, Sequence[float]]
    label_every: int = 1


FAN_PERCENTILES = (0.5, 5.0, 25.0, 50.0, 75.0, 95.0, 99.5)


@dataclass(frozen=True)
class Histogram(_Titled):
    """Bars at evenly spaced ``centres``. Each marker is a named vertical line at one bar."""

    centres: Sequence[float]
    shares: Sequence[float]
    markers: dict[str, int]
    label_every: int = 1


@dataclass(frozen=True)
class ColumnChart(_Titled):
    categories: Sequence[str]
    series: dict[str, Sequence[float]]


@dataclass(frozen=True)
class BarChart(_Titled):
    """Horizontal bars, from the top down. Several series share each row, as in a tornado."""

    categories: Sequence[str]
    series: dict[str, Sequence[float]]


@dataclass(frozen=True)
class Waterfall(_Titled):
    """From the top down: one total, the ``steps`` that follow it, and the total that they reach."""

    start: tuple[str, float]
    steps: dict[str, float]
    end: str


Chart: TypeAlias = LineChart | FanChart | Histogram | ColumnChart | BarChart | Waterfall


_BARS = 70
_CUMULATIVE = np.concatenate([[0.001, 0.0025, 0.005], np.arange(1, 100) / 100, [0.995, 0.999]])


def histogram(title: str, x_title: str, values: Floats, markers: Mapping[str, float]) -> Histogram:
    """Bars centred on round numbers. The two end bars take in all that lies beyond them."""
    ends = [*np.quantile(values, [0.0005, 0.9995]), *markers.values()]
    low, high = min(ends), max(ends)
    width = round_step(max(high - low, 1e-6 * abs(high)) / _BARS or 1.0)
    first = math.floor((low / width - 1) / 4) * 4
    count = math.ceil(high / width) + 2 - first

    def bar(amounts: Floats) -> Integers:
        return np.asarray(np.clip(np.rint(amounts / width) - first, 0, count - 1), dtype=np.intp)

    shares = np.bincount(bar(values), minlength=count) / len(values)
    return Histogram(
        title,
        Axis(x_title),
        Axis("Share of iterations", is_percent=True),
        centres=[significant((first + i) * width, 12) for i in range(count)],
        shares=shares.tolist(),
        markers={name: int(bar(np.array(at))) for name, at in markers.items()},
        label_every=4,
    )


def cumulative_chart(title: str, x_title: str, samples: Mapping[str, Floats]) -> LineChart:
    curves = [
        Curve(name, np.quantile(values, _CUMULATIVE).tolist(), _CUMULATIVE.tolist())
        for name, values in samples.items()
    ]
    return LineChart(title, Axis(x_title), Axis("Chance of less", True, (0, 1)), curves)


def fan_chart(
    title: str, y_axis: Axis, times: Sequence[float], series: Sequence[Description], divisor: float
) -> FanChart:
    """``times`` are in years, and evenly spaced."""
    per_year = max(round(1 / (times[1] - times[0])), 1)
    span = times[-1] - times[0]
    every = per_year * math.ceil(span / 12) if span > 1 else max(per_year // 4, 1)
    percentiles: dict[float, Sequence[float]] = {
        p: [d.percentiles[p].value / divisor for d in series] for p in FAN_PERCENTILES
    }
    return FanChart(title, Axis("Years from the start"), y_axis, times, percentiles, every)
