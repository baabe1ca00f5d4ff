"""The public function: from the data to what was found."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dfa_engine.actuarial.event_tables import average_loss_fault, with_average_loss
from dfa_engine.errors import InputError
from dfa_engine.fits.catastrophes.findings import CatastropheFindings
from dfa_engine.fits.catastrophes.pages import write_up
from dfa_engine.runs.analysis import Analysis
from dfa_engine.text import by_door, number
from dfa_engine.workbook.source import PathOrSource, source_at
from dfa_engine.workbook.tables.event_columns import Answers
from dfa_engine.workbook.tables.events import read_catastrophes
from dfa_engine.workbook.tables.table import read_table


def fit_catastrophes(
    path: PathOrSource,
    *,
    years: float | None = None,
    average_loss: float | None = None,
    columns: str | Sequence[str] = (),
    rows: str | Sequence[str] = (),
    occurrences: str | os.PathLike[str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Analysis:
    """Find the average annual loss, the OEP and the AEP of a catastrophe model's table.

    ``years`` is how many a year table covers, and ``average_loss`` goes with a bare curve.
    ``columns`` are such as "Loss=GrossLoss", and ``rows`` such as "PERSPCODE=GR". ``occurrences``
    is a file of each period's events, for a table without rates. Data that cannot be used raise
    ``InputError``.
    """
    if years is not None and not (1 <= years <= 1e9 and years == int(years)):
        raise InputError(f"The number of years is {number(years)}. It must be whole, from 1.")
    if average_loss is not None and not 0 < average_loss < math.inf:
        raise InputError(f"The average loss is {number(average_loss)}. It must be above zero.")
    source = source_at(path)
    answers = Answers(
        int(years) if years else None,
        [columns] if isinstance(columns, str) else columns,
        [rows] if isinstance(rows, str) else rows,
        by_door(command_line="Use --years.", ribbon="Click Catastrophe year table, under Fit."),
        by_door(
            command_line='Use --column "{role}={heading}".',
            ribbon='Select only the columns to use. The heading "{role}" is always recognised.',
        ),
        by_door(
            command_line='Choose with such as --rows "{heading}={value}".',
            ribbon="Copy the rows of one of them to another sheet, and select those.",
        ),
    )
    data = source.table(sheet, decimal)
    listed = read_table(Path(occurrences), decimal=decimal) if occurrences else None
    found = read_catastrophes(data, answers, listed)
    found = replace(found, table=with_average_loss(found.table, average_loss))
    if fault := average_loss_fault(found.table, average_loss):
        raise InputError(f"The average loss is given as {number(average_loss or 0)}, {fault}")
    findings = CatastropheFindings(found, average_loss)
    return Analysis(write_up(findings, data.source, None if listed else answers), source)
