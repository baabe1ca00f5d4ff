"""Everything that describes a company. Each group of ``Company`` is a sheet of the workbook."""

from collections.abc import Iterator
from typing import Annotated, Any

from dfa_engine.assumptions.declaration import Assumptions, Fault, Money, Years, assumption, group
from dfa_engine.company.accounts.tax_and_dividends import Tax, TaxAndDividends
from dfa_engine.company.economy.credit import Credit
from dfa_engine.company.economy.generator import Economy
from dfa_engine.company.economy.inflation import Inflation
from dfa_engine.company.economy.interest import RateTiming
from dfa_engine.company.economy.shocks import Shock
from dfa_engine.company.investments.strategy import Investments
from dfa_engine.company.reinsurance.default import Rating
from dfa_engine.company.reinsurance.kinds import TREATY_KINDS
from dfa_engine.company.reinsurance.programme import in_order, programme_faults
from dfa_engine.company.reinsurance.treaty import Treaty
from dfa_engine.company.standard_formula.assumptions import StandardFormula
from dfa_engine.company.timeline import Timeline, TimeStep
from dfa_engine.company.underwriting.dependence import Correlation, Dependence, correlation_faults
from dfa_engine.company.underwriting.hazards import Hazards
from dfa_engine.company.underwriting.large_losses import Catastrophes, OperationalLosses
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.perils import Peril
from dfa_engine.company.underwriting.pricing import PricingRule

# Options that exist to reproduce a source paper. A report says when any of them is on.
AT_STEP_END = "Everything happens at the end of a step"
ODDITIES = (
    AT_STEP_END,
    "Claim count volatility ignores growth",
    "Inflation does not compound",
    "Equity return by twelfth root",
    "Bonds earn nothing",
    "Cash earns nothing",
)


class Basis(Assumptions):
    opening_surplus: Money = assumption(
        "Opening surplus", "Assets less liabilities at the start: the company's own funds.", ge=0
    )
    other_liabilities: Money = assumption(
        "Other liabilities",
        "Provisions and debts that stay the same. Their assets are invested.",
        default=0.0,
        ge=0,
    )
    discounts_reserves: bool = assumption(
        "Discount reserves",
        "Yes values claims reserves on the simulated yield curve, in the opening surplus too.",
        default=False,
    )
    horizon: Years = assumption("Horizon", "How far ahead to project.", gt=0, le=100)
    time_step: TimeStep = assumption(
        "Time step", "How often the surplus is worked out and tested for ruin."
    )
    stop_at_ruin: bool = assumption(
        "Stop at ruin",
        "Yes freezes the company once its surplus is gone. No lets it trade on and recover.",
    )
    shortfall_level: Money | None = assumption(
        "Shortfall level",
        "The results give the chance of ending below this. Blank means the opening surplus.",
        default=None,
        ge=-1e15,
    )
    at_step_end: bool | None = assumption(
        AT_STEP_END,
        "Yes, as in the papers, uses closing prices and simple interest. Results then depend "
        "on the time step.",
        default=None,
        since=2,
    )
    operational: OperationalLosses | None = group("Operational losses")

    def faults(self) -> Iterator[Fault]:
        periods = self.horizon * self.time_step.per_year
        if abs(periods - round(periods)) > 0.01 or round(periods) < 1:
            yield Fault(
                self,
                "horizon",
                "time_step",
                text=f"which makes the horizon {periods:.4g} {self.time_step.noun.lower()}s long. "
                "It must be a whole number of time steps.",
            )

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.time_step, max(round(self.horizon * self.time_step.per_year), 1))

    @property
    def shortfall_threshold(self) -> float:
        return self.opening_surplus if self.shortfall_level is None else self.shortfall_level


