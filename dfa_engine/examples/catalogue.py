"""Every workbook that ``dfa new`` can write."""

from collections.abc import Callable

from dfa_engine.errors import InputError
from dfa_engine.examples import arribas
from dfa_engine.examples.company_book import Example, render_example
from dfa_engine.examples.excess_of_loss import excess_of_loss
from dfa_engine.examples.floods import render_floods
from dfa_engine.examples.index_cover import index_cover
from dfa_engine.examples.motor import motor_pricing
from dfa_engine.examples.multi_line import multi_line
from dfa_engine.examples.premium_and_capital import render_premium_example
from dfa_engine.examples.product_launch import render_product_launch
from dfa_engine.examples.template import template
from dfa_engine.text import quoted

EXAMPLES: dict[str, Callable[[], Example]] = {
    "classic_risk": arribas.classic_risk,
    "monthly_fund": arribas.monthly_fund,
    "motor_pricing": motor_pricing,
    "excess_of_loss": excess_of_loss,
    "index_cover": index_cover,
    "multi_line": multi_line,
}


def find_example(name: str | None) -> Example:
    """The example of that name, or the template for no name."""
    return template() if name is None else EXAMPLES[name]()


_OTHERS: dict[str, Callable[[], bytes]] = {
    "floods": render_floods,
    "premium_and_capital": render_premium_example,
    "product_launch": render_product_launch,
}
NAMES = (*EXAMPLES, *_OTHERS)


def render_named(name: str | None) -> bytes:
    """The example of that name, or the template for no name."""
    key = name and name.lower().removesuffix(".xlsx").replace("-", "_").replace(" ", "_")
    if key is not None and key not in NAMES:
        raise InputError(f'There is no example called "{name}". Choose {quoted(NAMES)}.')
    return _OTHERS[key]() if key in _OTHERS else render_example(find_example(key))
