"""Parameter uncertainty: the draws of the uncertain assumptions, and the company under each."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.entries import Entry, Unusable
from dfa_engine.assumptions.schema import Key, flatten
from dfa_engine.company.company import Company
from dfa_engine.company.plan import assemble_company
from dfa_engine.errors import InputError, Problem
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.sharing import Sampler, draw_count, in_batches, spare_draws
from dfa_engine.text import counted

MOST_REDRAWN = 0.01  # of the draws. To cut off more would be to choose the distribution ourselves.
HOW_TO_TRUNCATE = (
    "Choose a distribution that stays within the limits, or cut it off yourself, as in "
    "=DfaNormal(0.12, 0.03, DfaTruncate(0, 1))."
)
_NO_NUMBER = Unusable("an error or text")


@dataclass(frozen=True)
class UncertainInput:
    """An assumption of one scenario. Exact figures use its ``central`` value, which is its mean."""

    scenario: str
    label: str
    item: str
    sheet: str
    cell: str
    formula: str
    central: float

    @property
    def key(self) -> Key:
        return Key(self.label, self.item)

    def problem(self, message: str) -> Problem:
        return Problem(message, self.sheet, self.cell, self.label)


@dataclass(frozen=True, eq=False)
class ParameterDraws:
    """``values`` has a row for each input and a column for each draw."""

    inputs: Sequence[UncertainInput]
    values: Floats
    cautions: Sequence[str] = ()

    @property
    def count(self) -> int:
        return int(self.values.shape[1])

    def of(self, scenarios: Sequence[str]) -> "ParameterDraws":
        rows = [row for row, each in enumerate(self.inputs) if each.scenario in scenarios]
        return replace(self, inputs=[self.inputs[row] for row in rows], values=self.values[rows])


class Uncertainty:
    """Of a whole workbook, whose scenarios share the draws.

    ``source`` gives a row for each of the ``inputs``, or else is the draws that a run kept.
    """

    def __init__(
        self,
        central: Mapping[str, Company],
        inputs: Sequence[UncertainInput],
        source: Sampler | ParameterDraws,
    ) -> None:
        self.inputs = inputs
        self._central, self._source = central, source
        self._latest: dict[tuple[int, int], tuple[ParameterDraws, list[dict[str, Company]]]] = {}

    def draws(self, settings: Settings) -> ParameterDraws:
        """Raises ``InputError`` if too many are not allowed."""
        return self._drawn(settings)[0]

    def companies(self, scenario: str, company: Company, settings: Settings) -> list[Company]:
        """One for each draw. ``company`` is the scenario's own, or a study's variation on it."""
        draws, companies = self._drawn(settings)
        if company is self._central[scenario] or scenario not in companies[0]:
            return [each.get(scenario, company) for each in companies]
        entries = entries_of(company)
        return [self._assembled(scenario, entries, values) for values in draws.values.T]

    def _drawn(self, settings: Settings) -> tuple[ParameterDraws, list[dict[str, Company]]]:
        key = settings.seed or 0, draw_count(settings.iterations, settings.draws)
        if key not in self._latest:
            self._latest = {key: self._draw(*key)}
        return self._latest[key]

    def _draw(self, seed: int, count: int) -> tuple[ParameterDraws, list[dict[str, Company]]]:
        """A draw that any scenario does not allow is replaced in them all, and the user is told."""
        if isinstance(kept := self._source, ParameterDraws):
            if count > kept.count:
                raise InputError(
                    f"These results kept {kept.count:,} parameter draws. For more, run the "
                    "model's own workbook."
                )
            values, spares, cautions = kept.values[:, :count].copy(), [], list(kept.cautions)
        else:
            expected = MOST_REDRAWN * count  # chance alone seldom brings more than this allowance
            allowance = math.ceil(expected + 4 * math.sqrt(expected)) + 2
            values, cautions = in_batches(kept, seed, count), []
            spares = list(spare_draws(kept, seed, allowance).T)
        entries = {each.scenario: entries_of(self._central[each.scenario]) for each in self.inputs}
        companies: list[dict[str, Company]] = []
        broken: dict[tuple[str | None, str | None], list[Problem]] = {}
        while len(companies) < count:
            draw = values[:, len(companies)]
            try:
                companies.append({n: self._assembled(n, own, draw) for n, own in entries.items()})
            except InputError as error:
                problem = error.problems[0]
                broken.setdefault((problem.sheet, problem.cell), []).append(problem)
                if not spares:
                    tried = len(companies) + sum(map(len, broken.values()))
                    raise InputError(*(_refusal(own, tried) for own in broken.values())) from None
                draw[:] = spares.pop()
        cautions += [_caution(own, count) for own in broken.values()]
        return ParameterDraws(self.inputs, values, cautions), companies

    def _assembled(self, scenario: str, entries: Mapping[Key, Entry], draw: Floats) -> Company:
        # A rule that ties several cells is reported at one that a scenario changed, as these are.
        drawn = {
            each.key: Entry(v if math.isfinite(v) else _NO_NUMBER, each.sheet, each.cell, scenario)
            for each, v in zip(self.inputs, draw.tolist(), strict=True)
            if each.scenario == scenario
        }
        try:
            return assemble_company({**entries, **drawn})
        except InputError as error:
            problem = error.problems[0]
            place = problem if problem.cell else _to_blame(entries, drawn)
            message = f"In one draw, {problem.message}"
            raise InputError(Problem(message, place.sheet, place.cell, problem.label)) from None


def _to_blame(central: Mapping[Key, Entry], drawn: Mapping[Key, Entry]) -> Entry:
    """The first of the drawn entries that breaks a rule when they are put in one by one."""
    entries = dict(central)
    for key, entry in drawn.items():
        entries[key] = entry
        try:
            assemble_company(entries)
        except InputError:
            break
    return entry


def entries_of(company: Company) -> dict[Key, Entry]:
    """From which it can be assembled again."""
    values = flatten(company, in_use=False) | flatten(company, in_use=True)
    return {key: Entry(value) for key, value in values.items()}


def _refusal(problems: list[Problem], tried: int) -> Problem:
    message = (
        f"{len(problems):,} of the first {tried:,} draws are not allowed. {problems[0].message} "
        f"{HOW_TO_TRUNCATE}"
    )
    return replace(problems[0], message=message)


def _caution(problems: list[Problem], count: int) -> str:
    message = (
        f"{counted(len(problems), 'draw')} in {count:,} had to be made again, which cuts off the "
        f"distribution. {problems[0].message} {HOW_TO_TRUNCATE}"
    )
    return str(replace(problems[0], message=message))