class Company(Assumptions):
    basis: Basis = group("Company", "The opening position and the projection.", required=True)
    lines: tuple[Line, ...] = group(
        "Underwriting",
        "Policies, claims, premium and expenses, with a column for each line of business.",
        item="line of business",
        required=True,
    )
    catastrophes: Catastrophes | None = group(
        "Catastrophes", "Events that hit several lines at once, and what one costs the company."
    )
    perils: tuple[Peril, ...] = group(
        "Perils", "A column for each table from a catastrophe model.", item="peril"
    )
    treaties: tuple[Annotated[Treaty, TREATY_KINDS], ...] = group(
        "Reinsurance", "A column for each treaty, or each layer of one.", item="treaty"
    )
    dependence: Dependence | None = group(
        "Dependence",
        "What moves together: the lines, their reserves, the cycle and the markets.",
    )
    correlations: tuple[Correlation, ...] = group(
        "Correlations",
        "How closely the lines' ordinary claims, and their reserves, move together.",
        item="pair of lines",
    )
    economy: Economy | None = group("Economy", "Interest rates, inflation, equity and property.")
    investments: Investments | None = group("Investments", "How the assets are invested.")
    tax_and_dividends: TaxAndDividends | None = group(
        "Tax and dividends", "What is paid out of the profit."
    )
    standard_formula: StandardFormula | None = group(
        "Standard formula",
        "The Solvency II standard formula. Each line's segment is on the Underwriting sheet.",
    )
    # Set by ``plan.assemble_company``: what was entered, and the company in each year from the
    # second until the last that changes.
    planned: tuple[tuple[str, str, Any], ...] = ()
    later: tuple[Any, ...] = ()

    def planned_values(self) -> Iterator[tuple[str, str, Any]]:
        return iter(self.planned)

    @property
    def years(self) -> tuple["Company", ...]:
        """As planned for each year, of which the last goes on."""
        return (self, *self.later)

    def in_year(self, year: int) -> "Company":
        """Years count from zero."""
        return self.years[min(year, len(self.later))]

    @property
    def inflation(self) -> Inflation | None:
        return self.economy.inflation if self.economy else None

    @property
    def tax(self) -> Tax | None:
        return self.tax_and_dividends.tax if self.tax_and_dividends else None

    @property
    def hazards(self) -> Hazards:
        return Hazards(self.lines, self.catastrophes, self.perils)

    @property
    def treaties_in_force(self) -> list[Treaty]:
        """In any year, each with its terms in the first of them."""
        first: dict[str, Treaty] = {}
        for treaty in (treaty for year in self.years for treaty in in_order(year.treaties)):
            first.setdefault(treaty.name, treaty)
        return in_order(list(first.values()))

    @property
    def at_step_end(self) -> bool:
        """Two of the papers' other options make sense only with this one, and so imply it."""
        economy, chosen = self.economy, self.basis.at_step_end
        if self.inflation and self.inflation.does_not_compound:
            return True
        if economy and chosen is None:
            return economy.interest.timing is RateTiming.CLOSING
        return bool(chosen)

    @property
    def rates_vary(self) -> bool:
        return bool(self.economy and self.economy.interest.process.volatility)

    @property
    def credit(self) -> Credit | None:
        """None unless there are bonds for it to act on."""
        mix = self.investments
        return (
            mix.credit
            if mix and self._most_held("bond_share") and not mix.bonds_earn_nothing
            else None
        )

    @property
    def market_risks(self) -> dict[Shock, float]:
        """Those that it holds, apart from interest rates. Each has its rough yearly standard
        deviation, as a share of the assets."""
        economy, mix, credit, risks = self.economy, self.investments, self.credit, {}
        if economy and economy.equity and (share := self._most_held("equity_share")):
            risks[Shock.EQUITY] = share * economy.equity.typical_volatility
        if economy and economy.real_estate and (share := self._most_held("property_share")):
            risks[Shock.PROPERTY] = share * economy.real_estate.volatility
        if mix and credit and credit.share:
            risks[Shock.SPREAD] = self._most_held("bond_share") * credit.sd(mix.mean_maturity)
        return risks

    def _most_held(self, share: str) -> float:
        return max(getattr(year.investments, share, 0.0) for year in self.years)

    @property
    def reinsurer_ratings(self) -> list[Rating | None]:
        """One for each treaty, and for each opening reserve that is reinsured."""
        reserves = (line.reserves for line in self.lines)
        ratings = [r.rating for r in reserves if r and r.opening and r.ceded_share]
        return ratings + [treaty.rating for treaty in in_order(self.treaties) if treaty.share]

    def faults(self) -> Iterator[Fault]:
        for line in self.lines:
            yield from line.size_faults(len(self.basis.timeline.year_ends))
        yield from self._missing_parts()
        yield from correlation_faults([line.name for line in self.lines], self.correlations)
        if self.dependence and self.dependence.markets:
            yield from self.dependence.markets.matrix_faults(self.market_risks)
        yield from programme_faults(self.treaties, self.hazards)
        yield from self.hazards.faults()

    def _missing_parts(self) -> Iterator[Fault]:
        economy = self.economy
        if self.basis.discounts_reserves and not economy:
            yield _needs(self.basis, "discounts_reserves", "Interest rates")
        for line in self.lines:
            if line.pricing.rule is PricingRule.INFLATION and not self.inflation:
                yield _needs(line.pricing, "rule", "Inflation")
            if line.pricing.follows_cycle and not (self.dependence and self.dependence.cycle):
                yield _needs(line.pricing, "rule", "Underwriting cycle", "Dependence")
            if line.reserves and line.reserves.inflation_allowed and not self.inflation:
                yield _needs(line.reserves, "inflation_allowed", "Inflation")
        if mix := self.investments:
            if mix.bond_share and not mix.bonds_earn_nothing and not economy:
                yield _needs(mix, "bond_share", "Interest rates")
            if mix.equity_share and not (economy and economy.equity):
                yield _needs(mix, "equity_share", "Equity market")
            if mix.property_share and not (economy and economy.real_estate):
                yield _needs(mix, "property_share", "Property market")


def _needs(owner: Assumptions, field: str, heading: str, sheet: str = "Economy") -> Fault:
    return Fault(owner, field, text=f'which needs "{heading}" filled in on the {sheet} sheet.')
