"""The house style: colours, cell formats, text measurement and print set-up."""

import io
from datetime import datetime
from functools import lru_cache
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_pixel_width

from dfa_engine.report.document import Style
from dfa_engine.version import PRODUCT

NAVY = "#1F3864"
BLUE = "#2E75B6"
MID_BLUE = "#9DC3E6"
PALE_BLUE = "#DEEBF7"
RED = "#C00000"
ORANGE = "#C55A11"
GREY = "#666666"
LIGHT_GREY = "#D9D9D9"
SERIES_COLOURS = (NAVY, ORANGE, "#548235", "#7030A0", BLUE, "#BF9000", "#00827F", "#A6325F")

TITLE = {"bold": True, "font_size": 16, "font_color": NAVY}
SUBTITLE = {"font_color": GREY}
HEADING = {"bold": True, "font_size": 12, "font_color": NAVY, "valign": "bottom"}
HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True}
SUBHEADER = {"bold": True, "font_color": NAVY, "bg_color": PALE_BLUE}
RULED = {"bottom": 1, "bottom_color": LIGHT_GREY}
PROSE = {"text_wrap": True, "valign": "top"}
INPUT = {"font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": "#BFBFBF"}
UNUSED = {"font_color": "#A6A6A6", "bg_color": "#F2F2F2"}
DOUBTFUL = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}

MARGIN_WIDTH = 14
ROW_HEIGHT = 20
TITLE_HEIGHT = 34
_TALLEST_ROW = 540

_NUMBER_FORMATS = {
    Style.PERCENT: "0.00%",
    Style.FINE_PERCENT: "0.000%",
    Style.NUMBER: "#,##0.000",
    Style.WHOLE: "#,##0",
    Style.CODE: "0",
    Style.EXACT: "General",
    Style.EXACT_PERCENT: "0.0####%",
    Style.SCIENTIFIC: "0.0##E+00",
}


THOUSANDS = "#,##0"  # for an exact number of 1,000 or more


def number_format(style: Style, money_decimals: int = 0) -> str:
    if style is Style.MONEY and money_decimals < 0:
        return "#,##0,"
    if style is Style.MONEY:
        return "#,##0" + ("." + "0" * money_decimals if money_decimals else "")
    return _NUMBER_FORMATS[style]


class Canvas:
    """A new XlsxWriter workbook, with each distinct cell format made once.

    The same content always gives the same bytes. Text is never taken for a formula or link.
    """

    def __init__(self, title: str) -> None:
        self._file = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = book = xlsxwriter.Workbook(self._file, options)
        book.set_properties({"title": title, "author": PRODUCT, "created": datetime(2026, 1, 1)})
        book.set_size(2400, 1500)
        book.set_tab_ratio(85)
        self._formats: dict[frozenset[tuple[str, object]], Any] = {}

    def format(self, *parts: dict[str, Any], **more: Any) -> Any:
        properties = {"valign": "vcenter"} | {
            k: v for part in (*parts, more) for k, v in part.items()
        }
        key = frozenset(properties.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(properties)
        return self._formats[key]

    def sheet(self, name: str, title: str, subtitle: str, tab_colour: str) -> Any:
        """A sheet with its title in B1 and B2, set up to print one landscape page wide."""
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_tab_color(tab_colour)
        sheet.set_column_pixels(0, 0, MARGIN_WIDTH)
        sheet.set_row_pixels(0, TITLE_HEIGHT)
        sheet.write_string(0, 1, title, self.format(TITLE))
        sheet.write_string(1, 1, subtitle, self.format(SUBTITLE))
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.set_margins(left=0.5, right=0.5, top=0.5, bottom=0.65)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L&8{PRODUCT}&C&8&A&R&8Page &P of &N", {"margin": 0.3})
        return sheet

    def finish(self) -> bytes:
        self.workbook.close()
        return self._file.getvalue()


@lru_cache(maxsize=4096)
def text_width(text: str, scale: float = 1.0) -> float:
    """In pixels, with some slack for fonts and screens other than the expected ones."""
    wide = sum(ord(character) >= 0x2E80 for character in text)  # East Asian scripts
    return float(xl_pixel_width(text) + 8 * wide) * scale * 1.02


def text_height(text: str, width: float, scale: float = 1.0) -> int:
    """The row height, in pixels, that wrapped text needs."""
    room, lines, used = width - 10, 1, 0.0
    for word in text.split():
        length = text_width(word + " ", scale)
        if used and used + length > room:
            lines, used = lines + 1, 0.0
        lines += int(length // (room + 4))
        used += length % (room + 4)
    return min(lines * round(ROW_HEIGHT * min(scale, 1.0)), _TALLEST_ROW)
