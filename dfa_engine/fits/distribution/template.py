"""A fit as the entries of the template, or the reason why the template cannot take it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from dfa_engine.arrays import significant
from dfa_engine.assumptions.declaration import Assumptions
from dfa_engine.assumptions.schema import Declaration, declarations
from dfa_engine.assumptions.wording import allowed, shown
from dfa_engine.company.underwriting.claims import Claims, ClaimsModel, SizeShape
from dfa_engine.company.underwriting.large_losses import LargeClaims, SizeModel
from dfa_engine.distributions import continuous, discrete
from dfa_engine.fits.distribution.likelihood import DistributionFit
from dfa_engine.text import number

# A choice, or a function of the fitted parameters, for each field.
Recipe = Mapping[str, StrEnum | Callable[..., Any]]


@dataclass(frozen=True)
class TemplateEntry:
    declaration: Declaration
    value: float | StrEnum
    error: float | None = None

    @property
    def offered(self) -> float | StrEnum:
        return self.value if isinstance(self.value, str) else rounded(self.value, self.error)


@dataclass(frozen=True)
class TemplateForm:
    """There are no entries if the template cannot take the fit."""

    entries: tuple[TemplateEntry, ...] = ()
    remark: str = ""


def rounded(value: float, error: float | None) -> float:
    """An estimate to five digits. A figure without an error, such as a threshold, stays whole."""
    return significant(value, 5 if error else 10)


def template_form(fit: DistributionFit, threshold: float | None) -> TemplateForm:
    family = fit.law.family
    with np.errstate(all="ignore"):
        if family.is_discrete:
            return _count(fit)
        if recipe := _large_size(fit, threshold):
            return _large_claims(fit, recipe)
        if family is continuous.GUMBEL:
            recipe = {
                "model": ClaimsModel.FREQUENCY_AND_COST,
                "frequency": family.mean,
                "frequency_volatility": lambda *given: family.sd(*given) / family.mean(*given),
            }
            return _filled(Claims, recipe, fit)
        if recipe := _ordinary_size(fit):
            if threshold:
                return TemplateForm(remark="The template cannot cut it off at a threshold.")
            return _ordinary_claims(fit, recipe)
    return _absent(fit)


def _absent(fit: DistributionFit) -> TemplateForm:
    return TemplateForm(remark=f"The template has no {fit.law.family.title} distribution.")


def _count(fit: DistributionFit) -> TemplateForm:
    law, mixed = fit.law, ClaimsModel.NEGATIVE_BINOMIAL
    recipes: dict[object, Recipe] = {
        discrete.POISSON: {"model": ClaimsModel.POISSON},
        discrete.NEGATIVE_BINOMIAL: {"model": mixed, "frequency_volatility": lambda s, p: s**-0.5},
        discrete.GEOMETRIC: {"model": mixed, "frequency_volatility": lambda p: 1.0},
    }
    if law.family not in recipes:
        return _absent(fit)
    form = _filled(Claims, recipes[law.family], fit)
    if not form.entries:
        return form
    mean = number(significant(float(law.family.mean(*law.parameters)), 5))
    remark = (
        "This holds if each count is a whole line's claims in one year, at a steady volume. "
        f'"{declarations(Claims)["frequency"].label}" is then the mean, {mean}, divided by the '
        "number of policies."
    )
    if law.family is discrete.POISSON:
        label = declarations(LargeClaims)["frequency"].label
        remark += f' For counts of large claims, the mean is "{label}".'
    return replace(form, remark=remark)


def _ordinary_size(fit: DistributionFit) -> Recipe | None:
    family = fit.law.family
    shapes = {
        continuous.LOGNORMAL: SizeShape.LOGNORMAL,
        continuous.GAMMA: SizeShape.GAMMA,
        continuous.EXPONENTIAL: SizeShape.GAMMA,
    }
    if family not in shapes:
        return None
    return {"shape": shapes[family], "mean": family.mean, "sd": family.sd}


def _ordinary_claims(fit: DistributionFit, recipe: Recipe) -> TemplateForm:
    form = _filled(Claims, recipe, fit)
    if form.entries and (fault := _fault(Claims, form)):
        return TemplateForm(remark=f"The template cannot take it. {fault}")
    return form


def _large_size(fit: DistributionFit, threshold: float | None) -> Recipe | None:
    recipes: dict[object, Recipe] = {
        continuous.PARETO: {
            "distribution": SizeModel.PARETO,
            "threshold": lambda alpha, minimum: minimum,
            "alpha": lambda alpha, minimum: alpha,
        },
        continuous.GENERALISED_PARETO: {
            "distribution": SizeModel.GENERALISED_PARETO,
            "threshold": lambda minimum, scale, shape: minimum,
            "shape": lambda minimum, scale, shape: shape,
            "scale": lambda minimum, scale, shape: scale,
        },
    }
    if threshold:
        recipes[continuous.EXPONENTIAL] = {
            "distribution": SizeModel.GENERALISED_PARETO,
            "threshold": lambda mean: threshold,
            "shape": lambda mean: 0.0,
            "scale": lambda mean: mean,
        }
    return recipes.get(fit.law.family)


def _large_claims(fit: DistributionFit, recipe: Recipe) -> TemplateForm:
    form = _filled(LargeClaims, recipe, fit)
    return replace(form, remark=_fault(LargeClaims, form)) if form.entries else form


def _filled(kind: type[Assumptions], recipe: Recipe, fit: DistributionFit) -> TemplateForm:
    entries = []
    for field, source in recipe.items():
        declaration = declarations(kind)[field]
        if isinstance(source, StrEnum):
            entries.append(TemplateEntry(declaration, source))
            continue
        value = float(source(*fit.law.parameters))
        lower, upper = declaration.lower, declaration.upper
        if (lower and value < lower.limit) or (upper and value > upper.limit):
            return TemplateForm(
                remark=f'The template cannot take it. "{declaration.label}" would be '
                f"{shown(significant(value, 5), declaration)}, and must be {allowed(declaration)}."
            )
        entries.append(TemplateEntry(declaration, value, fit.error_of(source)))
    return TemplateForm(tuple(entries))


def _fault(kind: type[Assumptions], form: TemplateForm) -> str:
    """What the template would say about these entries taken together."""
    values = {entry.declaration.field: entry.value for entry in form.entries}
    for fault in kind.model_construct(None, **values).faults():
        declaration = declarations(kind)[fault.fields[0]]
        value = shown(significant(float(values[declaration.field]), 5), declaration)
        return f'"{declaration.label}" is {value}, {fault.text}'
    return ""
