"""Every workbook that ``dfa new`` and the ribbon's New model write."""

from typing import NamedTuple


class Listing(NamedTuple):
    """``maker`` is "module:function", and gives a company's ``Example`` or a whole workbook."""

    label: str
    tip: str
    maker: str


TEMPLATE = Listing(
    "New company model",
    "The template, with every assumption, as a new file in your Documents folder.",
    "template:template",
)
QUICK_START = "quick_start"
LISTINGS = {
    QUICK_START: Listing(
        "Quick start",
        "A first model, from about 30 figures in your accounts and plan.",
        "quick_start:quick_start",
    ),
    "real_data": Listing(
        "Insurer from its tables",
        "An example of real claims triangles and a real yield curve, with an event table.",
        "real_data:real_data",
    ),
    "classic_risk": Listing(
        "Classic risk",
        "An example of premiums, claims and the chance of ruin.",
        "arribas:classic_risk",
    ),
    "monthly_fund": Listing(
        "Monthly fund",
        "An example of the classic risk model with investments, month by month.",
        "arribas:monthly_fund",
    ),
    "motor_pricing": Listing(
        "Motor pricing",
        "An example that compares the pricing strategies of a motor insurer.",
        "motor:motor_pricing",
    ),
    "excess_of_loss": Listing(
        "Excess of loss",
        "An example of a reinsurance layer on large claims.",
        "excess_of_loss:excess_of_loss",
    ),
    "index_cover": Listing(
        "Index cover",
        "An example of covers that pay on a catastrophe index.",
        "index_cover:index_cover",
    ),
    "multi_line": Listing(
        "Three-line insurer",
        "An example of several lines of business, with the studies set up.",
        "multi_line:multi_line",
    ),
    "product_launch": Listing(
        "Product launch",
        "An example of an ordinary spreadsheet with distributions in its cells.",
        "product_launch:render_product_launch",
    ),
    "premium_and_capital": Listing(
        "Portfolio to price",
        "An example of a table of outcomes, for Premium and capital.",
        "premium_and_capital:render_premium_example",
    ),
    "floods": Listing(
        "Floods", "An example of data for the Catastrophe reporting fit.", "floods:render_floods"
    ),
}
