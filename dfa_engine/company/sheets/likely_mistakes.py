"""Notes on what is valid, but is more often forgotten than meant."""

from collections.abc import Iterator, Mapping
from itertools import permutations

from dfa_engine.assumptions.entries import Entry, says_none
from dfa_engine.assumptions.schema import Key, flatten, groups, split_year
from dfa_engine.assumptions.wording import shown
from dfa_engine.company.company import Company
from dfa_engine.company.expected import expected_revaluation
from dfa_engine.company.idle import idle_assumptions
from dfa_engine.company.plan import size_label
from dfa_engine.company.reinsurance.kinds import ExcessPerClaim
from dfa_engine.company.reinsurance.programme import in_order
from dfa_engine.company.sheets.plan_notes import plan_notes
from dfa_engine.company.standard_formula.cautions import lines_with_unknown_past
from dfa_engine.company.underwriting.dependence import pair_name
from dfa_engine.company.underwriting.large_losses import SizeModel
from dfa_engine.company.underwriting.line import Line
from dfa_engine.errors import Problem
from dfa_engine.text import fold
from dfa_engine.workbook.layout import FOLDED_LABELS

# Few lines are without these, if any line has them.
_USUAL_GROUPS = ("expenses", "claims", "reserves")


def likely_mistakes(
    entries: Mapping[str, Mapping[Key, Entry]], companies: Mapping[str, Company], version: int
) -> Iterator[Problem]:
    """Both are by scenario. ``version`` is the workbook's format."""
    for name, company in companies.items():
        yield from _in_a_scenario(entries[name], company, version)
    yield from _idle_values(entries, companies)


def _in_a_scenario(
    entries: Mapping[Key, Entry], company: Company, version: int
) -> Iterator[Problem]:
    used = flatten(company, in_use=True)
    yield from _idle_changes(entries, used)
    yield from _deleted_rows(entries, used, version)
    yield from _empty_groups(entries, company)
    yield from _lines_left_independent(company) if version > 1 else ()
    yield from _resized_lines(entries, company)
    yield from plan_notes(entries, company)
    yield from _low_retentions(entries, company)
    yield from _inflation_not_allowed_for(entries, company)
    for name in lines_with_unknown_past(company):
        label = "Last year's net premium"
        place = entries.get(Key(label, name), Entry(None, "Underwriting"))
        message = (
            f'"{label}" for {name} is blank, so it is taken as net of the quota share too. If that '
            "treaty is new, enter last year's figure: the standard formula uses the larger."
        )
        yield Problem(message, place.sheet, place.cell, label)
    for line in company.lines if company.standard_formula else ():
        if line.chosen_segment is None:
            message = (
                f'{line.name} has no standard formula segment, so it counts as "Miscellaneous".'
            )
            yield Problem(message, "Underwriting")


def _idle_changes(entries: Mapping[Key, Entry], used: Mapping[Key, object]) -> Iterator[Problem]:
    """A scenario's changes to assumptions that its other choices leave unused."""
    changes = {entry: key.label for key, entry in entries.items() if entry.scenario}
    effective = {entry for key, entry in entries.items() if key in used or split_year(key.label)[1]}
    for entry, label in changes.items():
        if entry not in effective and not says_none(entry.value):
            message = f'"{label}" has no effect in "{entry.scenario}", which does not use it.'
            yield Problem(message, entry.sheet, entry.cell, label)


def _idle_values(
    entries: Mapping[str, Mapping[Key, Entry]], companies: Mapping[str, Company]
) -> Iterator[Problem]:
    """Cells that act on nothing, in any scenario that reads them."""
    idle: dict[Entry, tuple[str, str]] = {}
    acting = set()
    for name, company in companies.items():
        reasons = idle_assumptions(company)
        for key in flatten(company, in_use=True):
            if (entry := entries[name].get(key)) and key in reasons:
                idle.setdefault(entry, (key.label, reasons[key]))
            else:
                acting.add(entry)
    for entry, (label, reason) in idle.items():
        if entry not in acting:
            message = f'"{label}" has no effect, because {reason}.'
            yield Problem(message, entry.sheet, entry.cell, label)


