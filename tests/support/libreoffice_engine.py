"""An xlwings engine over LibreOffice, with the habits of Excel that our code has to allow for.

Cells, formulas, sheets and charts are LibreOffice's. The selection, the status bar, the dialogs and
the switches for the screen, alerts and events are only recorded.
"""

import os
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from itertools import count
from pathlib import Path
from types import SimpleNamespace

from openpyxl.utils import absolute_coordinate, range_boundaries
from xlwings import base_classes

from dfa_engine.excel.addin.places import on_mac
from dfa_engine.workbook.grid import address

_COM_ERRORS = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#REF!": -2146826265}
_ERROR_NAMES = {number: name for name, number in _COM_ERRORS.items()}
_SPILL = -2146826243  # stands for any error that xlwings has no name for


def _getter(read):
    """A property as AppleScript has it."""
    return SimpleNamespace(get=read)


class Engine:
    name = "libreoffice"
    type = "desktop"

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            if isinstance(value, int) and value in _ERROR_NAMES:
                return _ERROR_NAMES[value] if err_to_str else None
            return empty_as if value == "" else value

        return [[clean(value) for value in row] for row in data]


class App(base_classes.App):
    engine = Engine()
    pid = os.getpid()
    selection = cut_copy_mode = None
    screen_updating = display_alerts = enable_events = True

    def __init__(self, call):
        self.call = call
        self.open_books = []
        self.active_book = None
        self.statuses = [False]
        self.alerts = []
        self.answers = []  # to type into input boxes; None accepts what the box offers
        self.clicks = []  # for boxes that have a Cancel button; once they run out, OK
        self._calculation = "automatic"

    @property
    def api(self):
        def answer(default):
            typed = self.answers.pop(0)
            return default if typed is None else typed

        if on_mac():
            return SimpleNamespace(input_box=lambda **box: answer(box["default"]))
        return SimpleNamespace(
            InputBox=lambda **box: answer(box["Default"]),
            DefaultFilePath=str(Path.home() / "Documents"),
        )

    @property
    def books(self):
        return Books(self)

    @property
    def status_bar(self):
        return self.statuses[-1]

    @status_bar.setter
    def status_bar(self, text):
        self.statuses.append(text)

    @property
    def calculation(self):
        return self._calculation

    @calculation.setter
    def calculation(self, mode):
        self._calculation = mode
        for book in self.open_books:
            book.call("set_automatic", mode != "manual")

    def calculate(self):
        for book in self.open_books:
            book.call("calculate")

    def run(self, macro, args):
        """The one macro of the add-in that Python calls."""
        assert macro == "dfa.xlam!DfaSaveCopy"
        name, path = args
        self.books(name).call("export", path)

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append(prompt)
        return self.clicks.pop(0) if buttons == "ok_cancel" and self.clicks else "ok"


class Books(base_classes.Books):
    app = None

    def __init__(self, app):
        self.app = app

    @property
    def active(self):
        return self.app.active_book

    def __iter__(self):
        return iter(list(self.app.open_books))

    def __len__(self):
        return len(self.app.open_books)

    def __call__(self, name):
        return {book.name: book for book in self}[name]

    def open(self, fullname, *options):
        book = Book(self.app, fullname)
        book.call("open", fullname)
        self.app.open_books.append(book)
        book.activate()
        return book


class Book(base_classes.Book):
    app = name = fullname = None

    def __init__(self, app, fullname):
        self.app, self.fullname, self.name = app, fullname, Path(fullname).name
        self.folder = str(Path(fullname).parent)  # empty if it has never been saved
        self.chart_sheets = []  # LibreOffice has none, so these are only names

    def call(self, method, *arguments):
        return self.app.call(method, self.name, *arguments)

    @property
    def api(self):
        tabs = [*self.call("sheet_names"), *self.chart_sheets]
        protected = self.call("is_protected", None)
        if on_mac():
            sheets = SimpleNamespace(name=_getter(lambda: tabs))
            return SimpleNamespace(
                protect_structure=_getter(lambda: protected),
                sheets=sheets,
                path=_getter(lambda: self.folder),
            )
        sheets = [SimpleNamespace(Name=name) for name in tabs]
        save_copy = partial(self.call, "export")
        return SimpleNamespace(
            ProtectStructure=protected, Sheets=sheets, SaveCopyAs=save_copy, Path=self.folder
        )

    @property
    def names(self):
        return Names(self)

    @property
    def sheets(self):
        return Sheets(self)

    def activate(self):
        self.app.active_book = self

    def close(self):
        self.call("close")
        self.app.open_books.remove(self)


class Names:
    """In Excel's notation."""

    def __init__(self, book):
        self._book = book

    def contains(self, name):
        return name in self._book.call("names")

    def add(self, name, refers_to):
        content = re.sub("^(TRUE|FALSE)$", r"\1()", refers_to[1:])
        self._book.call("set_name", name, content.replace("'!", "'.").replace("'", "$'", 1))

    def __call__(self, name):
        return Name(self._book, name)


class Name:
    def __init__(self, book, name):
        self._book, self._name = book, name

    @property
    def refers_to(self):
        content = self._book.call("names")[self._name]
        return "=" + content.removeprefix("$").replace(".$", "!$").removesuffix("()")

    @refers_to.setter
    def refers_to(self, formula):
        self._book.names.add(self._name, formula)


