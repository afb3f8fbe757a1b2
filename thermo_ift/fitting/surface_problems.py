"""Regressions on a binary's surface tensions: Wang, Anderko & Young's pair parameters, and Redlich-Kister's."""

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.estimates.pure.tension import pure_of, pure_tensions
from thermo_ift.estimates.solubility.mutual import canonical_places
from thermo_ift.estimates.surface.pair import estimated_pair, fit_binary, tabulated_pair
from thermo_ift.fitting.redlich_kister import fit_redlich_kister
from thermo_ift.fitting.regression import Problem, ReportedValues, Unknown
from thermo_ift.fitting.tension_problems import MeasuredTensions
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.overlay import Parameters

_ISOTHERMAL_SPAN = 2.0  # K. Points within this range count as being at one temperature.
_PRELIMINARY_WEIGHT = 100.0  # The preliminary fit takes each tension to be good to 1 part in this many.
# The scales are assumed. See `Unknown` for what a scale does.
_SURFACE_K_SCALE = 0.2
_REDLICH_KISTER_SCALE = 0.1  # N/m


def surface_pair_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of a binary's ln tau12, ln tau21 and k."""
    tensions = tensions.with_pure_references()
    ln_tau12, ln_tau21 = _preliminary_ln_taus(tensions)
    unknowns = [
        Unknown("tau12", start=ln_tau12, scale=1.0),
        Unknown("tau21", start=ln_tau21, scale=1.0),
        # Left free, k would trade against both taus.
        Unknown("k", start=0.0, scale=_SURFACE_K_SCALE, optional=True),
    ]
    # The larger tau enriches the surface and matters most, so it comes first.
    order = [0, 1, 2] if ln_tau12 > ln_tau21 else [1, 0, 2]

    def pair_values(x: Floats) -> tuple[float, float, float]:
        """Return tau12, tau21 and k."""
        ordered = x[order]
        return np.exp(ordered[0]), np.exp(ordered[1]), ordered[2]

    def parameters(x: Floats) -> Parameters:
        tau12, tau21, k = pair_values(x)
        return tensions.base.with_surface_pair(
            list(tensions.data.IDs), tau12=tau12, tau21=tau21, k=k, T_range=tensions.T_range, source=tensions.citation
        )

    def reported(x: Floats) -> ReportedValues:
        tau12, tau21, k = pair_values(x)
        return {"tau12": (tau12, ""), "tau21": (tau21, ""), "k": (k, "")}

    ranked = [unknowns[i] for i in order]
    return tensions.problem("surface pair", ranked, parameters, reported, tensions.mole_fraction_axis(0))


def _preliminary_ln_taus(tensions: MeasuredTensions) -> tuple[float, float]:
    """Return ln tau12 and ln tau21 from a robust fit that is regularised towards the pair's known parameters."""
    database = tensions.database
    liquids = [pure_of(database, compound) for compound in tensions.compounds]
    (order,) = canonical_places(tensions.compounds)
    first, second = (liquids[i] for i in order)
    known = tabulated_pair(database, first, second, prefer_published=False)
    if known is None:
        known = estimated_pair(database.with_pair_entries_only, first, second, None)
    tau12, tau21, k = known.at(tensions.T_mean)
    ln_taus = np.log([tau12, tau21])[list(order)]  # in the data's order of components
    prior = np.array([*ln_taus, k])
    x1 = tensions.zs[:, 0]
    fitted = fit_binary(x1, pure_tensions(liquids, tensions.data.T), tensions.sigma, _PRELIMINARY_WEIGHT, prior)
    return fitted[0], fitted[1]


def redlich_kister_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of a binary's Redlich-Kister coefficients, to the degree that an F-test accepts."""
    T = tensions.T_mean  # of all points, the reference points included
    tensions = tensions.with_pure_references()
    if np.ptp(tensions.data.T) > _ISOTHERMAL_SPAN:
        raise InputError(
            f"Redlich-Kister coefficients hold at one temperature, and {tensions.data.source} has several."
        )
    liquids = [pure_of(tensions.database, compound) for compound in tensions.compounds]
    sigma1, sigma2 = pure_tensions(liquids, np.array([T]))[0]
    preliminary = fit_redlich_kister([1, 0, *tensions.zs[:, 0]], [sigma1, sigma2, *tensions.sigma])
    unknowns = [
        Unknown(f"A{degree}", start=coefficient, scale=_REDLICH_KISTER_SCALE)
        for degree, coefficient in enumerate(preliminary.coefficients)
    ]

    def parameters(x: Floats) -> Parameters:
        return tensions.base.with_redlich_kister(list(tensions.data.IDs), x.tolist(), T, source=tensions.citation)

    def reported(x: Floats) -> ReportedValues:
        return {unknown.name: (coefficient, "N/m") for unknown, coefficient in zip(unknowns, x, strict=True)}

    abscissa = tensions.mole_fraction_axis(0)
    return tensions.problem("Redlich-Kister coefficients", unknowns, parameters, reported, abscissa)
