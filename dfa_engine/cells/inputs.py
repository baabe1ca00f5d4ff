"""The random inputs of a cell model: their random numbers, and the operations that draw on them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, Integers
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.spreadsheet.correlations import RankCorrelations
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import (
    Error,
    Kind,
    Value,
    cell_by_cell,
    constant,
    fail,
    has_errors,
    with_errors_of,
)
from dfa_engine.distributions.catalogue import CATALOGUE
from dfa_engine.distributions.family import Family, Form
from dfa_engine.errors import InputError
from dfa_engine.simulation.streams import Sampling, Streams

_EDGE = 2.0**-53

MOST_CLAIMS = 1_000_000  # in one iteration


class PlaceInMatrix(NamedTuple):
    """A draw's place in a correlation matrix, from 0. Each instance is a group of its own."""

    correlation: RankCorrelations
    instance: str
    position: int


class Block:
    """The numbers of a whole block. One that ``remembers`` may be asked for them again."""

    def __init__(self, streams: Streams, sampling: Sampling, remembers: bool) -> None:
        self.streams = streams
        self._sampling = sampling
        self._remembers = remembers
        self._drawn: dict[str, Floats] = {}
        self._groups: dict[str, Floats] = {}

    def numbers(self, key: str, link: PlaceInMatrix | None, as_scores: bool) -> Floats:
        if link:
            group = f"{link.correlation.name} {link.instance}"
            if group not in self._groups:
                self._groups[group] = self._correlated(group, link.correlation.factor)
            scores = self._groups[group][link.position]
            return np.asarray(scores if as_scores else special.ndtr(scores).clip(_EDGE, 1 - _EDGE))
        if (numbers := self._drawn.get(key)) is None:
            numbers = (self.streams.normal if as_scores else self.streams.uniform)(
                self._driver(key)
            )
            if self._remembers:
                self._drawn[key] = numbers
        return numbers

    def _driver(self, key: str) -> str:
        """Sobol points are even across one driver's dimensions, so the draws take those in turn."""
        return "Cells" if self._sampling is Sampling.SOBOL else key

    def _correlated(self, group: str, factor: Floats) -> Floats:
        drivers = (self._driver(f"{group} {position}") for position in range(len(factor)))
        independent = np.array([self.streams.normal(driver) for driver in drivers])
        scores = factor @ independent
        if self._sampling is not Sampling.RANDOM:  # each keeps its strata, as in Iman and Conover
            for row, own in zip(scores, independent, strict=True):
                row[np.argsort(row)] = np.sort(own)
        return scores


class Draws(Protocol):
    """The context in which a ``Program`` runs, for ``size`` iterations of one scenario."""

    @property
    def scenario(self) -> int: ...

    @property
    def size(self) -> int: ...

    def numbers(
        self, key: str, link: PlaceInMatrix | None = None, as_scores: bool = False
    ) -> Floats:
        """Uniform numbers, or else standard normal scores. Each key is asked for once."""

    def claims(self, key: str) -> Callable[[Integers], "Draws"]:
        """Each call gives fresh numbers, for the next claim of some of these iterations."""


@dataclass(frozen=True)
class Iterations:
    """Some of a block's iterations, with the numbers that they have in the whole block."""

    block: Block
    rows: slice
    scenario: int

    @property
    def size(self) -> int:
        return int(self.rows.stop - self.rows.start)

    def numbers(
        self, key: str, link: PlaceInMatrix | None = None, as_scores: bool = False
    ) -> Floats:
        return self.block.numbers(key, link, as_scores)[self.rows]

    def claims(self, key: str) -> Callable[[Integers], Draws]:
        rows = np.arange(self.rows.start, self.rows.stop)
        return _Claims(self.block.streams, "", {}, rows, self.scenario).claims(key)