class Sheets(base_classes.Sheets):
    def __init__(self, book):
        self._book = book
        self._names = book.call("sheet_names")

    @property
    def active(self):
        return self(self._book.call("active_sheet"))

    def __iter__(self):
        return map(self, self._names)

    def __len__(self):
        return len(self._names)

    def add(self, before, after, name):
        self._book.call("add_sheet", name)
        return Sheet(self._book, name)

    def __call__(self, key):
        index = key - 1 if isinstance(key, int) else self._names.index(key)
        return Sheet(self._book, self._names[index])


class Sheet(base_classes.Sheet):
    book = None

    def __init__(self, book, name):
        self.book, self._name = book, name

    def call(self, method, *arguments):
        return self.book.call(method, self._name, *arguments)

    @property
    def api(self):
        protected = self.call("is_protected")
        if on_mac():
            return SimpleNamespace(protect_contents=_getter(lambda: protected))
        return SimpleNamespace(ProtectContents=protected)

    @property
    def name(self):
        return self._name

    @name.setter
    def name(self, name):
        if name != self._name and name.casefold() in self._taken(self.book):
            raise RuntimeError("That name is already taken.")
        self.call("rename_sheet", name)
        self._name = name

    visible = property(
        lambda self: self.call("is_visible"), lambda self, shown: self.call("set_visible", shown)
    )

    @property
    def used_range(self):
        return Range(self, self.call("used_block"))

    def range(self, first, last=None):
        if isinstance(first, str):
            areas = first.split(",")
            left, top, right, bottom = range_boundaries(areas[0])
            block = Range(self, (top or 1, left or 1, bottom or 1, right or 1))
            block.address = ",".join(map(absolute_coordinate, areas))
            return block
        if isinstance(first, Range):
            return Range(self, (*first.block[:2], *last.block[2:]))
        return Range(self, (*first, *(last or first)))

    def activate(self):
        self.call("activate")

    def delete(self):
        self.call("delete_sheet")

    def copy(self, before, after):
        taken = self._taken(after.book)
        names = (self._name if n == 1 else f"{self._name} ({n})" for n in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        self.call("copy_sheet", after.book.name, after.name, name)

    @staticmethod
    def _taken(book):
        return {name.casefold() for name in (*book.call("sheet_names"), *book.chart_sheets)}


class Range(base_classes.Range):
    sheet = row = column = shape = address = None

    def __init__(self, sheet, block):
        self.sheet, self.block = sheet, tuple(block)
        self.row, self.column = block[:2]
        self.shape = (block[2] - self.row + 1, block[3] - self.column + 1)
        corners = dict.fromkeys((address(*block[:2]), address(*block[2:])))
        self.address = absolute_coordinate(":".join(corners))

    def call(self, method, *arguments):
        return self.sheet.call(method, self.block, *arguments)

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def api(self):
        return _MacRange(self) if on_mac() else _ComRange(self)

    @property
    def raw_value(self):
        rows = self.call("read")
        if not on_mac():
            return _squeezed([[_com_value(value) for value in row] for row in rows])
        if self.options.get("err_to_str") and len(rows) > 1:
            raise TypeError("'NoneType' object is not iterable")  # as in xlwings' Mac engine
        if self.shape == (1, 1) and _is_error(rows[0][0]):
            return ""
        return _squeezed([[_com_value(v) for v in row if not _is_error(v)] for row in rows])

    @raw_value.setter
    def raw_value(self, data):
        self.call("write", data if isinstance(data, list) else [[data]])

    formula = formula2 = property(
        lambda self: self.call("formula"), lambda self, text: self.call("write", [[text]])
    )
    has_array = property(lambda self: self.call("has_array"))
    current_region = property(lambda self: Range(self.sheet, self.call("current_region")))
    number_format = property(
        lambda self: self.call("number_format"),
        lambda self, code: self.call("set_number_format", code),
    )
    column_width = property(
        lambda self: self.call("column_width"),
        lambda self, width: self.call("set_column_width", width),
    )

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def select(self):
        assert self.sheet.book.sheets.active.name == self.sheet.name
        self.sheet.book.app.selection = self

    def clear_contents(self):
        self.call("clear_contents")

    def copy(self, destination):
        sheet = destination.sheet
        self.call("copy_block", sheet.book.name, sheet.name, destination.impl.block)

    def insert(self, shift, copy_origin):
        self.call("insert", shift)

    def delete(self, shift):
        self.call("delete", shift)


class _ComRange:
    def __init__(self, cells):
        self._cells = cells

    Formula2 = property(lambda self: self._cells.formula)

    @property
    def Value2(self):
        rows = [[v[1] if isinstance(v, list) else v for v in r] for r in self._cells.call("read")]
        return rows[0][0] if self._cells.shape == (1, 1) else rows


class _MacRange:
    def __init__(self, cells):
        def shown():
            rows = cells.call("read")
            return _squeezed([[str(v[1] if _is_error(v) else v) for v in row] for row in rows])

        self.string_value = _getter(shown)


def _is_error(value):
    return isinstance(value, list) and value[0] == "error"


def _com_value(value):
    match value:
        case ["error", text]:
            return _COM_ERRORS.get(text, _SPILL)
        case ["date", days]:
            return datetime(1899, 12, 30) + timedelta(days)
        case ["currency", amount]:
            return amount if on_mac() else Decimal(f"{amount:.4f}")
    return value


def _squeezed(rows):
    if len(rows) > 1:
        return rows
    return rows[0] if len(rows[0]) > 1 else rows[0][0]
