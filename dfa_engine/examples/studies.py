"""The studies that the template and the three-line example set up."""

from dfa_engine.company.stress import Stress
from dfa_engine.studies.frontier import Frontier, GridAxis
from dfa_engine.studies.goal import GoalSeek
from dfa_engine.studies.precise import Precision
from dfa_engine.studies.sheets import Questions, Studies
from dfa_engine.studies.sources import Sources
from dfa_engine.studies.study import Choice

_EQUITY = GridAxis(
    name="Equity", label="Equity share", offset="Bond share", low=0, high=0.3, points=4
)


def _market_stresses() -> tuple[Stress, ...]:
    return (
        Stress(name="Market crash", time=0, equity_fall=0.35, property_fall=0.2),
        Stress(
            name="Crash with forced selling",
            time=0,
            equity_fall=0.35,
            property_fall=0.2,
            price_impact=0.2,
            tolerance=0.08,
        ),
        Stress(name="Rates up 2 points", time=0, rate_shift=0.02),
        Stress(name="Inflation surge", time=0, inflation=0.06),
        Stress(name="Reserves 15% short", time=1, strengthening=0.15),
    )


def _questions(goal: GoalSeek) -> Questions:
    return Questions(
        sources=Sources(level=0.995),
        frontier=Frontier(reward=Choice.PROFIT, risk=Choice.SCR),
        goal=goal,
        precision=Precision(figure=Choice.SCR, tolerance=0.02, most=1_000_000),
    )


def template_studies() -> Studies:
    goal = GoalSeek(label="Opening surplus", low=4e6, high=28e6, figure=Choice.RUIN, target=0.005)
    return Studies(questions=_questions(goal), stresses=_market_stresses(), grid=(_EQUITY,))


def multi_line_studies() -> Studies:
    goal = GoalSeek(label="Opening surplus", low=10e6, high=70e6, figure=Choice.RUIN, target=0.005)
    cession = GridAxis(
        name="Quota share", label="Share ceded", item="Home quota share", low=0, high=0.6, points=4
    )
    storm = Stress(name="Great storm", time=0.5, catastrophe=55e6)
    return Studies(
        questions=_questions(goal), stresses=(*_market_stresses(), storm), grid=(_EQUITY, cession)
    )