@dataclass(frozen=True)
class _Claims:
    """An iteration's nth claim has the same numbers however many claims the others have."""

    streams: Streams
    prefix: str
    supplies: dict[str, Iterator[Floats]]
    rows: Integers
    scenario: int
    claim: int = 0

    @property
    def size(self) -> int:
        return len(self.rows)

    def numbers(
        self, key: str, link: PlaceInMatrix | None = None, as_scores: bool = False
    ) -> Floats:
        if key not in self.supplies:
            self.supplies[key] = self.streams.unstratified(f"{self.prefix} {key}")
        uniform = next(self.supplies[key])[self.rows]
        return special.ndtri(uniform) if as_scores else uniform

    def claims(self, key: str) -> Callable[[Integers], Draws]:
        prefix, numbers = f"{self.prefix} {self.claim} {key}", count()
        supplies: dict[str, Iterator[Floats]] = {}
        return lambda chosen: _Claims(
            self.streams, prefix, supplies, self.rows[chosen], self.scenario, next(numbers)
        )


@dataclass(frozen=True)
class Draw(ABC):
    """One random call. ``key`` names its stream, and ``name`` is the user's for it, if any."""

    key: str
    name: str

    @abstractmethod
    def __call__(self, draws: Draws, *arguments: Value) -> Value: ...


class Rand(Draw):
    def __call__(self, draws: Draws, *arguments: Value) -> Value:
        return Value(draws.numbers(self.key)[None, None])


@dataclass(frozen=True)
class Distribution(Draw):
    """Its arguments are the family's parameters, the shift, and two for each of ``truncations``."""

    family: str
    truncations: tuple[str, ...]
    link: PlaceInMatrix | None

    def __call__(self, draws: Draws, *arguments: Value) -> Value:
        family = CATALOGUE[self.family]
        count = len(family.arguments)
        parameters = [
            parameter_of(argument.form, value)
            for argument, value in zip(family.arguments, arguments, strict=False)
        ]
        is_valid = np.asarray(family.is_valid(*parameters))
        for argument, parameter in zip(family.arguments, parameters, strict=True):
            if not isinstance(parameter, str) and not (is_finite := np.isfinite(parameter)).all():
                is_valid = is_valid & (
                    is_finite.all(-1) if argument.form is Form.LIST else is_finite
                )
        shift, *limits = arguments[count:]
        as_scores = bool(family.from_score and not limits)
        numbers = draws.numbers(self.key, self.link, as_scores)
        if is_valid.all():
            result = self._drawn(family, numbers, parameters, _number(shift), limits)
        else:
            result = np.full(draws.size, Error.VALUE.nan)
            valid = np.flatnonzero(np.broadcast_to(is_valid, draws.size))
            if valid.size:
                parameters = [
                    parameter_of(argument.form, _of_iterations(value, valid))
                    for argument, value in zip(family.arguments, arguments, strict=False)
                ]
                shift, *limits = (_of_iterations(value, valid) for value in arguments[count:])
                result[valid] = self._drawn(
                    family, numbers[valid], parameters, _number(shift), limits
                )
        if not np.isfinite(result).all():
            result = fail(np.isinf(result), Error.NUM, result)
        single = (value.numbers for value in arguments if value.shape == (1, 1))
        return with_errors_of(Value(result[None, None]), *single)

    def _drawn(
        self,
        family: Family,
        numbers: Floats,
        parameters: list[Any],
        shift: Any,
        limits: list[Value],
    ) -> Floats:
        if limits:
            result = self._truncated(family, numbers, parameters, shift, limits)
        else:
            result = (family.from_score or family.quantile)(numbers, *parameters)
        return np.asarray(result + shift if np.any(shift) else result, np.float64)

    def _truncated(
        self,
        family: Family,
        uniform: Floats,
        parameters: list[Any],
        shift: Any,
        limits: list[Value],
    ) -> Floats:
        """The distribution given that it is within the limits. It is not clipped to them."""
        start, end, least, most = np.array([[0.0], [1.0], [-np.inf], [np.inf]])
        for kind, lower, upper in zip(self.truncations, limits[::2], limits[1::2], strict=True):
            if kind == "TRUNCATEP":
                low, high = limit(lower, 0), limit(upper, 1)
                start = np.maximum(start, fail(low < 0, Error.VALUE, low))
                end = np.minimum(end, fail(high > 1, Error.VALUE, high))
            else:
                offset = shift if kind == "TRUNCATE2" else 0
                least = np.maximum(least, limit(lower, -np.inf) - offset)
                most = np.minimum(most, limit(upper, np.inf) - offset)

        def cdf(x: Floats, otherwise: float) -> Floats:
            is_finite = np.isfinite(x)
            return np.where(
                is_finite, family.cdf(np.where(is_finite, x, 0), *parameters), otherwise
            )

        below: Floats = np.nextafter(least, -np.inf)
        start, end = np.maximum(start, cdf(below, 0)), np.minimum(end, cdf(most, 1))
        is_empty = ~(end - start > 1e-12 * end) | ~(least <= most)
        probability = np.where(is_empty, 0.5, start + uniform * (end - start))
        probability = np.clip(probability, np.nextafter(start, 1), np.nextafter(1, 0))
        result = family.quantile(np.where(is_empty, 0.5, probability), *parameters)
        return fail(is_empty, Error.VALUE, np.clip(result, least, most))


