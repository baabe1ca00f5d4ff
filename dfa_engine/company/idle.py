"""Assumptions that are filled in, but that have nothing to act on."""

from collections.abc import Iterator
from itertools import compress, permutations

from dfa_engine.assumptions.schema import Key, declarations, flatten, labels_of
from dfa_engine.company.accounts.tax_and_dividends import TaxedGains
from dfa_engine.company.company import Company
from dfa_engine.company.economy.shocks import MarketDependence, Shock
from dfa_engine.company.reinsurance.kinds import ExcessPerClaim, StopLoss
from dfa_engine.company.standard_formula.assumptions import Segmentation
from dfa_engine.company.underwriting.dependence import CORRELATION, Dependence, pair_name
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.reserves import ClaimsBasis
from dfa_engine.text import fold

_Idle = Iterator[tuple[Key, str]]
_USE_LARGE = 'To join large claims too, set "Large claims follow the copula" to Yes'


def idle_assumptions(company: Company) -> dict[Key, str]:
    """Each with the reason, which completes "It has no effect, because". One stands for a heading
    that is idle as a whole."""
    values, markets = flatten(company, in_use=True), list(_markets(company))
    first, *later = (
        dict([*_dependence(year), *markets, *_lines(year), *_others(year)])
        for year in company.years
    )
    return {k: why for k, why in first.items() if values.get(k) and all(k in y for y in later)}


def _has_joined_claims(line: Line, dependence: Dependence) -> bool:
    return bool(line.ordinary_sd or (dependence.joins_large_claims and line.large_sd))


def _has_reserve_risk(line: Line) -> bool:
    return bool(line.reserves and line.reserves.volatility and _is_revised(line))


def _is_revised(line: Line) -> bool:
    reserves = line.reserves
    has_first_estimates = reserves and line.size and reserves.basis is not ClaimsBasis.ULTIMATE
    return bool(reserves and (reserves.opening or (line.holds_reserves and has_first_estimates)))


def _dependence(company: Company) -> _Idle:
    dependence, lines = company.dependence or Dependence(), company.lines
    claims = {line.name for line in lines if _has_joined_claims(line, dependence)}
    reserves = {line.name for line in lines if _has_reserve_risk(line)}
    link = dependence.premium_and_reserve and claims and reserves

    def are_joined(one: str, other: str) -> bool:
        crosswise = (one in claims and other in reserves) or (other in claims and one in reserves)
        return {one, other} <= claims or {one, other} <= reserves or bool(link and crosswise)

    def advice(*those: Line) -> str:
        would_help = not dependence.joins_large_claims and any(line.large_sd for line in those)
        return f". {_USE_LARGE}" if would_help else ""

    pairs = {fold(pair_name(a.name, b.name)): (a, b) for a, b in permutations(lines, 2)}
    for correlation in company.correlations:
        one, other = pairs[fold(correlation.name)]
        if not are_joined(one.name, other.name):
            reason = "the two lines do not both have ordinary claims or reserves that vary"
            yield Key(CORRELATION, correlation.name), reason + advice(one, other)
    if not (link or any(are_joined(a.name, b.name) for a, b in pairs.values())):
        reason = "no two lines both have ordinary claims or reserves that vary"
        yield Key("Copula degrees of freedom"), reason + advice(*lines)
    if not (claims and reserves):
        reason = "the company does not have both ordinary claims and reserves that vary"
        yield Key("Premium and reserve correlation"), reason + advice(*lines)
    if not (claims or reserves):
        reason = "no ordinary claims or reserves vary"
        yield Key("Markets and claims correlation"), reason + advice(*lines)
    if not any(line.large_sd for line in lines):
        yield Key("Large claims follow the copula"), "no line has large claims"
    elif not (link or dependence.markets_and_claims or _joins_lines(company, dependence)):
        yield Key("Large claims follow the copula"), "the claims are correlated with nothing"
    if not any(line.claims or line.large_claims for line in lines):
        for label in ("Chance of a bad year", "Chance of a good year"):
            yield Key(label), "no line has ordinary or large claims"
    if not any(line.pricing.follows_cycle for line in lines):
        yield Key("Market in the first year"), 'no line\'s "Pricing" follows the cycle'


