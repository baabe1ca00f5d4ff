"""A cell model's report, with its summary in plain words."""

from collections.abc import Iterator

from dfa_engine.cells.pages import tables, verification
from dfa_engine.cells.pages.charts import charts_page, summary_charts
from dfa_engine.cells.pages.outputs import DECIMALS, CellContext, ShownOutput
from dfa_engine.cells.scenario import TAIL_SHARES
from dfa_engine.report.document import Block, Page, Paragraph, Report, paragraphs
from dfa_engine.report.estimates import MARGIN_NOTE, margin
from dfa_engine.report.language import chance
from dfa_engine.runs.wording import heavy_tail_caution, some_outputs, subtitle, tail_caution
from dfa_engine.text import counted, listing

_MOST_IN_SUMMARY = 8

_MOST_IN_WORDS = 3
_MOST_COMPARED = 5
_ROUNDING = 1e-9  # an error below this share of a change is the arithmetic's, not the sampling's


def cell_report(context: CellContext) -> Report:
    pages = (
        _summary_page(context),
        tables.key_figures_page(context),
        tables.comparison_page(context),
        tables.statistics_page(context),
        charts_page(context),
        tables.inputs_page(context),
        tables.statistic_cells_page(context),
        verification.verification_page(context.model.verification, context.notes),
    )
    return Report(subtitle(context.run.settings), [page for page in pages if page], DECIMALS)


def _summary_page(context: CellContext) -> Page:
    outputs = [each[context.base.name] for each in context.leading(_MOST_IN_SUMMARY)]
    count = len(context.model.outputs)
    rest = f"The Statistics sheet has all {count:,} outputs. " * (count > len(outputs))
    blocks: list[Block] = [
        *paragraphs(findings(context), cautions(context)),
        tables.headline_table("", outputs, rest + MARGIN_NOTE),
        *summary_charts(context),
        *(Paragraph(f"Note: {note}") for note in verification.model_notes(context.notes)),
    ]
    return Page("Summary", "Summary", blocks)


def findings(context: CellContext) -> list[str]:
    model, leading = context.model, context.leading(_MOST_IN_WORDS)
    size = (
        f"{counted(len(model.inputs), 'uncertain input')} and "
        f"{counted(len(model.outputs), 'output')}"
    )
    opening = f"The model has {size}. {verification.verdict(model.verification)}"
    if context.has_scenarios:
        opening += f' These findings are for "{context.base.name}".'
    paragraphs = [opening, *(_output(each[context.base.name]) for each in leading)]
    for each in leading[:1]:
        later = list(each.items())[1 : 1 + _MOST_COMPARED]
        if changes := [_comparison(name, output) for name, output in later]:
            paragraphs.append(" ".join(changes))
    return paragraphs


def cautions(context: CellContext) -> Iterator[str]:
    iterations = context.run.settings.iterations
    outputs = [output for outputs in context.outputs.values() for output in outputs]
    if context.model.verification.mismatches:
        yield (
            "Our values differ from Excel's in cells that feed the outputs. Look at the "
            f'"{verification.FORMULA_CHECK}" sheet before you rely on these results.'
        )
    if failing := [output.name for output in outputs if output.errors]:
        yield (
            f"Some iterations gave an error or no number for {some_outputs(failing)}. They are "
            "left out of the statistics, and counted on the Statistics sheet."
        )
    yield from tail_caution(iterations, 1 - min(TAIL_SHARES))
    yield from heavy_tail_caution((output.name, output.description) for output in outputs)


def _output(output: ShownOutput) -> str:
    described, words = output.description, output.scale.words
    subject = f'"{output.name}"{output.place}'
    if described is None:
        return f"{subject} gave a number in fewer than two iterations, so it has no statistics."
    if not output.varies:
        return f"{subject} is always {words(described.mean.value, 6)}."
    low, high = (words(described.percentiles[p].value) for p in (5, 95))
    spread = f"it is {low}" if low == high else f"it lies between {low} and {high}"
    text = (
        f"{subject} averages {words(described.mean.value)} (± {words(margin(described.mean), 2)}). "
        f"In 9 iterations out of 10 {spread}."
    )
    if (below := output.chance_below_zero) and 0 < below.value < 1:
        odds = f"{chance(below.value)} (± {chance(margin(below))})"
        text += f" The chance that it is below zero is {odds}."
    drivers = [
        f'"{name}"'
        for name, swing in output.tornado.items()
        if name != output.name
        and abs(swing.high.value - swing.low.value) > 2 * (margin(swing.high) + margin(swing.low))
    ]
    return text + (f" It moves most with {listing(drivers[:2], 'and')}." if drivers else "")


def _comparison(scenario: str, output: ShownOutput) -> str:
    difference, words = output.change("mean"), output.scale.words
    subject = f'the mean of "{output.name}"'
    if difference is None:
        return f'"{scenario}" has too few numbers to compare.'
    if not difference.beyond_noise:
        return f'"{scenario}" changes {subject} by no more than sampling noise.'
    change = difference.estimate
    is_exact = margin(change) < _ROUNDING * abs(change.value)
    error = "" if is_exact else f" (± {words(margin(change), 2)})"
    size = f"{words(abs(change.value))}{error}".replace("%", " points")
    return f'"{scenario}" {"raises" if change.value > 0 else "lowers"} {subject} by {size}.'
