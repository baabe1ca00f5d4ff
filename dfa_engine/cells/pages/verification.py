"""How our recomputation of a workbook compares with the values that Excel saved."""

from typing import Any

from dfa_engine.cells.compiler.verification import Verification
from dfa_engine.cells.values.coercion import text_of
from dfa_engine.cells.values.value import Error, Scalar
from dfa_engine.errors import Problem
from dfa_engine.report.document import Block, Page, Paragraph, Row, Table
from dfa_engine.text import by_door, counted

FORMULA_CHECK = "Formula check"

_MOST_NOTES = 10
_MOST_ROWS = 1000


def verdict(verification: Verification) -> str:
    checked, differing = verification.checked, len(verification.mismatches)
    text = "No formula could be compared with a saved value."
    if checked:
        outcome = f"{differing:,} {'differs' if differing == 1 else 'differ'}"
        text = (
            f"We recomputed {counted(checked, 'formula cell')} and compared with the values saved "
            f"in the workbook: {outcome if differing else 'none differs'}."
        )
    if verification.unchecked:
        text += (
            f" For {counted(verification.unchecked, 'cell')}, the workbook holds no saved value "
            "to compare with."
        )
    if verification.unsupported:
        text += f" We cannot work out {counted(len(verification.unsupported), 'cell')}."
    return text


def difference_notes(verification: Verification) -> list[Problem]:
    notes = [
        m.cell.problem(
            f"Excel saved {_shown(m.saved)} here, but we work out {_shown(m.recomputed)}."
        )
        for m in verification.mismatches
    ]
    return _first_few(notes, "cells differ")


def unsupported_notes(verification: Verification) -> list[Problem]:
    notes = [cell.problem(f"This cell {why}.") for cell, why in verification.unsupported.items()]
    return _first_few(notes, "cells are unsupported")


def model_notes(notes: list[Problem]) -> list[Problem]:
    return _first_few(notes, "notes follow", f'The "{FORMULA_CHECK}" sheet has them all.')


def verification_page(verification: Verification, notes: list[Problem]) -> Page:
    mismatches = verification.mismatches
    blocks: list[Block] = [Paragraph(verdict(verification), is_warning=bool(mismatches))]
    if mismatches:
        rows = [
            Row([str(m.cell), _shown(m.saved), _shown(m.recomputed)])
            for m in mismatches[:_MOST_ROWS]
        ]
        note = (
            "The simulation used our values. A cell differs if the workbook was saved without "
            "being recalculated, if we work out a function otherwise than Excel does, or if it "
            "rests on a cell that differs. Start with the first."
        )
        title = "Cells that differ" + f": the first {_MOST_ROWS:,}" * (len(mismatches) > _MOST_ROWS)
        headers = ["Cell", "Excel saved", "We work out"]
        blocks.append(Table(title, headers, rows, note, spans=(1, 2, 2)))
    blocks += [Paragraph(f"Note: {note}") for note in notes]
    return Page(FORMULA_CHECK, FORMULA_CHECK, blocks)


def verification_data(verification: Verification) -> dict[str, Any]:
    return {
        "cells_checked": verification.checked,
        "cells_differing": len(verification.mismatches),
        "cells_unsupported": len(verification.unsupported),
        "cells_unchecked": verification.unchecked,
        "differing": [
            {"cell": str(m.cell), "saved": _plain(m.saved), "recomputed": _plain(m.recomputed)}
            for m in verification.mismatches
        ],
        "unsupported": [
            {"cell": str(cell), "reason": f"This cell {why}."}
            for cell, why in verification.unsupported.items()
        ],
    }


def _first_few(notes: list[Problem], what: str, where: str = "") -> list[Problem]:
    if len(notes) <= _MOST_NOTES + 1:
        return notes
    where = where or by_door(command_line="`dfa check --json` lists them all.", ribbon="")
    rest = f"{len(notes) - _MOST_NOTES:,} more {what}. {where}".strip()
    return [*notes[:_MOST_NOTES], Problem(rest)]


def _shown(value: Scalar) -> str:
    return f'"{value}"' if isinstance(value, str) else text_of(value) or "a blank"


def _plain(value: Scalar) -> float | bool | str | None:
    return value.value if isinstance(value, Error) else value
