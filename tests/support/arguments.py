"""Varying the arguments of a worksheet function one at a time."""

from dfa_engine.cells.values.value import Error
from tests.support.cells import assert_same_in_every_iteration, calculate


def assert_each_argument_may_vary(name, arguments):
    """``arguments`` are constants between commas. Each takes other values, kinds and errors."""
    values = [calculate(f"={argument}") for argument in arguments.split(",")]
    cells = {f"A{row}": value for row, value in enumerate(values, 1)}
    for address, value in cells.items():
        others = [value, value * 2, 0, -1, None, True, "1", "text", Error.NA]
        assert_same_in_every_iteration(f"={name}({','.join(cells)})", cells, {address: others})
