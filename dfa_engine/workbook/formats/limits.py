"""How large a file may be. Past a limit it is refused before its cells are held in memory."""

import re
import zipfile

from dfa_engine.workbook.grid import area_of

MOST_BYTES = 300_000_000
MOST_CELLS = 5_000_000

_CHUNK = 1 << 22
_CELL_TAGS = (b"<c ", b"<c>", b"<c/", b":c ", b"<table:table-cell")
_ARRAY = re.compile(rb'<f (?=[^<>]*t="(?:array|dataTable)")[^<>]*ref="([A-Z]+\d+:[A-Z]+\d+)"')


class RefusedError(Exception):
    """Why a file is not read. The text continues a sentence that starts with the file's name."""


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise RefusedError(
            f"is too large: it holds {size / 1e6:,.0f} MB when unpacked, and the limit is "
            f"{MOST_BYTES / 1e6:,.0f} MB. Save a copy with only what is needed."
        )


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise RefusedError(
            f"is too large: the limit is {MOST_CELLS:,} cells, filled or formatted. Save a copy "
            "without the sheets, rows and columns that are not needed."
        )


def check_archive(archive: zipfile.ZipFile) -> None:
    """Count the cells by their tags, which is far faster than parsing and close enough."""
    check_bytes(sum(part.file_size for part in archive.infolist()))
    cells = in_arrays = 0
    for part in archive.namelist():
        if not part.endswith((".xml", ".rels")) or part.endswith("calcChain.xml"):
            continue
        with archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                if b"<!ENTITY" in chunk:
                    raise RefusedError(
                        "declares XML entities, which no spreadsheet program writes. "
                        "They can be harmful, so it is not read."
                    )
                cells += sum(map(chunk.count, _CELL_TAGS))
                in_arrays += sum(area_of(found.decode()).size for found in _ARRAY.findall(chunk))
                check_cells(max(cells, in_arrays))
