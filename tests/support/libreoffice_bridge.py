"""Drives a headless LibreOffice: a call in JSON on each line of input, a reply on each of output.

This is a script for whichever Python can import ``uno``, which need not be that of the tests.
Books are named by a key, sheets by name, and blocks as (top, left, bottom, right) from 1.
"""

import json
import subprocess
import sys
import time
import uuid
from itertools import chain
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale
from com.sun.star.table import CellAddress
from com.sun.star.util import NumberFormat

FORMULA_ERRORS = 4
VALUES_AND_FORMULAS = 23
ENGLISH = Locale("en", "US", "")


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def block_of(cells):
    at = cells.RangeAddress
    return [n + 1 for n in (at.StartRow, at.StartColumn, at.EndRow, at.EndColumn)]


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
        else:
            return context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
    raise TimeoutError("LibreOffice did not start")


class Office:
    def __init__(self, desktop):
        self._desktop = desktop
        self._books = {}
        self._kinds = {}  # of number formats, since each question to LibreOffice is slow

    def _sheet(self, book, sheet):
        return self._books[book].Sheets.getByName(sheet)

    def _block(self, book, sheet, block):
        top, left, bottom, right = (n - 1 for n in block)
        return self._sheet(book, sheet).getCellRangeByPosition(left, top, right, bottom)

    def open(self, book, path):
        url = Path(path).as_uri()
        self._books[book] = self._desktop.loadComponentFromURL(
            url, "_blank", 0, options(Hidden=True)
        )

    def close(self, book):
        self._books.pop(book).close(True)
        self._kinds.clear()

    def export(self, book, path):
        kind = "calc_pdf_Export" if path.endswith(".pdf") else "Calc MS Excel 2007 XML"
        self._books[book].storeToURL(Path(path).as_uri(), options(FilterName=kind))

    def state(self, book):
        """Where the workbook is saved, and whether it has changed since."""
        return self._books[book].URL, self._books[book].isModified()

    def set_automatic(self, book, automatic):
        self._books[book].enableAutomaticCalculation(automatic)

    def calculate(self, book):
        self._books[book].calculateAll()

    def protect(self, book, sheet):
        (self._sheet(book, sheet) if sheet else self._books[book]).protect("")

    def is_protected(self, book, sheet):
        return (self._sheet(book, sheet) if sheet else self._books[book]).isProtected()

    def sheet_names(self, book):
        return self._books[book].Sheets.ElementNames

    def add_sheet(self, book, sheet):
        sheets = self._books[book].Sheets
        sheets.insertNewByName(sheet, sheets.Count)

    def is_visible(self, book, sheet):
        return self._sheet(book, sheet).IsVisible

    def set_visible(self, book, sheet, visible):
        self._sheet(book, sheet).IsVisible = visible

    def names(self, book):
        names = self._books[book].NamedRanges
        return {name: names.getByName(name).Content for name in names.ElementNames}

    def set_name(self, book, name, content):
        names = self._books[book].NamedRanges
        if names.hasByName(name):
            names.removeByName(name)
        names.addNewByName(name, content, CellAddress(), 0)

    def copy_sheet(self, book, sheet, target, after, name):
        """LibreOffice ties a copied chart to a sheet by name, so the source has the new name."""
        source, sheets = self._sheet(book, sheet), self._books[target].Sheets
        # LibreOffice can crash if the import moves the sheet that is on view.
        view = self._books[target].CurrentController
        shown = view.ActiveSheet
        view.setActiveSheet(sheets.getByIndex(0))
        source.Name = name
        sheets.importSheet(self._books[book], name, sheets.ElementNames.index(after) + 1)
        source.Name = sheet
        view.setActiveSheet(shown)

    def copy_block(self, book, sheet, block, target, target_sheet, target_block):
        source, view = (self._books[each].CurrentController for each in (book, target))
        shown = view.ActiveSheet
        source.select(self._block(book, sheet, block))
        view.select(self._block(target, target_sheet, target_block))
        view.insertTransferable(source.getTransferable())
        view.setActiveSheet(shown)

    def rename_sheet(self, book, sheet, name):
        self._sheet(book, sheet).Name = name

    def delete_sheet(self, book, sheet):
        self._books[book].Sheets.removeByName(sheet)

    def activate(self, book, sheet):
        self._books[book].CurrentController.setActiveSheet(self._sheet(book, sheet))

    def active_sheet(self, book):
        return self._books[book].CurrentController.ActiveSheet.Name

    def chart_sources(self, book, sheet):
        """For each chart, the ranges that its series are drawn from."""
        charts = (chart.EmbeddedObject for chart in self._sheet(book, sheet).Charts)
        return [chart.getUsedRangeRepresentations() for chart in charts]

    def used_block(self, book, sheet):
        cursor = self._sheet(book, sheet).createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return block_of(cursor)

    def current_region(self, book, sheet, block):
        cursor = self._sheet(book, sheet).createCursorByRange(self._block(book, sheet, block))
        cursor.collapseToCurrentRegion()
        return block_of(cursor)

    def has_array(self, book, sheet, block):
        return bool(self._block(book, sheet, block).ArrayFormula)

    def clear_contents(self, book, sheet, block):
        self._block(book, sheet, block).clearContents(VALUES_AND_FORMULAS)

    def read(self, book, sheet, block):
        """Errors, dates and amounts of currency come as [kind, value]."""
        cells = self._block(book, sheet, block)
        rows = [list(row) for row in cells.getDataArray()]

        def each(address):
            for row in range(address.StartRow, address.EndRow + 1):
                for column in range(address.StartColumn, address.EndColumn + 1):
                    yield row + 1 - block[0], column + 1 - block[1]

        formats = self._books[book].NumberFormats
        types = {type(value) for row in rows for value in row}  # an error comes as None
        for alike in cells.UniqueCellFormatRanges if float in types else ():
            if (book, key := alike.NumberFormat) not in self._kinds:
                self._kinds[book, key] = formats.getByKey(key).Type
            kind = self._kinds[book, key]
            if kind & (NumberFormat.DATE | NumberFormat.CURRENCY):
                for row, column in chain.from_iterable(map(each, alike.RangeAddresses)):
                    if isinstance(value := rows[row][column], float):
                        name = "date" if kind & NumberFormat.DATE else "currency"
                        rows[row][column] = [name, value]
        has_errors = type(None) in types
        for address in cells.queryFormulaCells(FORMULA_ERRORS).RangeAddresses if has_errors else ():
            for row, column in each(address):
                rows[row][column] = ["error", cells.getCellByPosition(column, row).String]
        return rows

    def write(self, book, sheet, block, rows):
        """As in Excel, text is taken as if it were typed."""
        cells = self._block(book, sheet, block)
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                cell = cells.getCellByPosition(across, down)
                if not isinstance(value, str):
                    cell.Value = value
                elif value.startswith("'"):
                    cell.String = value[1:]
                else:
                    cell.Formula = value.replace("'!", "'.")

    def formula(self, book, sheet, block):
        rows = self._block(book, sheet, block).getFormulaArray()
        return rows if block[:2] != block[2:] else self._block(book, sheet, block)[0, 0].Formula

    def number_format(self, book, sheet, block):
        """As in Excel, cells that differ have none."""
        keys = {alike.NumberFormat for alike in self._block(book, sheet, block).CellFormatRanges}
        formats = self._books[book].NumberFormats
        return formats.getByKey(keys.pop()).FormatString if len(keys) == 1 else None

    def set_number_format(self, book, sheet, block, code):
        formats = self._books[book].NumberFormats
        self._block(book, sheet, block).NumberFormat = formats.addNewConverted(
            code, ENGLISH, ENGLISH
        )

    def column_width(self, book, sheet, block):
        return self._block(book, sheet, block).Columns.Width

    def set_column_width(self, book, sheet, block, width):
        self._block(book, sheet, block).Columns.Width = width

    def insert(self, book, sheet, block, shift):
        self._lines(book, sheet, block, shift == "down", "insertByIndex")

    def delete(self, book, sheet, block, shift):
        self._lines(book, sheet, block, shift == "up", "removeByIndex")

    def _lines(self, book, sheet, block, are_rows, method):
        first, last = block[0::2] if are_rows else block[1::2]
        lines = getattr(self._sheet(book, sheet), "Rows" if are_rows else "Columns")
        getattr(lines, method)(first - 1, last - first + 1)


def serve(office):
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            reply = {"result": getattr(office, method)(*arguments)}
        except Exception as error:
            reply = {"error": f"{method}: {type(error).__name__} {error}"}
        print(json.dumps(reply), flush=True)


def main(soffice, profile):
    pipe = uuid.uuid4().hex
    switches = ["--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    command = [soffice, f"-env:UserInstallation={Path(profile).as_uri()}", *switches]
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    try:
        desktop = connect(pipe)
        serve(Office(desktop))
        desktop.terminate()
        process.wait(30)
    finally:
        process.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
