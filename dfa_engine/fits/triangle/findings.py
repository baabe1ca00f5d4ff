"""What a triangle shows, in words and as JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dfa_engine.actuarial.chain_ladder import (
    SYSTEMIC_VOLATILITY,
    ChainLadder,
    ReserveError,
    with_systemic,
)
from dfa_engine.arrays import Floats
from dfa_engine.company.underwriting.triangle import NOT_PAID, triangle_cautions
from dfa_engine.report.language import MoneyScale
from dfa_engine.workbook.tables.triangle.reading import ClaimsTriangle


@dataclass(frozen=True, eq=False)
class TriangleFindings:
    """``priors`` are the ultimates that Bornhuetter-Ferguson starts from."""

    triangle: ClaimsTriangle
    ladder: ChainLadder
    priors: Floats | None

    @property
    def money(self) -> MoneyScale:
        """Whole amounts are shown whole, and none in thousands, so that they can be checked."""
        amounts = np.nan_to_num(self.triangle.cumulative)
        largest = float(np.abs(amounts).max())
        is_whole = largest >= 100 and np.array_equal(amounts, amounts.round())
        return MoneyScale(None, 1e4 if is_whole else min(largest, 1e8))

    @property
    def by_prior(self) -> Floats | None:
        return None if self.priors is None else self.ladder.bornhuetter_ferguson(self.priors)

    @property
    def combined_volatility(self) -> float | None:
        own = self.ladder.volatility
        return None if own is None else with_systemic(own, SYSTEMIC_VOLATILITY)

    @property
    def suggested(self) -> ChainLadder | None:
        tail = self.ladder.suggested_tail
        return ChainLadder(self.ladder.cumulative, tail) if tail else None

    def summary(self) -> list[str]:
        ladder, origins, words = self.ladder, self.triangle.origins, self.money.words
        tail = "no tail" if ladder.tail == 1 else f"a tail of {ladder.tail:g}"
        text = (
            f"The chain ladder reserve is {words(ladder.reserve, 4)}, with {tail}. It comes from "
            f"{len(origins)} origin years, {origins[0]} to {origins[-1]}, whose amounts were read "
            f"as {'incremental' if self.triangle.was_incremental else 'cumulative'}."
        )
        if ladder.tail != 1 and ladder.suggested_tail:
            text += f" The factors suggest a tail of {ladder.suggested_tail:,.4f}."
        found = [text]
        if ladder.mack_error and ladder.one_year_error:
            text = (
                f"Its standard error is {words(ladder.mack_error.total, 4)} to ultimate (Mack), "
                f"and {words(ladder.one_year_error.total, 4)} over one year (Merz-Wüthrich)."
            )
            if ladder.volatility is not None:
                text += (
                    f" That is a yearly volatility of {ladder.volatility:.1%}. Real outcomes vary "
                    f"more: with a systemic term of {SYSTEMIC_VOLATILITY:.0%} it is "
                    f"{self.combined_volatility:.1%}."
                )
            found.append(text)
        if self.by_prior is not None:
            found.append(
                f"The Bornhuetter-Ferguson reserve is {words(self.by_prior.sum(), 4)}. The "
                "standard errors do not describe that estimate."
            )
        return found

    def cautions(self) -> list[str]:
        not_paid = [NOT_PAID] * (self.triangle.is_paid is False)
        return [*not_paid, *triangle_cautions(self.triangle, self.ladder)]

    def data(self) -> dict[str, Any]:
        ladder, by_prior, suggested = self.ladder, self.by_prior, self.suggested
        mack, one_year = ladder.mack_error, ladder.one_year_error

        def each(error: ReserveError | None) -> list[Any]:
            return error.by_origin.tolist() if error else [None] * len(ladder.ages)

        columns = {
            "origin": self.triangle.origins,
            "latest": ladder.latest.tolist(),
            "ultimate": ladder.ultimates.tolist(),
            "reserve": ladder.reserves.tolist(),
            "mack_se": each(mack),
            "one_year_se": each(one_year),
        }
        rows = zip(*columns.values(), strict=True)
        return {
            "reserve": ladder.reserve,
            "mack_se": mack.total if mack else None,
            "one_year_se": one_year.total if one_year else None,
            "pattern": ladder.pattern.tolist(),
            "volatility": ladder.volatility,
            "volatility_with_systemic": self.combined_volatility,
            "factors": ladder.factors.tolist(),
            "sigmas": None if ladder.sigmas is None else ladder.sigmas.tolist(),
            "tail": ladder.tail,
            "suggested_tail": ladder.suggested_tail,
            "reserve_with_suggested_tail": suggested.reserve if suggested else None,
            "bornhuetter_ferguson": None
            if by_prior is None
            else {"reserve": float(by_prior.sum()), "by_origin": by_prior.tolist()},
            "payments": ladder.payments[:-1].tolist(),
            "by_origin": [dict(zip(columns, row, strict=True)) for row in rows],
            "incremental": self.triangle.was_incremental,
            "cumulative_triangle": [
                [None if np.isnan(x) else x for x in row] for row in ladder.cumulative.tolist()
            ],
        }
