"""A company as the runs and the studies see it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations, flatten, labels_of
from dfa_engine.company import projection
from dfa_engine.company.company import Basis, Company
from dfa_engine.company.reinsurance.programme import in_order
from dfa_engine.company.results.figures import company_figures
from dfa_engine.runs.figures import Figure, Output
from dfa_engine.runs.scenario import Input
from dfa_engine.simulation.settings import Settings

_WHY_FIXED = {
    declarations(Basis)["horizon"].label: (
        "which would change what the figures mean. Compare horizons as scenarios."
    )
}


@dataclass(frozen=True)
class CompanyScenario:
    company: Company

    @property
    def inputs(self) -> dict[Key, Input]:
        return {
            key: Input(value, labels_of(Company)[key.label].unit, _WHY_FIXED.get(key.label, ""))
            for key, value in flatten(self.company, in_use=True).items()
            if isinstance(value, int | float) and not isinstance(value, bool)
        }

    @property
    def outputs(self) -> list[Output]:
        names = [projection.FINAL_SURPLUS, projection.GROSS_CLAIMS, projection.CEDED_CLAIMS]
        if in_order(self.company.treaties):
            names += [projection.NET_CLAIMS, projection.REINSTATEMENT_PREMIUM]
        return [Output(name) for name in (*names, projection.OWN_FUNDS_LOSS)]

    @property
    def typical_amount(self) -> float:
        premiums = (x.volume.policies * x.pricing.opening_premium for x in self.company.lines)
        return self.company.basis.opening_surplus or sum(premiums)

    def simulation(self, *, keep_paths: bool) -> projection.Projection:
        return projection.Projection(self.company, keeps_paths=keep_paths)

    def figures(self, settings: Settings) -> dict[str, Figure]:
        return company_figures(self.company, settings)

    def cautions(self) -> Iterator[str]:
        sizes = (self.company.catastrophes, *(line.large_claims for line in self.company.lines))
        if any(size and size.tail_weight >= 0.5 for size in sizes):
            yield (
                "Large claims or catastrophes have so heavy a tail that their variance is "
                "infinite. Means, standard deviations and TVaR will be less sure than their "
                "sampling errors say. Entering a maximum loss cures this."
            )

    def with_inputs(self, values: Mapping[Key, float]) -> "CompanyScenario":
        today = flatten(self.company, in_use=False) | flatten(self.company, in_use=True)
        entries = {key: Entry(value) for key, value in {**today, **values}.items()}
        return CompanyScenario(assemble(Company, entries))
