"""Random expressions, written as Excel formulas, against a plain evaluation of their trees.

Brackets are written only where Excel's precedence needs them. From the tightest, that is negation,
percent, powers, products, sums and comparisons, and each works from left to right.
"""

import math
import operator

from hypothesis import example, given, reject, settings
from hypothesis import strategies as st

from dfa_engine.cells.values.value import Error
from tests.support.cells import across_iterations, calculate

CELLS = ("A1", "A2", "A3")
COMPARISONS = {
    "=": operator.eq, "<>": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge,
}  # fmt: skip
ARITHMETIC = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow,
}  # fmt: skip
LEVELS = dict.fromkeys(COMPARISONS, 0) | {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3, "%": 4, "neg": 5}
FUNCTIONS = {"ABS": abs, "SQRT": math.sqrt, "MIN": min, "MAX": max, "SUM": operator.add}


def written(tree, tightness=0):
    if not isinstance(tree, tuple):
        return f"{tree:G}" if isinstance(tree, float) else str(tree).upper()
    name, *parts = tree
    if name not in LEVELS:
        return f"{name}({','.join(map(written, parts))})"
    level = LEVELS[name]
    first = written(parts[0], level)
    if name in ("neg", "%"):
        text = f"-{first}" if name == "neg" else f"{first}%"
    else:
        text = first + name + written(parts[1], level + 1)
    return f"({text})" if level < tightness else text


def evaluated(tree, cells):
    if not isinstance(tree, tuple):
        return cells[tree] if isinstance(tree, str) else tree
    name, values = tree[0], [evaluated(part, cells) for part in tree[1:]]
    if name == "IFERROR":
        return values[isinstance(values[0], Error)]
    if name == "IF" and not isinstance(values[0], Error):
        return values[1 if values[0] else 2]
    if errors := [value for value in values if isinstance(value, Error)]:
        return errors[0]
    if name in COMPARISONS:
        if values[0] != values[1] and math.isclose(*values, rel_tol=1e-12):
            reject()  # Excel compares about 15 digits, and does not say exactly how
        return COMPARISONS[name](*((isinstance(value, bool), value) for value in values))
    return arithmetic(name, [float(value) for value in values])


def arithmetic(name, numbers):
    if name == "^" and numbers[0] == 0 and numbers[1] <= 0:
        return Error.DIV0 if numbers[1] else Error.NUM
    operations = ARITHMETIC | FUNCTIONS | {"neg": operator.neg, "%": lambda x: x / 100}
    try:
        result = operations[name](*numbers)
    except ZeroDivisionError:
        return Error.DIV0
    except (OverflowError, ValueError):
        return Error.NUM
    return result if math.isfinite(result) else Error.NUM


def agree(ours, expected):
    """Of two errors that meet, either may be the result."""
    if type(ours) is not type(expected):
        return False
    return isinstance(ours, Error) or math.isclose(ours, expected, rel_tol=1e-9, abs_tol=1e-12)


def branches(parts):
    return st.one_of(
        st.tuples(st.sampled_from(list(ARITHMETIC)), parts, parts),
        st.tuples(st.sampled_from([*ARITHMETIC, *COMPARISONS]), parts, parts),
        st.tuples(st.sampled_from(["neg", "%", "ABS", "SQRT"]), parts),
        st.tuples(st.sampled_from(["MIN", "MAX", "SUM", "IFERROR"]), parts, parts),
        st.tuples(st.just("IF"), parts, parts, parts),
    )


LEAVES = st.sampled_from([*CELLS, *CELLS, 2.0, 3.0, 0.5, 0.0, 1.0, 7.25, 1e200, True, False])
TREES = branches(st.recursive(LEAVES, branches, max_leaves=8))
CONTENTS = st.sampled_from([2.0, -3.0, 0.0, 1.0, -1.0, 0.25, 5.5, 1e308, Error.NA])
BLOCKS = st.lists(st.tuples(*[CONTENTS] * len(CELLS)), min_size=2, max_size=4)


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(TREES, BLOCKS)
@example(("^", ("neg", "A1"), 2.0), [(3.0, 0.0, 0.0)] * 2)
@example(("^", ("^", "A1", 3.0), 2.0), [(2.0, 0.0, 0.0)] * 2)
@example(("^", ("^", 2.0, ("neg", "A1")), ("%", 2.0)), [(2.0, 0.0, 0.0)] * 2)
def test_a_formula_means_its_tree_in_one_iteration_and_in_a_block(tree, block):
    formula = f"={written(tree)}"
    together = across_iterations(
        formula, {}, dict(zip(CELLS, zip(*block, strict=True), strict=True))
    )
    for contents, in_block in zip(block, together, strict=True):
        cells = dict(zip(CELLS, contents, strict=True))
        alone = calculate(formula, cells)
        assert agree(alone, evaluated(tree, cells)), (formula, cells, alone)
        assert agree(in_block, alone), (formula, cells, in_block)
