"""Which functions the open workbook calls, found without the cost of saving a copy of it."""

import re

import xlwings as xw

from dfa_engine.workbook.calls import calls_in, without_texts

_SHEET_NAME = re.compile(r"'(?:[^']|'')*'!|\[[^\]]*\]")
# A word that is no function, sheet, cell or column may be a defined name.
_NAME = re.compile(r"(?<![\w.$:#])(?![A-Z]{1,3}\$?\d+\b)[^\W\d][\w.]*(?![\w.$:!(])")


def called_functions(book: xw.Book) -> set[str]:
    """In its cells, and in the defined names that those use."""
    calls: set[str] = set()
    asked: set[str] = set()
    for sheet in book.sheets:
        found = sheet.used_range.formula
        rows = [[found]] if isinstance(found, str) else found or ()
        formulas = list({t for row in rows for t in row if isinstance(t, str) and t[:1] == "="})
        prefixes = ("", "'{}'!".format(sheet.name.replace("'", "''")))
        for formula in formulas:
            calls |= calls_in(formula)
            words = _NAME.findall(_SHEET_NAME.sub("", without_texts(formula)))
            for name in {prefix + word for word in words for prefix in prefixes} - asked:
                asked.add(name)
                if name in book.names:
                    formulas.append(book.names[name].refers_to or "")
    return calls
