"""What the studies' reports share."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from dfa_engine.company.pages.context import figure_label, page_title
from dfa_engine.company.results.figures import FEWEST_TAIL_ITERATIONS, Difference, Figure
from dfa_engine.report.charts import Axis
from dfa_engine.report.document import Block, Cell, Page, Paragraph, Style
from dfa_engine.report.estimates import figure_cells, figure_style, with_margin
from dfa_engine.report.language import MoneyScale, chance, within_sentence
from dfa_engine.simulation.measures import Estimate
from dfa_engine.simulation.settings import Settings
from dfa_engine.studies.bench import Bench
from dfa_engine.studies.setup import Choice


@dataclass(frozen=True)
class Chapter:
    """One study's sheet, its findings in words, its JSON, and what to beware of."""

    page: Page
    findings: Sequence[str]
    data: dict[str, Any]
    cautions: Sequence[str]


class Frame:
    """The scenario that was studied, in words."""

    def __init__(self, bench: Bench, has_alternatives: bool) -> None:
        self.company = company = bench.company
        self._bench = bench
        self._suffix = f" ({bench.name})" if has_alternatives else ""
        premium = sum(line.volume.policies * line.pricing.opening_premium for line in company.lines)
        self.money = MoneyScale(bench.settings.currency, company.basis.opening_surplus or premium)

    @property
    def settings(self) -> Settings:
        """As they stand now, since running until precise changes the number of iterations."""
        return self._bench.settings

    def figure(self, choice: Choice) -> Figure:
        return choice.figure(self.settings.levels[0])

    def label(self, figure: Figure) -> str:
        return figure_label(figure, [self.company.basis], self.money)

    def cells(self, figure: Figure, estimate: Estimate | None) -> list[Cell]:
        return figure_cells(figure.kind, estimate, self.settings.iterations)

    def change(self, figure: Figure, difference: Difference | None) -> list[Cell]:
        if difference and figure.kind.is_probability:
            return self.cells(figure, difference.estimate)
        return with_margin(difference.estimate if difference else None, figure_style(figure.kind))

    def words(self, figure: Figure, value: float) -> str:
        return (
            self.money.words(value) if figure_style(figure.kind) is Style.MONEY else chance(value)
        )

    def rarity_caution(self, figure: Figure, estimates: Sequence[Estimate]) -> Iterator[str]:
        """For a chance that is counted from too few iterations in any of these runs."""
        if not figure.kind.is_probability:
            return
        iterations = self.settings.iterations
        counts = [round(estimate.value * iterations) for estimate in estimates]
        if min(counts) < FEWEST_TAIL_ITERATIONS:
            yield (
                f"The {within_sentence(self.label(figure))} rests on "
                f"{'as few as ' if len(set(counts)) > 1 else ''}{min(counts)} of the "
                f"{iterations:,} iterations, too few to trust it or its sampling error. "
                f"It takes {FEWEST_TAIL_ITERATIONS}."
            )

    def axis(self, figure: Figure, values: Sequence[float]) -> tuple[Axis, float]:
        """The axis for a figure, and what to divide its values by."""
        if figure_style(figure.kind) is not Style.MONEY:
            return Axis(self.label(figure), is_percent=True), 1
        money = self.money.of_size(max(map(abs, values), default=0))
        return Axis(money.axis_title(self.label(figure))), money.divisor

    def chapter(
        self,
        sheet: str,
        title: str,
        findings: Sequence[str],
        blocks: Sequence[Block],
        data: dict[str, Any],
        cautions: Sequence[str] = (),
    ) -> Chapter:
        page = Page(
            sheet,
            page_title(self.settings, title + self._suffix),
            [*map(Paragraph, findings), *blocks],
        )
        return Chapter(page, findings, data, cautions)


def plain(value: Any) -> Any:
    """An estimate or another dataclass as JSON, where a difference says if it is beyond noise."""
    if isinstance(value, Difference):
        return asdict(value.estimate) | {"beyond_noise": value.beyond_noise}
    return None if value is None else asdict(value)