def _inflation_not_allowed_for(entries: Mapping[Key, Entry], company: Company) -> Iterator[Problem]:
    """An opening reserve that the model will correct at once, by 1% or more."""
    label = "Inflation allowed for in reserves"
    for line in company.lines:
        reserves = line.reserves
        if not (reserves and reserves.opening) or reserves.inflation_allowed is None:
            continue
        if abs(change := expected_revaluation(company, line)) >= 0.01:
            place = entries[Key(label, line.name)]
            message = (
                f'"{label}" for {line.name} is {"less" if change > 0 else "more"} than the '
                "model expects of general inflation and the line's own together. So its opening "
                f"reserve is expected to {'rise' if change > 0 else 'fall'} by {abs(change):.1%} "
                "in the first year."
            )
            yield Problem(message, place.sheet, place.cell, label)


def _deleted_rows(
    entries: Mapping[Key, Entry], used: Mapping[Key, object], version: int
) -> Iterator[Problem]:
    """Defaults on a sheet that has nearly all its rows. A short one omits rows on purpose."""
    present = {key.label for key in entries}
    for sheet in groups(Company):
        declared = {d.labels[0]: d for d in sheet.labels.values() if d.usage.since <= version}
        declared = {label: d for label, d in declared.items() if label not in FOLDED_LABELS}
        is_on = any(key.label in declared for key in used)
        if is_on and len(declared.keys() & present) > 0.8 * len(declared):
            for label, declaration in declared.items():
                if label not in present and not declaration.usage.required:
                    default = shown(
                        None if declaration.is_list else declaration.default, declaration
                    )
                    message = f'"{label}" has no row, so it is taken as {default}.'
                    yield Problem(message, sheet.title, label=label)


def _lines_left_independent(company: Company) -> Iterator[Problem]:
    """A line that was added after the matrix was filled in."""
    pairs = {fold(correlation.name) for correlation in company.correlations}
    names = [line.name for line in company.lines]
    named = {x for pair in permutations(names, 2) if fold(pair_name(*pair)) in pairs for x in pair}
    for name in names if named else ():
        if name not in named:
            message = f"{name} is not in the matrix, so its correlation with every other line is 0."
            yield Problem(message, "Correlations")


def _resized_lines(entries: Mapping[Key, Entry], company: Company) -> Iterator[Problem]:
    hazards = company.hazards
    for line, share in zip(company.lines, hazards.shares, strict=True):
        label = size_label(line)
        size = entries.get(Key(label, line.name), Entry(None))
        if size.scenario and line.size and (line.large_claims or (hazards.is_filled_in and share)):
            message = (
                f'"{label}" for {line.name} changes in "{size.scenario}". Its large claims and '
                "catastrophes are entered as amounts for the whole line, and do not change with it."
            )
            yield Problem(message, size.sheet, size.cell, label)


def _low_retentions(entries: Mapping[Key, Entry], company: Company) -> Iterator[Problem]:
    names = [line.name for line in company.lines]
    for treaty in in_order(company.treaties):
        for line, is_covered in zip(company.lines, treaty.covers(names), strict=True):
            large = line.large_claims
            has_total_only = line.claims and not line.claims.is_counted
            if not (isinstance(treaty, ExcessPerClaim) and is_covered and has_total_only):
                continue
            has_threshold = large and large.distribution is not SizeModel.LOGNORMAL
            if not large or (has_threshold and treaty.retention < large.threshold):
                place = entries.get(Key("Retention", treaty.name), Entry(None))
                message = (
                    f"{treaty.name} recovers nothing on the ordinary claims of {line.name}, whose "
                    "model has no single claims. Enter any that could pass its retention as large "
                    "claims."
                )
                yield Problem(message, place.sheet, place.cell, "Retention")


def _empty_groups(entries: Mapping[Key, Entry], company: Company) -> Iterator[Problem]:
    for group in groups(Line):
        without = [line.name for line in company.lines if getattr(line, group.field) is None]
        if group.field in _USUAL_GROUPS and len(without) < len(company.lines):
            for name in without:
                cells = (entries.get(Key(label, name)) for label in group.labels)
                place = next(filter(None, cells), Entry(None))
                message = f'{name} has nothing under "{group.title}", so it runs without them.'
                yield Problem(message, place.sheet, place.cell)
