"""Which functions a workbook calls, found without reading its formulas cell by cell.

Every company's run asks this, so it must cost next to nothing.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from html import unescape

from dfa_engine.workbook.formats.opening import FileFormat

PREFIXES = ("Dfa", "Risk")

_OURS = "|".join(PREFIXES)
_TEXT = re.compile(r'"[^"]*"')
_CALL = re.compile(r"(?<![\w.])([\w.]+)\s*\(")
_ADDIN_FUNCTION = re.compile(rf"(?:.*\.)?(?:{_OURS})(\w+)", re.IGNORECASE)
_EXCELS_OWN = re.compile(r"(?:.*\.)?RAND(?:BETWEEN|ARRAY)?", re.IGNORECASE)
_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?(?:f|definedName)(?:\s[^>]*)?>([^<]+)")
_ODS_FORMULA = re.compile(rb'table:(?:formula|expression)="([^"]*)"')
# The binary formats keep an add-in's function by name, straight after a zero byte.
_BINARY_NAME = re.compile(rf"\0(?:_xl\w+\.)?((?:{_OURS})[A-Za-z0-9]+)(?![ -~])", re.IGNORECASE)


def without_texts(formula: str) -> str:
    return _TEXT.sub("", formula)


def calls_in(formula: str) -> set[str]:
    return set(_CALL.findall(without_texts(formula)))


def is_random(function: str) -> bool:
    """A Simtable counts, since it has no single value either."""
    if not (match := _ADDIN_FUNCTION.fullmatch(function)):
        return bool(_EXCELS_OWN.fullmatch(function))
    from dfa_engine.distributions.catalogue import CATALOGUE  # of no use to most companies

    return match[1].lower() in map(str.lower, (*CATALOGUE, "Compound", "Simtable"))


def may_be_random(function: str) -> bool:
    """@RISK has distributions that we lack."""
    return is_random(function) or function.rpartition(".")[2].lower().startswith("risk")


def calls_in_file(content: bytes, kind: FileFormat) -> set[str]:
    """Of a binary format, only the add-in's functions are found."""
    if kind is FileFormat.XLS:
        return set(_BINARY_NAME.findall(content.decode("latin-1")))
    if kind is FileFormat.XLSB:
        parts = _parts(content, r"xl/(workbook|externalLinks/[^/]*)\.bin")
        texts = (p[start:].decode("utf-16-le", "replace") for p in parts for start in (0, 1))
        return {name for text in texts for name in _BINARY_NAME.findall(text)}
    if kind is FileFormat.ODS:
        found = {f for part in _parts(content, r"content\.xml") for f in _ODS_FORMULA.findall(part)}
    else:
        parts = _parts(content, r"(?!.*(sharedStrings|/charts/|/theme/)).*\.xml")
        with_formulas = (part for part in parts if b"f>" in part or b"definedName>" in part)
        found = {formula for part in with_formulas for formula in _XLSX_FORMULA.findall(part)}
    return {name for text in found for name in calls_in(unescape(text.decode(errors="replace")))}


def _parts(content: bytes, pattern: str) -> Iterator[bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        yield from (archive.read(n) for n in archive.namelist() if re.fullmatch(pattern, n))
