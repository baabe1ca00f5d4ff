"""Iterations and seed. They live in the workbook, so the ribbon has no copy that could differ."""

import re

import xlwings as xw

from dfa_engine.api.models import model_in
from dfa_engine.cells.spreadsheet.contents import Spreadsheet
from dfa_engine.cells.spreadsheet.marks import DEFAULT_ITERATIONS, saved_settings
from dfa_engine.errors import InputError, Problem
from dfa_engine.excel.live.messages import Notice, StatusBar, ask
from dfa_engine.excel.live.native import asking_excel
from dfa_engine.excel.live.selection import select_cell
from dfa_engine.excel.live.source import OpenWorkbook
from dfa_engine.simulation.settings import MOST_ITERATIONS

_ITERATIONS, _SEED, _IS_SEEDED = "RiskNumIterations", "RiskFixedSeed", "RiskUseFixedSeed"
_LARGEST_SEED = 2**31 - 1
_WHOLE = re.compile(r"[0-9]{1,15}|[0-9]{1,3}([,.'\s][0-9]{3}){1,4}")


def choose(book: xw.Book, status: StatusBar) -> Notice:
    status.show("iterations and seed")
    source = OpenWorkbook(book)
    place = model_in(source).settings_cell(source)
    if place is None:
        return _ask_for_settings(book)
    if not select_cell(book, *place):
        raise InputError(
            Problem("The iterations and the seed are here. Change them there.", *place)
        )
    return Notice()


def _ask_for_settings(book: xw.Book) -> Notice:
    """They are kept as the defined names that @RISK uses, so there is one of each."""
    names = [name for name in (_ITERATIONS, _SEED, _IS_SEEDED) if name in book.names]
    texts = {("", n.lower()): (book.names[n].refers_to or "").removeprefix("=") for n in names}
    saved = saved_settings(Spreadsheet(names=texts))
    text = ask(book.app, "How many iterations?", str(saved.iterations or DEFAULT_ITERATIONS))
    iterations = _whole("The number of iterations", text, 2, MOST_ITERATIONS)
    prompt = "Which seed? The same seed gives the same results. Blank picks a new one for each run."
    text = ask(book.app, prompt, "" if saved.seed is None else str(saved.seed))
    seed = _whole("The seed", text, 0, _LARGEST_SEED) if text else None
    advice = "If it is protected, lift the protection on the Review tab and try again."
    with asking_excel("keep the settings in this workbook", advice):
        book.names[_ITERATIONS] = f"={iterations}"
        if seed is not None:
            book.names[_SEED] = f"={seed}"
        book.names[_IS_SEEDED] = "=FALSE" if seed is None else "=TRUE"
    seeding = "a new seed each time" if seed is None else f"seed {seed}"
    return Notice(f"This workbook now runs {iterations:,} iterations, with {seeding}.")


def _whole(subject: str, text: str, least: int, most: int) -> int:
    if _WHOLE.fullmatch(text) and least <= (number := int(re.sub(r"\D", "", text))) <= most:
        return number
    raise InputError(
        f'{subject} is "{text}". It must be a whole number from {least} to {most:,}. '
        "Nothing was changed."
    )
