"""How bad a year is for each line's claims and reserves: the copula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Amounts, Floats
from dfa_engine.company.underwriting.dependence import Dependence
from dfa_engine.company.underwriting.line import Line
from dfa_engine.distributions.dependence import blend, combined_score, correlate, student_scores
from dfa_engine.simulation.streams import Streams
from dfa_engine.text import fold


@dataclass(frozen=True)
class YearScores:
    """Standard normal numbers, by line. ``overall`` is for them all together, if it is needed."""

    claims: list[Floats]
    reserves: list[Floats]
    overall: Amounts


class JointScores:
    """One line's claims and another's reserves have the product of two correlations: that of the
    lines, and that of premium and reserve risk."""

    def __init__(self, lines: Sequence[Line], dependence: Dependence, correlations: Floats) -> None:
        self._lines, self._dependence, self._correlations = lines, dependence, correlations
        self._has_reserves = any(line.reserves for line in lines)

    def is_joined(self, line: int) -> bool:
        """Whether anything else depends on this line's claims."""
        dependence = self._dependence
        with_lines = np.count_nonzero(self._correlations[line]) > 1
        with_lines |= bool(dependence.freedom) and len(self._lines) > 1
        return bool(with_lines or dependence.premium_and_reserve or dependence.markets_and_claims)

    def draw(self, streams: Streams) -> YearScores:
        freedom, link = self._dependence.freedom, self._dependence.premium_and_reserve
        claims = self._correlated("year", streams)
        reserves = self._correlated("reserves", streams) if self._has_reserves else []
        if link and reserves:
            reserves = [blend(c, r, link) for c, r in zip(claims, reserves, strict=True)]
        overall = (
            self._overall(claims, reserves, streams) if self._dependence.markets_and_claims else 0.0
        )
        if freedom:
            shared = streams.uniform("copula/year")
            claims = student_scores(claims, freedom, shared)
            if reserves:
                reserves = student_scores(
                    reserves, freedom, shared if link else streams.uniform("copula/reserves")
                )
        return YearScores(claims, reserves, overall)

    def _correlated(self, driver: str, streams: Streams) -> list[Floats]:
        scores = [streams.normal(f"{fold(line.name)}/{driver}") for line in self._lines]
        return correlate(scores, self._correlations)

    def _overall(self, claims: list[Floats], reserves: list[Floats], streams: Streams) -> Floats:
        """Each score counts by the standard deviation of what it drives."""
        link, has_large = self._dependence.premium_and_reserve, self._dependence.joins_large_claims
        weights = [math.hypot(x.ordinary_sd, x.large_sd if has_large else 0) for x in self._lines]
        weights += [line.reserve_sd for line in self._lines if reserves]
        matrix = lines = self._correlations
        if reserves:
            matrix = np.block([[lines, link * lines], [link * lines, lines]])
        score, loadings = combined_score([*claims, *reserves], matrix, np.array(weights))
        return score if loadings.any() else streams.normal("claims of no line")
