"""The bridge from the standard formula to the simulated SCR, and what is said of a wide gap."""

from collections.abc import Iterator

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.results.bridge import Bridge, BridgeStep
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.company.standard_formula.cautions import missing_charges
from dfa_engine.report.charts import Axis, Waterfall
from dfa_engine.report.document import Block, Charts, Row, Table
from dfa_engine.report.estimates import MARGIN, with_margin
from dfa_engine.text import listing

FAR_APART = 1.5  # the larger SCR, as a multiple of the smaller

_REASONS = {
    BridgeStep.FORMULA_TAX: "Its adjustment for loss absorption is added back.",
    BridgeStep.NOT_SIMULATED: "The formula charges for {not_simulated} that is not simulated.",
    BridgeStep.CALIBRATION: "Each charge becomes that risk's own worst simulated year in 200.",
    BridgeStep.NOT_CHARGED: "Only the simulation has {not_charged}.",
    BridgeStep.DEPENDENCE: "The risks add up as simulated, not by the formula's correlations.",
    BridgeStep.PROFIT: "The simulation counts the year's mean result before tax.",
    BridgeStep.TAX: "Tax, and any deferred tax, in the simulated year.",
}


def bridge_blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    bridge = scenario.bridge
    if bridge is None:
        return
    first, last = FigureKey.STANDARD_SCR, FigureKey.SCR

    def end(key: FigureKey) -> Row:
        return Row([context.label(key, [scenario]), *context.cells(key, scenario), None], True)

    steps = [
        Row([str(step), *with_margin(change), _reason(step, bridge)])
        for step, change in bridge.steps.items()
    ]
    title = "From the standard formula to the simulated SCR"
    yield Table(
        title,
        ["Step", "Amount", MARGIN, "What changes"],
        [end(first), *steps, end(last)],
        "In another order the steps would have other sizes, but the same sum.",
        spans=(1, 1, 1, 5),
        ends_in_prose=True,
    )
    start = scenario.figures[first].value
    money = context.money.of_size(max(start, abs(scenario.figures[last].value)))
    waterfall = Waterfall(
        title,
        Axis(money.axis_title("Capital")),
        Axis("Step"),
        (context.label(first, [scenario]), start / money.divisor),
        {str(step): change.value / money.divisor for step, change in bridge.steps.items()},
        context.label(last, [scenario]),
    )
    yield Charts([waterfall])


def _reason(step: BridgeStep, bridge: Bridge) -> str:
    def named(risks: list[str]) -> str:
        names = [risk.lower().removesuffix(" losses") for risk in risks]
        return f"{listing(names, 'and')} risk" if names else ""

    return _REASONS[step].format(
        not_simulated=named(bridge.not_simulated), not_charged=named(bridge.not_charged)
    )


def gap_cautions(scenario: CompanyResult) -> Iterator[str]:
    """They give no amounts, so that scenarios can share them."""
    if scenario.bridge is None:
        return
    simulated, standard, mcr = (
        scenario.figures[key].value
        for key in (FigureKey.SCR, FigureKey.STANDARD_SCR, FigureKey.MCR)
    )
    is_low = simulated * FAR_APART < standard
    if is_low or (simulated > standard * FAR_APART and not missing_charges(scenario.company)):
        yield (
            f"The simulated SCR is far {'below' if is_low else 'above'} the standard formula's. "
            "The bridge on the Solvency sheet shows why: read it before you rely on either figure."
        )
    if simulated < mcr:
        yield (
            "The simulated SCR is below the minimum capital requirement (MCR). Own funds must "
            "cover the MCR, whatever the simulation says."
        )
