"""Regressions of the influence parameters of density gradient theory."""

from dataclasses import replace

import numpy as np

from thermo_ift.estimates.gradient.eos import check_eos, equation_of_state
from thermo_ift.fitting.regression import Problem, ReportedValues, Unknown
from thermo_ift.fitting.tension_problems import MeasuredTensions
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.overlay import Parameters

# The starting values and scales are assumed. See `Unknown` for what a scale does.
_TRIAL_C = 1e-19  # J m^5/mol^2
_TRIAL_KAPPA = 1e-7  # J mol/m^4
_LOG_SLOPE_SCALE = 3  # of d ln c / d ln T or d ln kappa / d ln T, at room temperature
_START_BETA_AGAINST_AIR = 0.05
_START_BETA_BETWEEN_LIQUIDS = 0.3
_BETA_SCALE = 0.3


def influence_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of the influence parameter that suits the system.

    That is c for a pure fluid, beta for a binary under an equation of state, and kappa for two liquids under an
    activity model.
    """
    uses_eos = tensions.eos is not None or tensions.is_surface
    eos_family = None
    if uses_eos:
        eos_family = _eos_family(tensions)
        tensions = replace(tensions, notes=[f"These values hold with {eos_family or 'this equation of state'} only."])
    if uses_eos and len(tensions.compounds) == 2:
        return _beta_problem(tensions, eos_family)
    return _linear_influence_problem(tensions, eos_family)


def _eos_family(tensions: MeasuredTensions) -> str | None:
    """Return the name of the equation of state that the fitted values belong to, if it has one."""
    compounds = tensions.compounds
    check_eos(tensions.eos or "PR", compounds)
    return equation_of_state(tensions.eos, compounds, range(len(compounds)), tensions.database).family or None


def _beta_problem(tensions: MeasuredTensions, eos_family: str | None) -> Problem:
    """Return the regression of beta in the cross influence parameter, c_12 = (1 - beta) sqrt(c_1 c_2)."""
    abscissa = None
    if tensions.is_surface and tensions.data.zs is not None:
        tensions = tensions.with_pure_references()
        abscissa = tensions.mole_fraction_axis(0)

    def beta(x: Floats) -> float:
        """Return the unknown, reflected at 0 and clamped at 1."""
        return float(min(abs(x[0]), 1.0))

    def parameters(x: Floats) -> Parameters:
        IDs = list(tensions.data.IDs)
        return tensions.base.with_influence(IDs, beta=beta(x), eos=eos_family, source=tensions.citation)

    def reported(x: Floats) -> ReportedValues:
        return {"beta": (beta(x), "")}

    start = _START_BETA_AGAINST_AIR if tensions.is_surface else _START_BETA_BETWEEN_LIQUIDS
    unknowns = [Unknown("beta", start=start, scale=_BETA_SCALE)]
    return tensions.problem("influence parameter", unknowns, parameters, reported, abscissa)


def _linear_influence_problem(tensions: MeasuredTensions, eos_family: str | None) -> Problem:
    """Return the regression of a pure fluid's c, or of two liquids' kappa, as a straight line in temperature.

    The unknowns are its value at the mean temperature, and its slope.
    """
    IDs = list(tensions.data.IDs)
    T_mean = tensions.T_mean
    is_pure = len(IDs) == 1
    name = "c" if is_pure else "kappa"
    unit = "J m^5/mol^2" if is_pure else "J mol/m^4"
    trial = _TRIAL_C if is_pure else _TRIAL_KAPPA

    def with_line(intercept: float, slope: float) -> Parameters:
        if is_pure:
            return tensions.base.with_influence(IDs, c=[intercept, slope], eos=eos_family, source=tensions.citation)
        return tensions.base.with_influence(IDs, kappa=[intercept, slope], eos=eos_family, source=tensions.citation)

    def parameters(x: Floats) -> Parameters:
        value, slope = x
        return with_line(value - slope * T_mean, slope)

    def reported(x: Floats) -> ReportedValues:
        value, slope = x
        return {f"{name} at {T_mean:.2f} K": (value, unit), "slope": (slope, f"{unit}/K")}

    # The tension is proportional to the square root of either parameter, so one trial gives the start.
    ratios = tensions.sigma / tensions.calculated(with_line(trial, 0.0))
    start = trial * float(np.median(np.nan_to_num(ratios, nan=1.0))) ** 2
    unknowns = [
        Unknown(name, start=start, scale=start),
        tensions.temperature_slope("slope", start=0.0, scale=_LOG_SLOPE_SCALE * start / T_ROOM),
    ]
    return tensions.problem("influence parameter", unknowns, parameters, reported)
