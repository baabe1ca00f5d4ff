"""Drawing a report as sheets of values and native charts."""

from collections.abc import Mapping
from typing import Any

from dfa_engine.report.charts import BarChart
from dfa_engine.report.document import (
    Cell,
    Charts,
    Number,
    Page,
    Paragraph,
    Report,
    Row,
    Section,
    Style,
    Table,
)
from dfa_engine.workbook.layout import stamp
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.charts import ChartDrawer
from dfa_engine.workbook.writing.look import ROW_HEIGHT, Canvas, text_height, text_width

FIRST_ROW = 3  # counted from zero, below the title and subtitle

_PAGE_WIDTH = 1180
_PAGE_SHAPE = 0.645  # printable height over width on A4, less a little for other renderers
_MOST_SHRINKING = 1.2  # a sheet this little too long is shrunk to print on one page
_CHART_ROWS = 16
_GAP = 10
_BOLD = 1.07
_SMALL = 0.85


def render(report: Report, names: Mapping[str, str] | None = None) -> bytes:
    """The report as an .xlsx file. ``names`` gives other sheet names for some of its pages."""
    canvas = Canvas(report.pages[0].title)
    for page in report.pages:
        _PageWriter(canvas, report, page, (names or {}).get(page.name, page.name)).write()
    return canvas.finish()


