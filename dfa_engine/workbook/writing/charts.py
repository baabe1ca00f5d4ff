"""Drawing charts as native Excel charts.

Each chart's data is written on the chart's own sheet, and all its colours are explicit, so that
the sheet can be copied into any workbook.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, cycle, pairwise
from typing import Any

from dfa_engine.arrays import significant
from dfa_engine.report.charts import (
    FAN_PERCENTILES,
    Axis,
    BarChart,
    Chart,
    ColumnChart,
    FanChart,
    Histogram,
    LineChart,
    Look,
    Waterfall,
)
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.look import Canvas

_DATA_ROW = 3
_FONT = {"size": 9, "color": "#404040"}
_STANDING_OUT = {"type": "diamond", "size": 12, "fill": {"color": look.RED}}
_BANDS = (
    ("99% of futures", look.PALE_BLUE),
    ("90%", look.MID_BLUE),
    ("50%", "#5B9BD5"),
)


class ChartDrawer:
    """Draws one sheet's charts, with their data in the columns from ``first_column`` on."""

    def __init__(self, canvas: Canvas, sheet: Any, first_column: int) -> None:
        self._canvas = canvas
        self._sheet = sheet
        self._column = first_column
        self._written: dict[tuple[object, ...], list[object]] = {}

    def draw(self, chart: Chart, row: int, x_offset: int, width: int, height: int) -> None:
        heading = self._canvas.format(font_color=look.GREY, bold=True)
        self._sheet.write_string(_DATA_ROW - 1, self._column, f"Chart data: {chart.title}", heading)
        self._written.clear()
        match chart:
            case LineChart():
                drawn = self._lines(chart)
            case FanChart():
                drawn = self._fan(chart)
            case Histogram():
                drawn = self._histogram(chart)
            case ColumnChart():
                drawn = self._columns(chart)
            case BarChart():
                drawn = self._bars(chart)
            case Waterfall():
                drawn = self._waterfall(chart)
        self._column += 1
        font = {"size": 11, "bold": True, "color": look.NAVY}
        drawn.set_title({"name": _literal(chart.title), "name_font": font})
        drawn.set_chartarea({"border": {"color": look.LIGHT_GREY}, "fill": {"color": "#FFFFFF"}})
        drawn.set_size({"width": width, "height": height})
        description = "".join(filter(str.isprintable, chart.title))  # XlsxWriter leaves it raw
        placement = {"x_offset": x_offset, "y_offset": 4, "description": description}
        self._sheet.insert_chart(row, 1, drawn, placement | {"object_position": 2})

    def _lines(self, chart: LineChart) -> Any:
        drawn = self._canvas.workbook.add_chart({"type": "scatter", "subtype": "straight"})
        colours, colour = cycle(look.SERIES_COLOURS), look.NAVY
        for curve in chart.curves:
            if curve.look in (Look.LINE, Look.POINTS):
                colour = next(colours)
            dot = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"none": True}}
            styles: dict[Look, dict[str, Any]] = {
                Look.LINE: {"line": {"color": colour, "width": 2}},
                Look.DASHED: {"line": {"color": colour, "width": 1, "dash_type": "dash"}},
                Look.FAINT: {"line": {"color": look.MID_BLUE, "width": 0.75}},
                Look.ALERT: {"line": {"color": look.RED, "width": 1.5}},
                Look.POINTS: {"line": {"none": True}, "marker": dot},
                Look.MARKED: {"line": {"none": True}, "marker": dot | _STANDING_OUT},
            }
            x = self._data(chart.x_axis.title, curve.x)
            drawn.add_series(self._series(curve.name, x, curve.y) | styles[curve.look])
        drawn.set_x_axis(_axis(chart.x_axis, [x for c in chart.curves for x in c.x], grid=False))
        drawn.set_y_axis(_axis(chart.y_axis, [y for c in chart.curves for y in c.y], grid=True))
        faint = [i for i, curve in enumerate(chart.curves) if curve.look is Look.FAINT]
        drawn.set_legend(_legend(faint) if len(chart.curves) > 1 else {"none": True})
        return drawn

    def _fan(self, chart: FanChart) -> Any:
        """Stacked areas: an unseen base, and then the gaps between the percentiles."""
        drawn = self._canvas.workbook.add_chart({"type": "area", "subtype": "stacked"})
        times = self._labels(chart.x_axis.title, chart.times, chart.label_every)
        edges = [chart.percentiles[p] for p in FAN_PERCENTILES if p != 50]
        unseen = {"fill": {"none": True}, "border": {"none": True}}
        drawn.add_series(self._series("Lower edge", times, edges[0]) | unseen)
        bands = (*_BANDS, *_BANDS[-2::-1])
        for (name, colour), (low, high) in zip(bands, pairwise(edges), strict=True):
            gap = [above - below for below, above in zip(low, high, strict=True)]
            shade = {"fill": {"color": colour}, "border": {"none": True}}
            drawn.add_series(self._series(name, times, gap) | shade)
        median = self._canvas.workbook.add_chart({"type": "line"})
        line = {"line": {"color": look.NAVY, "width": 2}}
        median.add_series(self._series("Median", times, chart.percentiles[50]) | line)
        drawn.combine(median)
        drawn.set_x_axis(
            _categories(chart.x_axis, chart.label_every) | {"position_axis": "on_tick"}
        )
        drawn.set_y_axis(_axis(chart.y_axis, [*edges[0], *edges[-1]], grid=True))
        drawn.set_legend(_legend([0, 4, 5]))
        return drawn

    def _histogram(self, chart: Histogram) -> Any:
        """A marker is a line series of one point, whose error bar drops to the axis."""
        drawn = self._canvas.workbook.add_chart({"type": "column"})
        centres = self._labels(chart.x_axis.title, chart.centres, chart.label_every)
        bars = {"fill": {"color": "#5B9BD5"}, "gap": 12}
        drawn.add_series(self._series(chart.y_axis.title, centres, chart.shares) | bars)
        if chart.markers:
            lines = self._canvas.workbook.add_chart({"type": "line"})
            top = max(chart.shares)
            for (name, bar), colour in zip(chart.markers.items(), cycle((look.ORANGE, look.RED))):
                line = {"color": colour, "width": 1.75}
                line |= {"dash_type": "dash"} if colour == look.ORANGE else {}
                drop = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0}
                heights = [top if i == bar else None for i in range(len(chart.shares))]
                style = {"line": line, "y_error_bars": drop | {"line": line}}
                lines.add_series(self._series(name, centres, heights) | style)
                top *= 0.65  # so that two markers at one bar both show
            drawn.combine(lines)
        drawn.set_x_axis(_categories(chart.x_axis, chart.label_every))
        drawn.set_y_axis(_axis(chart.y_axis, [0, *chart.shares], grid=True) | {"min": 0})
        drawn.set_legend(_legend([0]) if chart.markers else {"none": True})
        return drawn

    def _columns(self, chart: ColumnChart) -> Any:
        drawn = self._canvas.workbook.add_chart({"type": "column"})
        categories = self._data(chart.x_axis.title, chart.categories)
        for (name, values), colour in zip(chart.series.items(), cycle(look.SERIES_COLOURS)):
            bars = {"fill": {"color": colour}, "gap": 80} | _as_text(chart.categories)
            drawn.add_series(self._series(name, categories, values) | bars)
        heights = [0, *(value for values in chart.series.values() for value in values)]
        from_zero = {"min": 0} if min(heights) == 0 else {}
        drawn.set_x_axis(_categories(chart.x_axis, 1))
        drawn.set_y_axis(_axis(chart.y_axis, heights, grid=True) | from_zero)
        drawn.set_legend(_legend([]) if len(chart.series) > 1 else {"none": True})
        return drawn

    def _bars(self, chart: BarChart) -> Any:
        """Listed from the bottom up, as Excel draws them. XlsxWriter's x axis is the horizontal."""
        drawn = self._canvas.workbook.add_chart({"type": "bar"})
        categories = self._data(chart.y_axis.title, chart.categories[::-1])
        for (name, values), colour in zip(chart.series.items(), cycle(look.SERIES_COLOURS)):
            bars = {"fill": {"color": colour}, "gap": 50, "overlap": 100}
            bars |= _as_text(chart.categories[::-1])
            drawn.add_series(self._series(name, categories, values[::-1]) | bars)
        lengths = [0, *(value for values in chart.series.values() for value in values)]
        ends = {"min": 0} if min(lengths) == 0 else {"max": 0} if max(lengths) == 0 else {}
        drawn.set_x_axis(_axis(chart.x_axis, lengths, grid=True) | ends)
        drawn.set_y_axis(_categories(chart.y_axis, 1))
        drawn.set_legend(_legend([]) if len(chart.series) > 1 else {"none": True})
        return drawn

    def _waterfall(self, chart: Waterfall) -> Any:
        """Stacked bars on an unseen base. Excel stacks each side of zero apart, so a bar that
        crosses zero has two parts."""
        levels = list(accumulate([chart.start[1], *chart.steps.values()]))
        bars = [
            (chart.start[0], 0.0, levels[0], "Total"),
            *(
                (name, before, after, "Rise" if after > before else "Fall")
                for name, (before, after) in zip(chart.steps, pairwise(levels), strict=True)
            ),
            (chart.end, 0.0, levels[-1], "Total"),
        ][::-1]
        names = [
            f"{name}: {'+' * (kind == 'Rise')}{'−' * (b < a)}{significant(abs(b - a), 3):,.10g}"
            for name, a, b, kind in bars
        ]
        drawn = self._canvas.workbook.add_chart({"type": "bar", "subtype": "stacked"})
        categories = self._data(chart.y_axis.title, names)

        def add(name: str, lengths: list[float], fill: dict[str, Any]) -> None:
            style = {"fill": fill, "border": {"none": True}, "gap": 40} | _as_text(names)
            drawn.add_series(self._series(name, categories, lengths) | style)

        add("Base", [sorted([a, b, 0])[1] for _, a, b, _ in bars], {"none": True})
        for kind, colour in (("Total", look.NAVY), ("Rise", look.ORANGE), ("Fall", "#5B9BD5")):
            for name, side, sign in ((kind, max, 1), (f"{kind} below zero", min, -1)):
                parts = [sign * abs(side(b, 0) - side(a, 0)) * (k == kind) for _, a, b, k in bars]
                if any(parts):
                    add(name, parts, {"color": colour})
        from_zero = {"min": 0} if min(levels) >= 0 else {}
        drawn.set_x_axis(_axis(chart.x_axis, [0, *levels], grid=True) | from_zero)
        drawn.set_y_axis(_categories(chart.y_axis, 1))
        drawn.set_legend({"none": True})
        return drawn

    def _series(self, name: str, x: list[object], y: Sequence[float | None]) -> dict[str, Any]:
        values = self._write(name, y)
        return {"name": [self._sheet.name, _DATA_ROW, values[2]], "categories": x, "values": values}

    def _data(self, name: str, values: Sequence[float | str]) -> list[object]:
        """A column of x values, written once however many series share it."""
        key = tuple(values)
        if key not in self._written:
            self._written[key] = self._write(name, values)
        return self._written[key]

    def _labels(self, name: str, values: Sequence[float], every: int) -> list[object]:
        """Labels for only some points, as LibreOffice ignores an axis' own label interval."""
        self._write(name, values)
        sparse = [None if i % every else f"{value:,.10g}" for i, value in enumerate(values)]
        return self._write("Label", sparse)

    def _write(self, name: str, values: Sequence[float | str | None]) -> list[object]:
        column, quiet = self._column, self._canvas.format(font_color=look.GREY, font_size=9)
        self._sheet.set_column_pixels(
            column, column, round(max(look.text_width(name, 0.85), 80)) + 8
        )
        self._sheet.write_column(_DATA_ROW, column, [name, *values], quiet)
        self._column += 1
        return [self._sheet.name, _DATA_ROW + 1, column, _DATA_ROW + len(values), column]


