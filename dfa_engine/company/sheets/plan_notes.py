"""Where a plan by year does not do what it may seem to."""

from collections.abc import Iterator, Mapping

from dfa_engine.assumptions.entries import Entry, says_none
from dfa_engine.assumptions.schema import Key, flatten, split_year
from dfa_engine.company.accounts.tax_and_dividends import NEW_CAPITAL
from dfa_engine.company.company import Company
from dfa_engine.company.plan import size_label
from dfa_engine.company.underwriting.pricing import PricingRule
from dfa_engine.errors import Problem


def plan_notes(entries: Mapping[Key, Entry], company: Company) -> Iterator[Problem]:
    yield from _idle_rows(entries, company)
    for key, entry in entries.items():
        if entry.scenario:
            rows = _later_rows(company, key)
            if any(not entries[row].scenario for row in rows[:1]):
                message = f'In "{entry.scenario}", {takeover(company, key)}'
                yield Problem(message, entry.sheet, entry.cell, key.label)
    yield from _twice_inflated(entries, company)


def takeover(company: Company, key: Key) -> str:
    """A sentence on the row of the plan that ends a change in this value, if there is one."""
    rows = _later_rows(company, key)
    if not rows:
        return ""
    if split_year(rows[0].label)[0] != split_year(key.label)[0]:
        return f'"{key.label}" does not act in a year with a row such as "{rows[0].label}".'
    return f'"{key.label}" lasts only until "{rows[0].label}" takes over.'


def _later_rows(company: Company, key: Key) -> list[Key]:
    """Those within the horizon that replace it, or for growth that state the volume, by year."""
    label, start = split_year(key.label)
    labels, start = {label} - {NEW_CAPITAL}, start or 1
    sizes = {size_label(x) for x in company.lines if (x.name, "Policy growth") == (key.item, label)}
    rows = []
    for planned, item, _ in company.planned:
        plain, year = split_year(planned)
        if item == key.item and year and year <= len(company.basis.timeline.year_ends):
            is_later = (plain in labels and year > start) or (plain in sizes and year >= start)
            rows += [Key(planned, item)] * is_later
    return rows


def _idle_rows(entries: Mapping[Key, Entry], company: Company) -> Iterator[Problem]:
    """A scenario's row for all the columns need act on only one of them."""
    idle: dict[Entry, tuple[str, str]] = {}
    acting = set()
    used = [flatten(year, in_use=True) for year in company.years] if company.later else []
    for key, entry in entries.items():
        label, year = split_year(key.label)
        if not year or year == 1 or entry.value is None or says_none(entry.value):
            continue
        if year > len(company.basis.timeline.year_ends):
            idle[entry] = key.label, "it lies beyond the horizon"
        elif not any(Key(label, key.item) in values for values in used[year - 1 :]):
            idle[entry] = key.label, f'the other choices leave "{label}" unused'
        else:
            acting.add(entry)
    for entry, (label, reason) in idle.items():
        if entry not in acting:
            message = f'"{label}" has no effect, because {reason}.'
            yield Problem(message, entry.sheet, entry.cell, label)


def _twice_inflated(entries: Mapping[Key, Entry], company: Company) -> Iterator[Problem]:
    """Claims take the simulated inflation on top of any that a plan's premium already has."""
    label = "Expected loss ratio"
    for line in company.lines if company.inflation else ():
        is_level = line.pricing.rule is PricingRule.FIXED and not line.pricing.increase
        if line.claims and line.claims.is_by_ratio and is_level and line.size:
            place = entries.get(Key(label, line.name), Entry(None))
            message = (
                f"The claims of {line.name} rise with inflation and its prices do not, so its loss "
                f'ratio will drift from the "{label}". To hold it, enter premiums at today\'s '
                'prices and set "Pricing" to Follows inflation.'
            )
            yield Problem(message, place.sheet, place.cell, label)