@dataclass(frozen=True)
class Compound(Draw):
    """The sum of a number of claims. ``severity`` is run once for each, on fresh numbers and on
    the draws that all the claims share, which are the last arguments."""

    cell: Cell
    severity: Program

    def __call__(self, draws: Draws, *arguments: Value) -> Value:
        frequency, deductible, ceiling, shift, *shared = arguments
        counts, kept, most = (
            np.broadcast_to(numbers, draws.size)
            for numbers in (
                np.trunc(_number(frequency)),
                limit(deductible, 0),
                limit(ceiling, np.inf),
            )
        )
        if (counts > MOST_CLAIMS).any():
            message = f"This cell adds up more than {MOST_CLAIMS:,} claims in one iteration."
            raise InputError(self.cell.problem(message))
        floor = np.broadcast_to(
            np.where(deductible.is_kind(Kind.BLANK)[0, 0], -np.inf, 0), draws.size
        )
        total = fail((counts < 0) | (most < 0), Error.VALUE, 0.0)
        next_claim, claim = draws.claims(self.key), 1
        active = np.flatnonzero(counts >= claim)
        while active.size:
            (size,) = self.severity.run(next_claim(active), [_among(v, active) for v in shared])
            total[active] += np.clip(_number(size) - kept[active], floor[active], most[active])
            claim += 1
            active = active[counts[active] >= claim]
        result = Value((total + _number(shift))[None, None])
        return with_errors_of(result, *(to_numbers(value) for value in arguments[:4]))


def _among(value: Value, iterations: Integers) -> Value:
    return value if value.numbers.shape[2] == 1 else value.select((..., iterations))


@dataclass(frozen=True)
class Simtable:
    """Gives each scenario the next of its ``length`` items."""

    length: int

    def __call__(self, draws: Draws, items: Value) -> Value:
        if draws.scenario >= self.length:
            return constant(Error.NA)
        return items.cell(*divmod(draws.scenario, items.shape[1]))


def limit(value: Value, otherwise: float) -> Floats:
    """A limit that may be left blank."""
    return np.asarray(np.where(value.is_kind(Kind.BLANK), otherwise, to_numbers(value))[0, 0])


def _number(value: Value) -> Any:
    numbers = to_numbers(value)[0, 0]
    return numbers[0] if numbers.size == 1 else numbers


def parameter_of(form: Form, value: Value) -> Any:
    if form is Form.LIST:
        items = fail(value.is_kind(Kind.BLANK), Error.VALUE, to_numbers(value))
        items = cell_by_cell(items).T
        filled = np.flatnonzero(~value.is_kind(Kind.BLANK).all(axis=2).ravel())
        items = items[:, : filled[-1] + 1 if filled.size else 1]  # a range may have room to spare
        return items[0] if len(items) == 1 else items
    if form is Form.TYPE and value.is_kind(Kind.TEXT).all() and has_errors(to_numbers(value)):
        return value.scalar()
    return _number(value)


def _of_iterations(value: Value, chosen: Any) -> Value:
    return value if value.numbers.shape[2] == 1 else value.select((..., chosen))
