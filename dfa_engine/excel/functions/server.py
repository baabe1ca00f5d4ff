"""The one function that xlwings' server is asked for. Every wrapper in the VBA calls it."""

from typing import Any

import numpy as np
import xlwings as xw

from dfa_engine.cells.values.value import Error
from dfa_engine.excel.functions.catalogue import FUNCTIONS
from dfa_engine.excel.functions.declaration import CellError, received, sent


@xw.func
@xw.arg("*raw", "raw")  # xlwings' usual conversion reads an error as a blank
def evaluate(name: Any, *raw: Any) -> Any:
    try:
        with np.errstate(all="ignore"):
            return sent(FUNCTIONS[name].call(*map(received, raw)))
    except CellError as stop:
        return sent(stop.error)
    except (ValueError, ArithmeticError, MemoryError):  # numbers too large to work with
        return sent(Error.NUM)
