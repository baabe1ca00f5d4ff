"""Where the two kinds of model meet: a company's assumptions may be cells with random formulas."""

from weakref import WeakKeyDictionary

from dfa_engine.company.model import CompanyModel
from dfa_engine.errors import InputError
from dfa_engine.workbook.calls import is_random, may_be_random
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.formats.opening import FileFormat
from dfa_engine.workbook.random_cells import RandomCells
from dfa_engine.workbook.source import Source

# The model and its studies both ask, and an open workbook is slow to answer.
_FOUND: WeakKeyDictionary[Source, RandomCells | None] = WeakKeyDictionary()


class CompanyWithFormulas(CompanyModel):
    @classmethod
    def random_cells(cls, source: Source) -> RandomCells | None:
        if source not in _FOUND:
            _FOUND[source] = _random_cells(source)
        return _FOUND[source]


def _random_cells(source: Source) -> RandomCells | None:
    """The compiler is loaded only for a workbook that may need it."""
    book = source.book
    calls = sorted(filter(may_be_random, source.calls()))
    if isinstance(book, FileBook) and book.format is not FileFormat.XLSX:
        if function := next(filter(is_random, calls), None):
            raise InputError(
                f"This workbook calls {function}, so an assumption may be uncertain, but the "
                f"formulas of an {book.format} workbook cannot be read. Save it as .xlsx."
            )
        return None
    if not calls:
        return None
    from dfa_engine.cells.parameters import ParameterCells
    from dfa_engine.cells.spreadsheet.reading import read_formulas

    return ParameterCells(source.read_as_file(read_formulas))