class _PageWriter:
    """Lays a page's blocks down a grid of one label column and several equal columns."""

    def __init__(self, canvas: Canvas, report: Report, page: Page, name: str) -> None:
        self._canvas = canvas
        self._page = page
        self._decimals = max(report.money_decimals, 0) if page.is_lookup else report.money_decimals
        subtitle = report.subtitle + ("  ·  Tables are in thousands" if self._decimals < 0 else "")
        self._sheet = canvas.sheet(name, page.title, subtitle, look.NAVY)
        self._sheet.write_string(0, 0, stamp(name), canvas.format(num_format=";;;"))
        self._widths = self._column_widths([b for b in page.blocks if isinstance(b, Table)])
        self._width = sum(self._widths)
        self._page_height = (self._width + look.MARGIN_WIDTH) * _PAGE_SHAPE
        self._drawer = ChartDrawer(canvas, self._sheet, len(self._widths) + 3)
        self._breaks: list[int] = []
        self._row = FIRST_ROW - 1
        self._height = self._used = look.TITLE_HEIGHT + ROW_HEIGHT
        self._advance(_GAP)

    def write(self) -> None:
        sheet = self._sheet
        for column, width in enumerate(self._widths, 1):
            sheet.set_column_pixels(column, column, width)
        for block in self._page.blocks:
            match block:
                case Section():
                    self._section(block)
                case Paragraph():
                    colour = {"font_color": look.RED} if block.is_warning else {}
                    self._prose(block.text, 1.0, colour)
                case Table():
                    self._table(block)
                case Charts():
                    self._charts(block)
        for row, text in enumerate(self._page.unseen, 1):
            sheet.write_string(row, 0, text, self._canvas.format(num_format=";;;"))
        if self._page.is_lookup:
            spare = len(self._widths) + 1
            sheet.set_column_pixels(spare, spare + 40, self._widths[-1])
        else:
            sheet.print_area(0, 0, self._row - 1, len(self._widths))
            if self._height < _MOST_SHRINKING * self._page_height:
                sheet.fit_to_pages(1, 1)
            else:
                sheet.set_h_pagebreaks(self._breaks)

    def _column_widths(self, tables: list[Table]) -> list[int]:
        count = max([7, *(sum(self._spans(table)) - 1 for table in tables)])
        rows = [row for table in tables for row in table.rows if len(row.cells) > 1]
        labels = [text_width(str(row.cells[0]), _BOLD) for row in rows]
        numbers = [self._number_width(c) for r in rows for c in r.cells if isinstance(c, Number)]
        label = min(max([110, *labels]) + 16, 380)
        other = max([84, *numbers, (_PAGE_WIDTH - label) / count])
        return [round(label), *[round(other)] * count]

    def _number_width(self, number: Number) -> float:
        if number.style is Style.MONEY:
            shown = (number.value or 0) / (1000 if self._decimals < 0 else 1)
            return text_width(f"± {shown:,.{max(self._decimals, 0)}f}", _BOLD) + 8
        if number.style is Style.SCIENTIFIC:
            return text_width("± 8.888E+88", _BOLD) + 8
        scale = 100 if number.style in (Style.PERCENT, Style.EXACT_PERCENT) else 1
        return text_width(f"{(number.value or 0) * scale:,.3f}%", _BOLD) + 8

    @staticmethod
    def _spans(table: Table) -> tuple[int, ...]:
        return table.spans or (1,) * len(table.headers)

    def _advance(self, height: int, row_format: Any = None) -> None:
        self._sheet.set_row_pixels(self._row, height, row_format)
        self._row += 1
        self._used += height
        self._height += height

    def _make_room(self, height: float) -> bool:
        """Start a new printed page if ``height`` does not fit on this one."""
        at_top = self._row == FIRST_ROW or self._breaks[-1:] == [self._row]
        if self._page.is_lookup or at_top or self._used + height <= self._page_height:
            return False
        self._breaks.append(self._row)
        self._used = 0
        return True

    def _section(self, section: Section) -> None:
        self._make_room(self._page_height)
        self._put(
            1, len(self._widths), section.title, self._canvas.format(look.SUBHEADER, font_size=13)
        )
        self._advance(28)

    def _prose(self, text: str, scale: float, style: dict[str, Any]) -> None:
        height = text_height(text, self._width, scale) + 2
        self._make_room(height)
        self._put(1, len(self._widths), text, self._canvas.format(look.PROSE, style))
        self._advance(height)

    def _charts(self, block: Charts) -> None:
        has_bars = any(isinstance(chart, BarChart) for chart in block.charts)
        rows = _CHART_ROWS + 4 * (block.is_large or has_bars)
        height = rows * ROW_HEIGHT
        self._make_room(height)
        width = round(self._width * 0.75) if block.is_large else (self._width - _GAP) // 2
        for position, chart in enumerate(block.charts):
            self._drawer.draw(chart, self._row, position * (width + _GAP), width - 2, height - 8)
        for _ in range(rows):
            self._advance(ROW_HEIGHT)

    def _table(self, table: Table) -> None:
        heights = [self._row_height(table, row) for row in table.rows]
        head = self._row_height(table, Row(table.headers, strong=True)) + (30 if table.title else 0)
        whole = (
            head
            + sum(heights)
            + (text_height(table.note, self._width, _SMALL) + 2) * bool(table.note)
        )
        self._make_room(whole if whole < 0.6 * self._page_height else head + sum(heights[:4]))
        if table.title:
            self._put(1, 1, table.title, self._canvas.format(look.HEADING))
            self._advance(30)
        elif self._row > FIRST_ROW:
            self._advance(_GAP // 2)
        if self._page.is_lookup:
            self._sheet.freeze_panes(self._row + 1, 2)
            self._sheet.repeat_rows(self._row)
        self._header(table)
        for row, height in zip(table.rows, heights, strict=True):
            if self._make_room(height):
                self._header(table)
            self._body_row(table, row, height)
        if table.note:
            self._prose(table.note, _SMALL, {"font_size": 9, "font_color": look.GREY})

    def _places(self, table: Table) -> list[tuple[int, int]]:
        """The first column and the span of each of a table's columns."""
        spans = self._spans(table)
        return [(1 + sum(spans[:position]), span) for position, span in enumerate(spans)]

    def _row_height(self, table: Table, row: Row) -> int:
        if len(row.cells) == 1:
            return ROW_HEIGHT
        heights = [
            text_height(cell, sum(self._widths[column - 1 :][:span]), _BOLD if row.strong else 1.0)
            for cell, (column, span) in zip(row.cells, self._places(table), strict=False)
            if isinstance(cell, str)
        ]
        return max([ROW_HEIGHT, *heights])

    def _header(self, table: Table) -> None:
        for text, (column, span) in zip(table.headers, self._places(table), strict=True):
            style = look.HEADER | self._alignment(table, column)
            self._put(column, span, text, self._canvas.format(style))
        later = None
        if self._page.is_lookup:  # columns that are added later get the same look
            later = self._canvas.format(align="right", text_wrap=True)
            style = self._canvas.workbook.add_format(look.HEADER | {"text_wrap": False})
            edge = len(table.headers) + 1
            rule = {"type": "no_blanks", "format": style}
            self._sheet.conditional_format(self._row, edge, self._row, edge + 200, rule)
        height = self._row_height(table, Row(table.headers, strong=True))
        self._advance(max(height, 2 * ROW_HEIGHT * self._page.is_lookup) + 2, later)

    def _body_row(self, table: Table, row: Row, height: int) -> None:
        is_heading = row.strong and len(row.cells) == 1
        cells = [*row.cells, *[None] * (len(table.headers) - len(row.cells))]
        for cell, (column, span) in zip(cells, self._places(table), strict=True):
            style = self._cell_style(cell, row.strong) | self._alignment(table, column)
            style = look.SUBHEADER if is_heading else style
            self._put(column, span, cell, self._canvas.format(style))
        numbers = [cell for cell in cells if isinstance(cell, Number)]
        later = None
        if self._page.is_lookup and numbers:
            later = self._canvas.format(
                num_format=look.number_format(numbers[0].style, self._decimals)
            )
        self._advance(height, later)

    def _alignment(self, table: Table, column: int) -> dict[str, Any]:
        if table.ends_in_prose and column == self._places(table)[-1][0]:
            return {"align": "left", "indent": 2}
        return {"align": "left" if column == 1 else "right"}

    def _cell_style(self, cell: Cell, strong: bool) -> dict[str, Any]:
        style = look.RULED | {"bold": strong}
        if not isinstance(cell, Number):
            return style | {"text_wrap": True}
        digits = look.number_format(cell.style, self._decimals)
        if cell.style is Style.PERCENT and 0 < abs(cell.value or 0) < 0.0005:
            tiny = abs(cell.value or 0) < 0.00005  # a small chance must not look like none
            digits = "0.0000%" if tiny else "0.000%"
        if cell.style is Style.EXACT and abs(cell.value or 0) >= 1000:
            digits = look.THOUSANDS
        if cell.is_margin:
            return style | {"num_format": f'"± "{digits}', "font_color": look.GREY, "bold": False}
        return style | {"num_format": digits}

    def _put(self, column: int, span: int, cell: Cell, cell_format: Any) -> None:
        if span > 1:
            self._sheet.merge_range(
                self._row, column, self._row, column + span - 1, "", cell_format
            )
        value = cell.value if isinstance(cell, Number) else cell
        if value is None or value == "":
            self._sheet.write_blank(self._row, column, None, cell_format)
        elif isinstance(value, str):
            self._sheet.write_string(self._row, column, value, cell_format)
        else:
            self._sheet.write_number(self._row, column, value, cell_format)
