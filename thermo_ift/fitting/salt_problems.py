"""The regression of one salt's Langmuir term, against air or against an oil."""

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.api.salt_amounts import amounts_of, molalities_of
from thermo_ift.fitting.regression import Problem, ReportedValues, Unknown
from thermo_ift.fitting.tension_problems import MeasuredTensions
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import WATER_MASS, R
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.substances import ions

# The starting values and scales are assumed. See `Unknown` for what a scale does.
_START_RISE = 1.5e-3  # N/m per mol/kg
_RISE_SCALE = 2e-3  # N/m per mol/kg
_RISE_TREND_SCALE = 3e-3  # N/m per mol/kg
_START_LN_K_AGAINST_AIR = 3.0
_START_LN_K_AGAINST_OIL = 0.0


def salt_term_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of Gamma = Gamma_0 + Gamma_1 / T and K in a salt's rise in tension,

        delta sigma = -R T Gamma ln(1 + K a).

    Gamma and K correlate strongly, so the unknowns are three that hardly do: the approximate rise at the highest
    molality and the mean temperature, its trend T d(rise)/dT, and ln K. The approximation is a = m M_water.
    """
    salt_name, ion_pair, molalities = _single_salt(tensions)
    tensions = tensions.with_reference_points(molalities == 0, tensions.data.IDs)
    molalities = molalities[molalities > 0]
    m_max = molalities.max()
    T_mean = tensions.T_mean
    solvents = list(tensions.data.IDs) if tensions.is_surface else ["water"]
    oil = None if tensions.is_surface else _non_aqueous_IDs(tensions)[0]

    def coefficients(x: Floats) -> tuple[float, float, float]:
        """Return Gamma_0 in mol/m^2, Gamma_1 in mol K/m^2, and K."""
        rise, trend, ln_K = x
        K = float(np.exp(ln_K))
        Gamma_per_rise = -1 / (R * T_mean * np.log1p(K * WATER_MASS * m_max))
        return Gamma_per_rise * (rise + trend), -Gamma_per_rise * trend * T_mean, K

    def parameters(x: Floats) -> Parameters:
        Gamma_0, Gamma_1, K = coefficients(x)
        return tensions.base.with_salt_term(
            ion_pair,
            Gamma=[Gamma_0, Gamma_1],
            K=K,
            solvents=solvents,
            against=oil,
            m_max=m_max,
            T_range=tensions.T_range,
            source=tensions.citation,
        )

    def reported(x: Floats) -> ReportedValues:
        Gamma_0, Gamma_1, K = coefficients(x)
        return {
            f"Gamma at {T_mean:.2f} K": (Gamma_0 + Gamma_1 / T_mean, "mol/m^2"),
            "Gamma over T": (Gamma_1, "mol K/m^2"),
            "K": (K, ""),
        }

    unknowns = [
        Unknown("Gamma", start=_START_RISE * m_max, scale=_RISE_SCALE * m_max),
        tensions.temperature_slope("Gamma over T", start=0.0, scale=_RISE_TREND_SCALE * m_max),
        Unknown("K", start=_START_LN_K_AGAINST_AIR if tensions.is_surface else _START_LN_K_AGAINST_OIL, scale=1.0),
    ]
    return tensions.problem("Langmuir term", unknowns, parameters, reported, (f"{salt_name}, mol/kg", molalities))


def _single_salt(tensions: MeasuredTensions) -> tuple[str, list[str], Floats]:
    """Return the salt's name, its cation and anion, and its molality in mol/kg at each point.

    Raises `InputError` unless there is one salt of two ions, in one solvent or in water against one oil.
    """
    salts = tensions.data.salts
    name = next(iter(salts))
    (amount,) = amounts_of({name: salts[name]}, ()).values()
    if tensions.is_surface:
        has_right_liquids = len(tensions.compounds) == 1
    else:
        has_right_liquids = len(tensions.compounds) == 2 and len(_non_aqueous_IDs(tensions)) == 1
    if len(salts) > 1 or len(amount.salt.ions) != 2 or not has_right_liquids:
        raise InputError(
            "A salt's term is fitted to one salt alone: in one solvent against air, or in water against one oil."
        )
    cation, anion = sorted(amount.salt.ions, key=ions.charge, reverse=True)
    molalities = molalities_of(tensions.database, [amount])[cation] / amount.salt.ions[cation]
    return name, [cation, anion], molalities


def _non_aqueous_IDs(tensions: MeasuredTensions) -> list[str]:
    return [ID for ID, compound in zip(tensions.data.IDs, tensions.compounds, strict=True) if not compound.is_water]
