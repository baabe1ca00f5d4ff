"""Save results for sharing.

Excel brings defined names along with a sheet, and keeps the values of linked cells in the file. So
the copy is cut loose in the saved file, where the outcome can be checked.
"""

import io
import re
import zipfile
from pathlib import Path

import xlwings as xw

from dfa_engine.errors import InputError
from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook, bring_up_to_date, write_values
from dfa_engine.excel.live.files import open_book, remove, save_new, temporary_file
from dfa_engine.excel.live.messages import Notice, StatusBar
from dfa_engine.excel.live.publishing import SheetNames
from dfa_engine.workbook.writing.look import Canvas

_PLACEHOLDER = "DFA placeholder"

_DROPPED_PART = re.compile(r"xl/(externalLinks/|calcChain\.xml)")
_MENTION_OF_DROPPED = rb"<(Override|Relationship) [^>]*(externalLink|calcChain)[^>]*>"
_CUTS = {
    r"xl/worksheets/[^/]+\.xml": rb'<f\b[^>]*/>|<f\b[^>]*>[^<]*</f>|(?<=") cm="\d+"(?=[^<>]*>)',
    r"xl/workbook\.xml": (
        rb"<externalReferences>.*?</externalReferences>"
        rb'|<definedName (?![^>]*name="_xlnm\.Print_)[^>]*>[^<]*</definedName>'
        rb"|<mc:AlternateContent\b.*?</mc:AlternateContent>"  # the folder that it was saved in
    ),
    r"xl/_rels/workbook\.xml\.rels|\[Content_Types\]\.xml": _MENTION_OF_DROPPED,
}
_ACTIVE_PART = re.compile(r"vbaProject|activeX|ctrlProps|embeddings|connections|pivotCache")
_LINK = re.compile(
    rb'TargetMode="External"|\bmacro="[^"]|\btextlink="[^"]*\['
    rb"|<(\w+:)?(f|formula\d?|definedName)\b[^>]*>[^<]*\[\d+\]"
)


def save_results(book: xw.Book, status: StatusBar) -> Notice:
    status.show("copying the results")
    names = [name for name in SheetNames(book).ours if book.sheets[name].visible]
    if not names:
        raise InputError("This workbook has no result sheets yet. Click Run simulation first.")
    if native.has_protected_structure(book):
        raise InputError(
            "This workbook's structure is protected, so its sheets cannot be copied. "
            "Click Protect Workbook on the Review tab to lift the protection."
        )
    bring_up_to_date(book.app)
    content = detached(_copy_of_sheets(book, names))
    status.show("saving the results")
    folders = [*filter(None, [native.folder_of(book)]), native.documents_folder(book.app)]
    path = save_new(book.app, folders, f"{Path(book.name).stem} results", content)
    return Notice(
        f"The results are saved as {path}. It has no password, and holds these sheets as values "
        f"and charts: {', '.join(names)}."
    )


def _copy_of_sheets(book: xw.Book, names: list[str]) -> bytes:
    canvas = Canvas("Results")
    canvas.workbook.add_worksheet(_PLACEHOLDER)
    start = temporary_file("DFA sharing", canvas.finish())
    filled = start.with_stem(f"{start.stem} filled")
    try:
        with book.app.properties(screen_updating=False, display_alerts=False, enable_events=False):
            copy = open_book(book.app, start, "a new workbook")
            try:
                with native.asking_excel("copy the result sheets", "Your workbook is as it was."):
                    _fill(copy, book, names)
                    native.save_copy(copy, filled)
                    return filled.read_bytes()
            finally:
                copy.close()
                book.impl.activate()
    finally:
        remove(start)
        remove(filled)


def _fill(copy: xw.Book, book: xw.Book, names: list[str]) -> None:
    """A formula of the user's may come to something else in the copy, which gets its true value."""
    for name in names:
        book.sheets[name].copy(after=copy.sheets[-1])
    copy.sheets[_PLACEHOLDER].delete()
    for name in names:
        true, copied = (LiveBook(each).grid(name).cells for each in (book, copy))
        places = (p for p in true.keys() | copied.keys() if true.get(p) != copied.get(p))
        write_values(copy.sheets[name], {place: true.get(place) for place in places})
    native.bring_to_front(copy.sheets[0])


def detached(content: bytes) -> bytes:
    """Without formulas, defined names or links. What cannot be cut loose is refused."""
    target = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as package,
    ):
        for name in source.namelist():
            if _DROPPED_PART.match(name):
                continue
            part = _cut(name, source.read(name))
            if _ACTIVE_PART.search(name) or _LINK.search(part):
                raise InputError(
                    "Something that was added to a result sheet, such as a chart, a button or a "
                    "hyperlink, has a link or a macro. Nothing was saved. Move it to a sheet of "
                    "your own, and try again."
                )
            package.writestr(name, part)
    return target.getvalue()


def _cut(name: str, part: bytes) -> bytes:
    for names, pattern in _CUTS.items():
        if re.fullmatch(names, name):
            cut = re.sub(pattern, b"", part, flags=re.DOTALL)
            return re.sub(rb"<definedNames>\s*</definedNames>", b"", cut)
    return part
