"""The regression of one gas's constants of adsorption, on tensions of water or a brine under that gas."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from thermo_ift._errors import InputError
from thermo_ift.api.inputs import compounds_of
from thermo_ift.estimates.gas.adsorption import Adsorption, adsorption_of
from thermo_ift.fitting.regression import Problem, ReportedValues, Unknown, regularised, sensitivities
from thermo_ift.fitting.tension_problems import MeasuredTensions
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Entries
from thermo_ift.parameters.gas_editing import ENERGY, HIGHEST_P, LIMIT, SLOPE
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.substances.substance import Substance

# The scales and the priors' widths are assumed. See `Unknown` for what a scale does.
_LN_SLOPE_SCALE = 1.0
_LOGIT_LIMIT_SCALE = 0.5  # about 9 mN/m
_LN_ENERGY_SCALE = 0.3
_PRIOR_WIDTHS = (3.0, _LOGIT_LIMIT_SCALE, _LN_ENERGY_SCALE)  # Gases differ most in their slopes.
_LEVELLED_OFF = 0.1  # With a smaller effect than this share of the limit's, the slope cannot be seen.
_MIN_T_SPAN_FOR_ENERGY = 15.0  # K
_MAIN_SHARE = 0.5  # Constants that were fitted to less of the gas than this are doubtful for the pure gas.


def adsorption_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of a gas's slope, limit and energy.

    The unknowns are ln slope, the logit of the limit's share of its highest value, and ln energy. They start from a
    fit that is regularised towards the shipped or estimated constants, and stay there if the data cannot decide them.
    """
    data = tensions.data
    assert data.P is not None
    ID, gas = _gas_to_fit(list(data.gas), tensions.database)
    prior = _without_users_entries(tensions.database, gas)
    is_present = data.gas[ID] > 0
    T_range = data.T[is_present].min(), data.T[is_present].max()
    highest_P = max(data.P[is_present].max(), HIGHEST_P.low)

    def constants(x: Floats) -> tuple[float, float, float]:
        """Return the slope in m, the limit in N/m and the energy in K."""
        return float(np.exp(x[0])), float(LIMIT.high * expit(x[1])), float(np.exp(x[2]))

    def parameters(x: Floats) -> Parameters:
        slope, limit, energy = constants(x)
        return tensions.base.with_gas(
            ID, slope=slope, limit=limit, energy=energy, T_range=T_range, highest_P=highest_P, source=tensions.citation
        )

    def reported(x: Floats) -> ReportedValues:
        slope, limit, energy = constants(x)
        return {"slope": (slope, "N/m/Pa"), "limit": (limit, "N/m"), "energy": (energy, "K")}

    # The start keeps clear of the accepted ranges' ends, so that its derivatives can be taken.
    start_slope = np.clip(prior.slope, 2 * SLOPE.low, SLOPE.high / 2)
    start_energy = max(prior.energy, 2 * ENERGY.low)
    has_T_span = bool(np.ptp(T_range) >= _MIN_T_SPAN_FOR_ENERGY)
    unknowns = [
        Unknown("slope", start=np.log(start_slope), scale=_LN_SLOPE_SCALE),
        Unknown("limit", start=logit(prior.limit / LIMIT.high), scale=_LOGIT_LIMIT_SCALE),
        Unknown("energy", start=np.log(start_energy), scale=_LN_ENERGY_SCALE, fixed=not has_T_span),
    ]
    notes = [*tensions.notes, _note_on_prior(gas, prior, start_energy)]
    if tensions.database.given_gas(gas):
        notes.append(f"This replaces your constants of {gas.name}.")
    problem = replace(tensions, notes=notes).problem("", unknowns, parameters, reported, ("P, MPa", data.P / 1e6))
    problem = problem._replace(
        title=f"adsorption of {gas.name} on {' + '.join(['water', *data.salts])}",
        warnings=_dilution_warnings(gas, data.gas[ID]),
    )
    return regularised(_with_hidden_slope_fixed(problem), _PRIOR_WIDTHS)


def _with_hidden_slope_fixed(problem: Problem) -> Problem:
    """Return the problem with only its limit free, if by the priors the tension has levelled off at every point."""
    of_slope, of_limit, _ = sensitivities(problem)
    if of_slope >= _LEVELLED_OFF * of_limit:
        return problem
    slope, limit, energy = problem.unknowns
    return problem._replace(unknowns=[slope._replace(fixed=True), limit, energy._replace(fixed=True)])


def _without_users_entries(database: Database, gas: Substance) -> Adsorption:
    """Return a gas's shipped or estimated constants, so that fitting the same points again gives the same result."""
    return adsorption_of(database.with_entries(Entries()), gas)


def _gas_to_fit(IDs: Sequence[str], database: Database) -> tuple[str, Substance]:
    """Return a pure gas, or the one gas of a mixture that lacks constants, with the name by which it was given."""
    gases = list(zip(IDs, compounds_of(IDs, database, 1), strict=True))
    if len(gases) == 1:
        return gases[0]
    unshipped = [(ID, gas) for ID, gas in gases if _without_users_entries(database, gas).tier != "fitted"]
    if not unshipped:
        raise InputError(
            f"Each of {', '.join(IDs)} has shipped constants, so that it is not clear which to fit. Fit each to "
            "tensions under that gas alone: mixtures follow from the pure gases."
        )
    lacking = [(ID, gas) for ID, gas in unshipped if not database.given_gas(gas)] or unshipped
    if len(lacking) > 1:
        raise InputError(
            f"{' and '.join(ID for ID, _ in lacking)} have no shipped constants, and only one gas is fitted at a time. "
            "Fit each to tensions under that gas alone, or give all but one with Parameters().with_gas()."
        )
    return lacking[0]


def _note_on_prior(gas: Substance, prior: Adsorption, energy: float) -> str:
    if prior.tier == "fitted":
        origin = f"as shipped for {gas.name}"
    elif prior.is_known:
        origin = "by a rule in the critical temperature"
    else:
        origin = "which are those of carbon dioxide"
    return (
        f"A value that is held lies as near its prior as the points allow. The priors are a slope of {prior.slope:.2g} "
        f"N/m/Pa, a limit of {prior.limit * 1e3:.3g} mN/m and an energy of {energy:.0f} K, {origin}."
    )


def _dilution_warnings(gas: Substance, fractions: Floats) -> list[str]:
    if fractions.max() >= _MAIN_SHARE:
        return []
    return [
        f"{gas.name} is at most {fractions.max() * 100:.2g}% of this gas. Its constants take in the errors of the "
        "other gases', and may not hold for a larger share."
    ]
