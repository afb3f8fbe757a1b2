"""What a fit says about measured pressures that its model does not account for. None is dropped in silence."""

from dataclasses import replace

import numpy as np

from thermo_ift._errors import InterfaceError
from thermo_ift.fitting.regression import Problem, starting_values
from thermo_ift.fitting.tension_problems import MeasuredTensions
from thermo_ift.numerics.arrays import Floats
from thermo_ift.pipeline.liquid_range import HIGH_PRESSURE, LiquidRange

_NOTICEABLE_GAS = 5e5  # Pa. With this much more than twice its vapour pressure, a surface lies under a gas.
_NO_EFFECT = 1e-9  # A tension that changes by a smaller fraction does not depend on the pressure.

_NOT_USED = "The pressures do not enter these parameters."
_TAKEN_IN = "These parameters take in the effect of pressure, and hold only at the pressures measured."
_UNNAMED_GAS = (
    "At these pressures a gas lies over the liquid, and these parameters take in its effect. Name it with gas=, --gas "
    "or a column 'gas'."
)


def with_unused_pressures(problem: Problem, P: Floats | None) -> Problem:
    """Return a problem that does not depend on pressure, with a remark on that; with a warning, if it is high."""
    if P is None:
        return problem
    if P.max() > HIGH_PRESSURE:
        return problem._replace(warnings=[*problem.warnings, _TAKEN_IN])
    return problem._replace(notes=[*problem.notes, _NOT_USED])


def with_pressure_remarks(problem: Problem, tensions: MeasuredTensions) -> Problem:
    """Return a regression on tensions with what there is to say about their pressures."""
    data = tensions.data
    if data.P is None or data.gas or _depends_on_pressure(problem, tensions):
        return problem
    if tensions.is_surface:
        vapour_pressure = LiquidRange(tensions.compounds).partial_pressures(data.T, np.ones(1)).max(axis=1)
        if (2 * vapour_pressure + _NOTICEABLE_GAS < data.P).any():
            problem = problem._replace(warnings=[*problem.warnings, _UNNAMED_GAS])
    return with_unused_pressures(problem, data.P)


def _depends_on_pressure(problem: Problem, tensions: MeasuredTensions) -> bool:
    parameters = problem.parameters(starting_values(problem.unknowns))
    with_pressure = tensions.calculated(parameters)
    try:
        without = replace(tensions, data=replace(tensions.data, P=None)).calculated(parameters)
    except InterfaceError:  # The pressure fixes the state.
        return True
    return not np.allclose(with_pressure, without, rtol=_NO_EFFECT, atol=0, equal_nan=True)
