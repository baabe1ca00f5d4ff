"""A plan by year: "LABEL, year N" changes an assumption from year N on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.declaration import Assumptions
from dfa_engine.assumptions.entries import Entry, interpret, says_none
from dfa_engine.assumptions.schema import Key, flatten, in_year, labels_of, split_year
from dfa_engine.company.accounts.tax_and_dividends import NEW_CAPITAL, Capital, Dividends
from dfa_engine.company.company import Company
from dfa_engine.company.economy.market import step_growth
from dfa_engine.company.reinsurance.kinds import TREATY_KINDS
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.claims import Claims
from dfa_engine.company.underwriting.large_losses import LargeClaims, OperationalLosses
from dfa_engine.company.underwriting.line import Expenses, Exposure, Line, Volume
from dfa_engine.company.underwriting.pricing import Pricing
from dfa_engine.errors import InputError, Problem

LAST_YEAR = 100
_Entries = Mapping[Key, Entry]


@cache
def plannable() -> frozenset[str]:
    """The labels that may change from one year to the next."""
    whole: list[type[Assumptions]] = [Volume, Claims, Pricing, Expenses, LargeClaims, Exposure]
    whole += [TREATY_KINDS.rows, OperationalLosses, Dividends, Capital]
    labels = {label for kind in whole for label in labels_of(kind)}
    labels -= {"Claims inflation above general", "Claims model", "Pricing", "Unearned premium"}
    labels -= {"Treaty type", "Reinsurer rating"}
    labels |= {"Bond share", "Equity share", "Property share", "Investment policy"}
    labels |= {"Reserve volatility", "Catastrophes a year", "Peril scale"}
    return frozenset(labels | {"Tax rate", "Deferred tax recoverable"})


def size_label(line: Line) -> str:
    return "Yearly premium" if line.claims and line.claims.is_by_ratio else "Policies"


def assemble_company(entries: _Entries) -> Company:
    """Raises ``InputError`` with the problems of the first year that has any."""
    so_far, changes = _by_year(entries)
    first = assemble(Company, so_far)
    later: list[Company] = []
    planned = []
    last, capital = max(changes, default=1), Key(NEW_CAPITAL)
    if (changes.get(last) or so_far).get(capital, Entry(None)).value:
        last += 1  # in which it is not paid again
    for year in range(2, last + 1):
        if so_far.get(capital, Entry(None)).value:
            so_far[capital] = replace(so_far[capital], value=0.0)
        so_far |= changes[year]
        company = _in_a_later_year(so_far, changes[year], year)
        if problems := list(_late_starts(first, changes[year], year)):
            raise InputError(*problems)
        later.append(_carried_on(later[-1] if later else first, company, changes[year], year - 1))
        for key, entry in changes[year].items():
            value = interpret(entry.value, labels_of(Company)[key.label])
            planned.append((in_year(key.label, year), key.item, "none" if value is None else value))
    if not later:
        return first
    return first.model_copy(update={"planned": tuple(planned), "later": tuple(later)})


def _by_year(entries: _Entries) -> tuple[dict[Key, Entry], dict[int, dict[Key, Entry]]]:
    """The first year's entries, and the changes in each later one."""
    first = {key: entry for key, entry in entries.items() if split_year(key.label)[1] is None}
    changes: dict[int, dict[Key, Entry]] = defaultdict(dict)
    problems = []
    for key, entry in entries.items():
        label, year = split_year(key.label)
        if year is None or entry.value is None:
            continue
        if says_none(entry.value) and not labels_of(Company)[label].may_be_blank:
            continue  # which is how a scenario takes a row of the plan away
        plain = Key(label, key.item)
        usual, fault = first.get(plain, Entry(None)), ""
        if label not in plannable():
            fault = f'"{label}" cannot change from one year to the next. Compare it in scenarios.'
        elif not 1 <= year <= LAST_YEAR:
            fault = f'"{key.label}" is not allowed. Count the years of the projection from 1.'
        elif year > 1:
            changes[year][plain] = entry
        elif usual.value is None or entry.scenario:
            first[plain] = entry
        elif usual.value != entry.value and not usual.scenario:
            fault = f'"{key.label}" differs from "{label}" in {usual.cell}. Keep one of the two.'
        if fault:
            problems.append(Problem(fault, entry.sheet, entry.cell, key.label))
    if problems:
        raise InputError(*problems)
    return first, changes


def _in_a_later_year(entries: _Entries, changes: _Entries, year: int) -> Company:
    # A rule that ties several cells is reported at one that a scenario changed, as these are.
    marked = {key: replace(entry, scenario=f"year {year}") for key, entry in changes.items()}
    try:
        return assemble(Company, {k: replace(e, scenario="") for k, e in entries.items()} | marked)
    except InputError as error:
        problems = (replace(p, message=f"In year {year}, {p.message}") for p in error.problems)
        raise InputError(*problems) from None


def _late_starts(first: Company, changes: _Entries, year: int) -> Iterator[Problem]:
    """The parts that have accounts of their own must be there from the start."""
    known = {key.item for key in flatten(first, in_use=False)}
    must_be_on = {
        "Bond share": first.investments,
        "Equity share": first.investments,
        "Property share": first.investments,
        "Tax rate": first.tax,
        "Deferred tax recoverable": first.tax and first.tax.recoverable is not None,
        "Operational losses a year": first.basis.operational,
    }
    for key, entry in changes.items():
        if key.item not in known or not must_be_on.get(key.label, True):
            message = (
                f'"{in_year(key.label, year)}" needs the first year to be filled in too. Enter 0 '
                'there, or for a treaty set "In force" to No.'
            )
            yield Problem(message, entry.sheet, entry.cell, key.label)


def _carried_on(before: Company, company: Company, changes: _Entries, year: int) -> Company:
    """With its volumes and prices starting from where the year before leaves them.

    ``year`` counts from zero.
    """
    step = Step(0, company.basis.time_step.per_year, is_last=False)
    lines = []
    for old, line in zip(before.lines, company.lines, strict=True):
        size = old.size or line.size  # volumes are multiples of the first size that a line has
        level = old.planned(year - 1) * (1 + line.volume.growth)
        if Key(size_label(line), line.name) in changes:
            level = line.size / size if size else 0.0
        rises = step_growth(
            np.array([old.pricing.rise, line.pricing.rise]), step, company.at_step_end
        )
        carried = old.pricing.carried * float(np.exp(-np.diff(rises)[0] * step.per_year * year))
        parts: dict[str, Assumptions] = {
            "volume": line.volume.model_copy(update={"level": level, "level_year": year}),
            "pricing": line.pricing.model_copy(update={"carried": carried}),
        }
        if large := line.large_claims:  # a number that is stated is that of the year's own volume
            is_stated = Key("Large claims a year", line.name) in changes
            stated = large.frequency / level if level else large.frequency
            frequency = stated if is_stated or not old.large_claims else old.large_claims.frequency
            parts["large_claims"] = large.model_copy(update={"frequency": frequency})
        lines.append(line.model_copy(update=parts).of_size(size))
    return company.model_copy(update={"lines": tuple(lines)})
