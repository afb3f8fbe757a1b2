"""The choice of which parameters to fit to a set of measurements."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from thermo_ift._errors import InputError, InterfaceError
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.fitting import under_gas
from thermo_ift.fitting.dataset import Dataset
from thermo_ift.fitting.gas_problems import adsorption_problem
from thermo_ift.fitting.gradient_problems import influence_problem
from thermo_ift.fitting.interfacial_problems import binary_k_problem, monolayer_problem, solute_k_problem
from thermo_ift.fitting.pressure_remarks import with_pressure_remarks, with_unused_pressures
from thermo_ift.fitting.regression import Problem
from thermo_ift.fitting.salt_problems import salt_term_problem
from thermo_ift.fitting.solubility_problems import binary_solubility_problem, tie_line_problem
from thermo_ift.fitting.surface_problems import redlich_kister_problem, surface_pair_problem
from thermo_ift.fitting.tension_problems import MeasuredTensions, linear_tension_problem
from thermo_ift.methods.names import DGT, GAS_ADSORPTION, MONOLAYER, REDLICH_KISTER, WANG_ANDERKO
from thermo_ift.methods.registry import REGISTRY
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.pipeline.protocols import checked_method
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.substance import Substance

KINDS = ("interfacial", "surface", "solubility")
METHODS = (WANG_ANDERKO, DGT, MONOLAYER, REDLICH_KISTER, GAS_ADSORPTION)

_SAMPLE_VARIATION = 0.05  # The assumed relative difference in tension between ordinary samples of a liquid.
_UNEXPECTED_DEVIATION = 4.0  # Standard errors from the prediction, beyond which a tension is unexpected.
_UNEXPECTED_SHARE = 0.5  # If more of the points than this are unexpected, their units are doubted.

_NOT_THE_DEFAULT = (
    "With a gas among the components, these parameters are used only with method='WANG_ANDERKO'. To fit the default "
    "method, leave out the gas's fractions and give P."
)

# By kind, method and number of components; None stands for any number.
_TENSION_PROBLEMS: dict[tuple[str, str, int | None], Callable[[MeasuredTensions], Problem]] = {
    ("interfacial", WANG_ANDERKO, 2): binary_k_problem,
    ("interfacial", WANG_ANDERKO, 3): solute_k_problem,
    ("interfacial", DGT, 2): influence_problem,
    ("interfacial", MONOLAYER, None): monolayer_problem,
    ("surface", WANG_ANDERKO, 1): linear_tension_problem,
    ("surface", WANG_ANDERKO, 2): surface_pair_problem,
    ("surface", DGT, 1): influence_problem,
    ("surface", DGT, 2): influence_problem,
    ("surface", REDLICH_KISTER, 2): redlich_kister_problem,
}


def choose_problem(data: Dataset, base: Parameters, kind: str | None, method: str | None, eos: object) -> Problem:
    """Return the regression that these measurements call for. The other arguments are those of `fit`."""
    if method:
        method = checked_method(method, METHODS, "fitted")
    if data.sigma is None or kind == "solubility":
        return _solubility_problem(data, base, kind, method)
    if eos is not None and method not in (None, DGT):
        raise InputError(f"Only DGT uses an equation of state. Leave out eos, or method={method!r}.")
    if kind and data.kind and kind != data.kind:
        raise InputError(f"{data.source} says that its tensions are {data.kind}, not {kind}.")
    kind = kind or data.kind
    if eos is None:
        data = under_gas.with_gas_of_binary(data, database_of(base), kind, method)
    if data.gas:
        kind = under_gas.kind_under_gas(data, kind)
    elif method == GAS_ADSORPTION:
        raise InputError("GAS_ADSORPTION is fitted to water or a brine under a gas. Name that with gas=, and give P.")
    tensions = MeasuredTensions(data, base, kind or _infer_kind(data, base, method), method, eos)
    if data.gas:
        tensions = under_gas.with_method_under_gas(tensions)
    problem = with_pressure_remarks(_tension_problem(tensions), tensions)
    warnings = [*problem.warnings, *_gas_component_warnings(tensions), *_plausibility_warnings(tensions)]
    return problem._replace(warnings=warnings)


def default_method(kind: str, compounds: Sequence[Substance], eos: object) -> str:
    """Return the method that is fitted when the user names none: that which answers by default.

    For a binary, the registry's other defaults only stand in for missing measurements, which a fit supplies.
    """
    interface = InterfaceKind.SURFACE if kind == "surface" else InterfaceKind.LIQUID_LIQUID
    method = REGISTRY.default_method(System(interface, tuple(compounds), SHIPPED, eos=eos))
    return method if method == DGT or len(compounds) > 2 else WANG_ANDERKO


def _solubility_problem(data: Dataset, base: Parameters, kind: str | None, method: str | None) -> Problem:
    """Return the regression of NRTL parameters on the saturated liquids of a binary or a ternary."""
    has_compositions = data.zs is not None and len(data.IDs) in (2, 3)
    if kind not in (None, "solubility") or method or data.salts or data.gas or not has_compositions:
        raise InputError(
            f"{data.source} needs a column such as 'sigma (mN/m)'; or, for solubilities, the fractions of two or "
            "three components, and no salt, gas or method."
        )
    problem = binary_solubility_problem(data, base) if len(data.IDs) == 2 else tie_line_problem(data, base)
    return with_unused_pressures(problem, data.P)


def _tension_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression for these tensions' kind, method and number of components."""
    kind = tensions.kind
    method = tensions.method
    if method == GAS_ADSORPTION:
        return adsorption_problem(tensions)
    has_salts = bool(tensions.data.salts)
    if has_salts and tensions.eos is None and method in (None, WANG_ANDERKO):
        return salt_term_problem(tensions)
    if method is None:
        method = default_method(kind, tensions.compounds, tensions.eos)
    count = len(tensions.compounds)
    build = _TENSION_PROBLEMS.get((kind, method, count)) or _TENSION_PROBLEMS.get((kind, method, None))
    if build is None or has_salts:
        system = f"{count} components and salts" if has_salts else f"{count} components"
        raise InputError(
            f"{method} has nothing to fit to {kind} tensions of {system}. "
            "Fit each pair by itself: mixtures follow from their pairs."
        )
    return build(replace(tensions, method=method))