def _literal(text: str) -> str:
    """XlsxWriter takes a title such as Sheet!A1 for a reference; a zero-width space stops it."""
    return text.replace("!", "!\u200b")


def _as_text(categories: Sequence[str]) -> dict[str, Any]:
    """XlsxWriter takes names such as 007 for numbers, unless a chart's copy of them has a space."""
    return {"categories_data": [f"{name} " for name in categories]}


def _labelled(axis: Axis) -> dict[str, Any]:
    return {
        "name": _literal(axis.title),
        "name_font": _FONT | {"bold": False},
        "num_font": _FONT,
        "label_position": "low",
        "line": {"color": "#A6A6A6"},
    }


def _axis(axis: Axis, values: Sequence[float], grid: bool) -> dict[str, Any]:
    low, high = axis.limits or (min(values), max(values))
    span = ((high - low) or abs(high) or 1) * (100 if axis.is_percent else 1)
    decimals = max(0, math.ceil(math.log10(10 / span)))
    digits = "#,##0" + ("." + "0" * min(decimals, 6) if decimals else "")
    options = _labelled(axis) | {
        "num_format": digits + ("%" if axis.is_percent else ""),
        "major_gridlines": {"visible": grid, "line": {"color": "#E7E7E7", "width": 0.5}},
    }
    if not grid:
        options["crossing"] = "min"  # keeps the other axis at the edge of the plot
    return options | ({"min": low, "max": high} if axis.limits else {})


def _categories(axis: Axis, label_every: int) -> dict[str, Any]:
    spacing = {"interval_unit": label_every, "interval_tick": label_every}
    return _labelled(axis) | spacing | {"major_tick_mark": "none"}


def _legend(hidden: list[int]) -> dict[str, Any]:
    return {"position": "bottom", "font": _FONT, "delete_series": hidden}
