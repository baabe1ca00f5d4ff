"""A file that is too large is refused with the limit, and a sparse one is simply read."""

import zipfile

import pytest
import xlsxwriter

from dfa_engine import InputError
from dfa_engine.cells.spreadsheet.reading import read_formulas
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.formats.opening import UNSAVED
from dfa_engine.workbook.tables.table import read_table
from tests.support.books import editing, new_book, plan_of

SHEET = "xl/worksheets/sheet1.xml"
ENTITY = '<!DOCTYPE x [<!ENTITY a "1">]>'
TOO_MANY_CELLS = "the limit is 5,000,000 cells"


def xlsx(folder, rows, before="", encoding="utf-8"):
    with xlsxwriter.Workbook(folder / "blank.xlsx") as book:
        book.add_worksheet()
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = (
        f'{before}<worksheet xmlns="{namespace}"><dimension ref="A1"/>'
        f"<sheetData>{rows}</sheetData></worksheet>"
    )
    path = folder / "book.xlsx"
    with zipfile.ZipFile(folder / "blank.xlsx") as old, zipfile.ZipFile(path, "w") as new:
        for part in old.namelist():
            new.writestr(part, sheet.encode(encoding) if part == SHEET else old.read(part))
    return path


def ods(folder, rows, before="", encoding="utf-8", manifest=""):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table")
    )
    content = f'{before}<x {names}><table:table table:name="Sheet1">{rows}</table:table></x>'
    with zipfile.ZipFile(folder / "book.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", f"opendocument.spreadsheet {manifest}")
        archive.writestr("content.xml", content.encode(encoding))
    return folder / "book.ods"


def repeated(rows, columns, attributes='office:value-type="float" office:value="1"'):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell {attributes} '
        f'table:number-columns-repeated="{columns}"/></table:table-row>'
    )


def cells_of(path):
    return FileBook(path).grid("Sheet1").cells


@pytest.mark.parametrize("read", [FileBook, read_formulas])
@pytest.mark.parametrize(
    ("cell", "count"),
    [("<c/>", 5_001_000), ('<c r="A1"><f t="array" ref="A1:XFD1048576">1</f></c>', 1)],
)
def test_too_many_cells(read, cell, count, tmp_path):
    with pytest.raises(InputError, match=TOO_MANY_CELLS):
        read(xlsx(tmp_path, f"<row>{cell * count}</row>"))


def test_too_many_cells_in_a_text_file(tmp_path):
    (tmp_path / "data.csv").write_text("1,2\n" * 2_500_001)
    with pytest.raises(InputError, match=TOO_MANY_CELLS):
        read_table(tmp_path / "data.csv")


def test_too_large_when_unpacked(tmp_path):
    path = xlsx(tmp_path, "")
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        part.writelines([b" " * 1_000_000] * 301)
    for read in (FileBook, read_formulas, read_table):
        with pytest.raises(InputError, match="301 MB when unpacked, and the limit is 300 MB"):
            read(path)


def test_repeated_cells_count_only_if_they_are_filled(tmp_path):
    with pytest.raises(InputError, match=TOO_MANY_CELLS):
        FileBook(ods(tmp_path, repeated(1_048_576, 16_384)))
    rows = repeated(1_000_000, 16_384, "") + repeated(2, 2) + repeated(1, 1, 'table:formula="=1"')
    ones = {(1_000_000 + row, column): 1 for row in (1, 2) for column in (1, 2)}
    assert cells_of(ods(tmp_path, rows)) == {**ones, (1_000_003, 1): UNSAVED}


def test_far_cells_are_read_whatever_size_the_file_states(tmp_path):
    numbers = [*range(1, 5000), 1_048_576]
    rows = "".join(f'<row r="{n}"><c r="XFD{n}"><v>{n}</v></c></row>' for n in numbers)
    assert cells_of(xlsx(tmp_path, rows)) == {(n, 16_384): n for n in numbers}


def test_a_stray_cell_in_the_far_corner_changes_nothing(tmp_path):
    book = new_book(tmp_path, "multi_line")
    before = plan_of(book)
    with editing(book) as workbook:
        for sheet in workbook:
            sheet["XFD1048576"] = "x"
    assert plan_of(book) == before


def test_a_stray_number_is_not_part_of_a_short_table(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "data.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["Loss", 3, 1, 2])
        sheet.write("XFD1048576", 9)
    (column,) = read_table(tmp_path / "data.xlsx").columns
    assert list(column.numbers()) == [3, 1, 2]


@pytest.mark.parametrize(("encoding", "words"), [("utf-8", "XML entities"), ("utf-16", "damaged")])
@pytest.mark.parametrize(
    ("write", "read"), [(xlsx, cells_of), (xlsx, read_formulas), (ods, cells_of)]
)
def test_entities_are_not_expanded(write, read, encoding, words, tmp_path):
    with pytest.raises(InputError, match=words):
        read(write(tmp_path, "<row><c><v>&a;</v></c></row>", ENTITY, encoding))


def test_an_encrypted_open_document_is_named(tmp_path):
    with pytest.raises(InputError, match="is encrypted"):
        FileBook(ods(tmp_path, "", manifest="<manifest:encryption-data/>"))