def _joins_lines(company: Company, dependence: Dependence) -> bool:
    has_copula = dependence.freedom and len(company.lines) > 1
    return bool(has_copula or any(pair.value for pair in company.correlations))


def _markets(company: Company) -> _Idle:
    held, declared = set(company.market_risks), declarations(MarketDependence)
    names = {Shock.EQUITY: "equities", Shock.PROPERTY: "property", Shock.SPREAD: "corporate bonds"}
    needs = {
        "equity_property": (Shock.EQUITY, Shock.PROPERTY),
        "equity_spread": (Shock.EQUITY, Shock.SPREAD),
        "property_spread": (Shock.PROPERTY, Shock.SPREAD),
    }
    for field, shocks in needs.items():
        for shock in set(shocks) - held if held & set(shocks) else shocks[:1]:
            yield Key(declared[field].label), f"the company holds no {names[shock]}"
    for field in () if any(company.market_risks.values()) else ("rates", "claims"):
        reason = "the company holds no equities, property or corporate bonds that vary"
        yield Key(declared[field].label), reason
    if company.economy and not company.rates_vary:
        yield Key(declared["rates"].label), "interest rates do not vary"
    if not company.credit:
        yield Key("Corporate share of bonds"), "the company holds no bonds that earn anything"
    elif not company.credit.spread:
        yield Key("Spread volatility"), 'the "Credit spread" is 0'


def _lines(company: Company) -> _Idle:
    for line in company.lines:
        name, reserves = line.name, line.reserves
        if not company.hazards.is_filled_in:
            yield Key("Share of catastrophes", name), "the Catastrophes sheet is empty"
        for label in () if company.standard_formula else labels_of(Segmentation):
            yield Key(label, name), "the Standard formula sheet is empty"
        if reserves and not reserves.opening:
            yield Key("Reinsured share of opening reserve", name), "there is no opening reserve"
        if reserves and not reserves.volatility:
            yield Key("Claims inputs describe", name), 'the "Reserve volatility" is 0'
        if not line.size:
            yield Key("Claims inputs describe", name), "the line writes no business"
        if not _is_revised(line):
            yield Key("Reserve volatility", name), "the line never holds a reserve that is revised"
        if not line.holds_reserves:
            yield Key("Inflation allowed for in reserves", name), "the line never holds a reserve"
        has_new_claims = line.size and (line.large_claims or line.exposure or line.expected_claims)
        if not has_new_claims and not (reserves and reserves.inflation_allowed is not None):
            reason = 'the line has no new claims, and "Inflation allowed for in reserves" is blank'
            yield Key("Claims inflation above general", name), reason


def _others(company: Company) -> _Idle:
    if not any(line.holds_reserves for line in company.lines):
        yield Key("Discount reserves"), "no line holds a reserve"
    if not company.inflation:
        for treaty in company.treaties:
            yield Key("Terms follow inflation", treaty.name), "the Economy sheet has no inflation"
    for treaty in company.treaties:
        if isinstance(treaty, StopLoss) and not treaty.has_amounts:
            yield Key("Terms follow inflation", treaty.name), "none of its terms is an amount"
        if isinstance(treaty, ExcessPerClaim) and _is_out_of_reach(treaty, company):
            yield Key("Limit", treaty.name), "no claim can be larger than the retention"
    tax = company.tax
    mix = company.investments
    has_gains = mix and mix.cash_share < 1 and tax and tax.gains is TaxedGains.REALISED
    if tax and not (tax.carries_forward or has_gains):
        yield Key("Deferred tax recoverable"), '"Tax losses carry forward" is No'
    if tax and not tax.rate:
        yield Key("Deferred tax recoverable"), 'the "Tax rate" is 0'


def _is_out_of_reach(layer: ExcessPerClaim, company: Company) -> bool:
    """Inflation and reserve revisions can take a claim past its maximum."""

    def may_reach(line: Line) -> bool:
        large, grows = line.large_claims, line.volume.extra_inflation > 0 or _has_reserve_risk(line)
        is_capped = large and large.cap and large.cap <= layer.retention and not grows
        return bool(
            (line.expected_claims and line.claims and line.claims.is_counted)
            or (large and not is_capped)
        )

    covered = compress(company.lines, layer.covers([line.name for line in company.lines]))
    return not company.inflation and not any(map(may_reach, covered))
