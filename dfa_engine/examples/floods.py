"""Six floods in Spain: the percent of each loss still unreported, by week from week 0."""

from itertools import zip_longest

from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.assumption_sheet import INPUT_TAB

SOURCE = (
    "Source: Consorcio de Compensación de Seguros, as published by M. J. Pérez-Fructuoso (table 1)."
)

FLOODS: dict[str, tuple[float, ...]] = {
    "Alcira": (
        100, 84.94, 53.65, 34.96, 24.05, 18.86, 13.36, 10.53, 8.04, 6.94, 5.23, 4.08,
        3.71, 3.56, 2.6, 1.75, 1.3, 0.77, 0.29, 0,
    ),
    "San Sebastián": (
        100, 88.08, 36.04, 23.67, 16.68, 12.29, 9.94, 8.72, 7.76, 6.8, 5.78, 5.18,
        4.33, 3.45, 2.69, 1.81, 1.59, 1.39, 1.16, 0.96, 0.76, 0.45, 0.28, 0.2,
        0.17, 0.11, 0.06, 0,
    ),
    "Barcelona": (
        100, 90.68, 68.38, 50.68, 41.42, 31.58, 25.43, 19.56, 16.68, 13.28, 10.54, 8.15,
        6.8, 6.13, 3.41, 3.41, 2.61, 1.81, 1.26, 0.56, 0,
    ),
    "Zaragoza": (
        100, 60.11, 56.91, 38.3, 29.79, 23.4, 19.15, 18.09, 15.43, 15.43, 10.64, 6.91,
        3.72, 3.72, 2.66, 2.66, 1.6, 1.6, 1.6, 0,
    ),
    "Valencia": (
        100, 97.54, 80.18, 60.15, 43.16, 31.96, 27.55, 19.54, 15.29, 14.76, 14.7, 11.06,
        8.46, 6.98, 6.21, 5.17, 4.22, 3.5, 2.72, 2.26, 1.88, 1.69, 1.61, 0.9,
        0.54, 0.36, 0.19, 0,
    ),
    "Murcia": (
        100, 88.46, 75.55, 48.7, 31.13, 21.41, 15.78, 11.27, 8.71, 8.24, 6.57, 5.36,
        4, 3.38, 2.6, 2.8, 2.29, 2.25, 2.14, 1.67, 1.28, 1.09, 0.93, 0.66,
        0.66, 0.62, 0.16, 0,
    ),
}  # fmt: skip


_TITLE = "Six floods in Spain: percent of the loss still unreported"
_USE = "To fit the reporting models, give this workbook to the command dfa fit reporting."
_HEADER_ROW = 4


def render_floods() -> bytes:
    canvas = look.Canvas(_TITLE)
    sheet = canvas.sheet("Floods", _TITLE, SOURCE, INPUT_TAB)
    sheet.write_string(2, 1, _USE, canvas.format(look.SUBTITLE))
    sheet.set_column_pixels(1, 1 + len(FLOODS), 110)
    sheet.write_row(_HEADER_ROW, 1, ["Week", *FLOODS], canvas.format(look.HEADER, align="right"))
    for week, percents in enumerate(zip_longest(*FLOODS.values())):
        row = _HEADER_ROW + 1 + week
        sheet.write_number(row, 1, week, canvas.format(look.RULED))
        sheet.write_row(row, 2, percents, canvas.format(look.INPUT, num_format="0.00"))
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.fit_to_pages(1, 1)
    return canvas.finish()