def _infer_kind(data: Dataset, base: Parameters, method: str | None) -> str:
    """Return "interfacial" or "surface" for tensions whose header says neither.

    They are between two liquids if every mixture splits, and against air if none does.
    """
    if method == MONOLAYER:
        return "interfacial"
    if method == REDLICH_KISTER or len(data.IDs) == 1:
        return "surface"
    if data.zs is None and data.P is None:
        return "interfacial"
    splits = _which_mixtures_split(data, base)
    if splits and all(splits):
        return "interfacial"
    if splits and not any(splits):
        return "surface"
    raise InputError(
        f"{data.source} does not show whether its tensions are between two liquids or against air. Head their column "
        "'interfacial tension (mN/m)' or 'surface tension (mN/m)', or give the kind."
    )


def _which_mixtures_split(data: Dataset, base: Parameters) -> list[bool]:
    """Return whether each point that is a mixture forms two liquids; an empty list if that is not known."""
    if data.zs is None:
        return []
    is_mixture = data.zs.max(axis=1) < 1
    if not is_mixture.any():
        return []
    try:
        sigma = LiquidLiquid(data.IDs, parameters=base).sigma(data.T[is_mixture], zs=data.zs[is_mixture])
    except InterfaceError:
        return []
    return list(np.isfinite(sigma))


def _gas_component_warnings(tensions: MeasuredTensions) -> list[str]:
    """Return a warning if a mixing rule is fitted to a surface that another method answers by default."""
    if not tensions.is_surface or tensions.method or tensions.eos is not None or len(tensions.compounds) != 2:
        return []
    system = System(InterfaceKind.SURFACE, tuple(tensions.compounds), SHIPPED)
    return [_NOT_THE_DEFAULT] if REGISTRY.default_method(system) == GAS_ADSORPTION else []


def _plausibility_warnings(tensions: MeasuredTensions) -> list[str]:
    """Return warnings about tensions that a fit may follow well and that still deserve doubt.

    A fit follows points in the wrong unit as well as any others, so they are compared with what the default
    method predicts without them.
    """
    if tensions.eos is not None and tensions.data.P is not None:  # The default method may know nothing of pressure.
        return []
    try:
        expected = replace(tensions, method=None, eos=None).interface(tensions.base)
    except InterfaceError:
        return []
    standard_errors = np.hypot(expected.uncertainty, _SAMPLE_VARIATION * expected.sigma)
    unexpected = np.abs(expected.sigma - tensions.sigma) / standard_errors > _UNEXPECTED_DEVIATION
    warnings = []
    if unexpected.mean() > _UNEXPECTED_SHARE:
        ratio = np.median(tensions.sigma[unexpected] / np.asarray(expected.sigma)[unexpected])
        warnings.append(
            f"These tensions are {ratio:.2g} times what was expected without them. Check their units, and those of "
            "the temperatures."
        )
    return warnings
