"""Assumptions that name a sheet of data, and how a run keeps those data with its results."""

import base64
import hashlib
import io
import json
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from pydantic_core import core_schema

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.schema import Value
from dfa_engine.errors import InputError, Problem
from dfa_engine.workbook.grid import Grid

Arrays: TypeAlias = Mapping[str, Floats]
Given: TypeAlias = Callable[[str], Value | None]  # another assumption of the same column, by label

_MARK = "DFA table: "
_CELL_LENGTH = 8000


class SheetTable(str):
    """A sheet's name, with ``arrays`` that hold all that a run needs from that sheet.

    An assumption that is declared with a subclass as its type is read by that subclass's ``read``.
    """

    arrays: Arrays

    def __new__(cls, name: str, arrays: Arrays) -> Self:
        table = super().__new__(cls, name)
        table.arrays = arrays
        return table

    def __reduce__(self) -> tuple[type, tuple[str, Arrays]]:
        return type(self), (str(self), self.arrays)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        return core_schema.is_instance_schema(cls)

    @classmethod
    def read(cls, grid: Grid, given: Given) -> tuple[Arrays, Sequence[Problem]]:
        """With notes on how it was understood. Raises ``InputError``, with the cells at fault."""
        raise NotImplementedError

    @property
    def description(self) -> str:
        """Such as "32,060 events"."""
        raise NotImplementedError

    @cached_property
    def checksum(self) -> str:
        digest = hashlib.sha256()
        for name, array in sorted(self.arrays.items()):
            digest.update(f"{name}{array.shape}".encode() + array.tobytes())
        return digest.hexdigest()[:12]


def pack(tables: Mapping[str, SheetTable]) -> list[str]:
    """Text for cells, which is exact and far quicker to write than a cell for each number."""
    arrays = {f"{t.checksum}/{name}": a for t in tables.values() for name, a in t.arrays.items()}
    index = json.dumps({key: table.checksum for key, table in tables.items()})
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, index=np.array(index), **arrays)
    text = base64.b64encode(buffer.getvalue()).decode()
    return [_MARK + text[at : at + _CELL_LENGTH] for at in range(0, len(text), _CELL_LENGTH)]


def unpack(grid: Grid) -> dict[str, Arrays]:
    texts = (value for _, value in sorted(grid.cells.items()) if isinstance(value, str))
    text = "".join(each.removeprefix(_MARK) for each in texts if each.startswith(_MARK))
    try:
        with np.load(io.BytesIO(base64.b64decode(text)), allow_pickle=False) as kept:
            return {
                key: {n.partition("/")[2]: kept[n] for n in kept.files if n.startswith(checksum)}
                for key, checksum in json.loads(str(kept["index"])).items()
            }
    except (ValueError, EOFError, KeyError, OSError, zipfile.BadZipFile):
        message = "The tables that were kept here are damaged. Run the model's own workbook."
        raise InputError(Problem(message, grid.name)) from None
