"""The first year's catastrophes, before and after reinsurance."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from dfa_engine.actuarial.exceedance import RETURN_PERIODS
from dfa_engine.arrays import Floats
from dfa_engine.company.company import Company
from dfa_engine.company.events import LARGEST, TOTAL
from dfa_engine.simulation.measures import Estimate, Mean, Percentile, Sample


@dataclass(frozen=True)
class Exceedance:
    """The average annual loss, and by return period the largest event and the year's total."""

    aal: Estimate
    oep: dict[str, Estimate]
    aep: dict[str, Estimate]


def exceedances(
    values: Mapping[str, Floats], return_periods: Sequence[int] = RETURN_PERIODS
) -> dict[str, Exceedance]:
    """Gross and net, as far as the iterations reach. Empty for a company without perils."""

    def curve(sample: Sample) -> dict[str, Estimate]:
        reached = (years for years in return_periods if years <= sample.size)
        return {str(years): Percentile(1 - 1 / years).of(sample) for years in reached}

    totals = {basis: Sample(values[name]) for basis, name in TOTAL.items() if name in values}
    return {
        basis: Exceedance(Mean().of(total), curve(Sample(values[LARGEST[basis]])), curve(total))
        for basis, total in totals.items()
    }


def exceedance_data(company: Company, values: Mapping[str, Floats]) -> dict[str, Any]:
    """Further keys of a scenario's JSON."""
    data = {basis: asdict(each) for basis, each in exceedances(values).items()}
    perils = {peril.name: {"aal": peril.average_loss} for peril in company.perils}
    return {"exceedance": data | {"perils": perils}} if data else {}
