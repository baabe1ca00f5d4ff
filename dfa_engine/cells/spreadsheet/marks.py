"""Finding what a workbook asks to have simulated."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from dfa_engine.cells.spreadsheet.contents import Cell, Spreadsheet
from dfa_engine.cells.spreadsheet.labels import range_in
from dfa_engine.cells.spreadsheet.syntax import PREFIXES
from dfa_engine.distributions.catalogue import CATALOGUE
from dfa_engine.errors import InputError
from dfa_engine.simulation.settings import MOST_ITERATIONS
from dfa_engine.simulation.streams import Sampling

OUTPUT_NAME = "DfaOutput_"  # with a number, a defined name that marks its cell as an output
DEFAULT_ITERATIONS = 10_000

_TEXT = re.compile(r'"[^"]*"')
_SAMPLING = {2: Sampling.RANDOM, 3: Sampling.LATIN_HYPERCUBE}


@dataclass(frozen=True)
class SavedSettings:
    """What @RISK saved in the workbook. None is a setting that it did not save."""

    iterations: int | None
    seed: int | None
    sampling: Sampling | None


def saved_settings(source: Spreadsheet) -> SavedSettings:
    """The seed counts only if it was set to be used."""

    def whole(name: str, least: int, most: int) -> int | None:
        text = source.names.get(("", f"risk{name}"), "")
        return int(text) if text.isdecimal() and least <= int(text) <= most else None

    is_seeded = source.names.get(("", "riskusefixedseed"), "").upper() in ("TRUE", "TRUE()")
    return SavedSettings(
        whole("numiterations", 2, MOST_ITERATIONS),
        whole("fixedseed", 0, 2**31) if is_seeded else None,
        _SAMPLING.get(whole("samplingtype", 2, 3) or 0),
    )


def formula_cells(source: Spreadsheet) -> Iterator[Cell]:
    for sheet in source.sheets.values():
        yield from (Cell(sheet.name, *place) for place in sorted(sheet.formulas))


def cells_calling(source: Spreadsheet, functions: Iterable[str]) -> Iterator[Cell]:
    """``functions`` are the add-in's, without a prefix."""
    return _cells_matching(source, _calls(functions))


def output_marks(source: Spreadsheet) -> dict[tuple[str, str], list[Cell]]:
    """The defined names that mark outputs, with their formula cells. A deleted cell is no more."""
    marks: dict[tuple[str, str], list[Cell]] = {}
    for key, text in source.names.items():
        if key[1].startswith(OUTPUT_NAME.lower()):
            marks[key] = []
            with suppress(InputError):
                marks[key] = chosen_cells(source, text)
    return marks


def has_random_cells(source: Spreadsheet) -> bool:
    """Whether any formula calls a distribution, RAND or RANDBETWEEN. Nothing is compiled.

    One that marks an output counts too, since its distributions may be ones that we lack.
    """
    pattern = _calls([*CATALOGUE, "Compound", "Output"], "RAND", "RANDBETWEEN", "RANDARRAY")
    return any(_cells_matching(source, pattern)) or any(map(pattern.search, source.names.values()))


def chosen_cells(source: Spreadsheet, text: str) -> list[Cell]:
    """The cells that the user means by an address, a range or a defined name."""
    text = text.strip().removeprefix("=")
    sheet, _, name = text.lower().rpartition("!")
    definitions = [
        definition
        for (scope, defined), definition in sorted(source.names.items())
        if defined == name and (not sheet or scope in ("", sheet.strip("'")))
    ]
    cells = range_in(source, definitions[0] if definitions else text)
    if cells is None:
        raise InputError(
            f'"{text}" is not a cell of this workbook. '
            "Give a sheet and a cell, such as Model!B12, or a range, or a defined name."
        )
    formulas = source.sheet(cells.sheet).formulas
    found = [Cell(cells.sheet, *place) for place in sorted(formulas) if cells.holds(*place)]
    if not found:
        raise InputError(f'"{text}" has no formula in it, so there is nothing to simulate.')
    return found


def _calls(functions: Iterable[str], *plain: str) -> re.Pattern[str]:
    names = [f"(?:{'|'.join(PREFIXES)})(?:{'|'.join(functions)})", *plain]
    return re.compile(rf"\b(?:{'|'.join(names)})\s*\(", re.IGNORECASE)


def _cells_matching(source: Spreadsheet, pattern: re.Pattern[str]) -> Iterator[Cell]:
    for sheet in source.sheets.values():
        texts = {formula.text or "" for formula in sheet.formulas.values()}
        found = {t for t in texts if pattern.search(t) and pattern.search(_TEXT.sub("", t))}
        places = (place for place, formula in sheet.formulas.items() if formula.text in found)
        yield from (Cell(sheet.name, *place) for place in sorted(places))
