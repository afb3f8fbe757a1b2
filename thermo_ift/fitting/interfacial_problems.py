"""Regressions on tensions between two liquids: Wang & Anderko's interaction parameter k, and the monolayer."""

from dataclasses import replace

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.estimates.interfacial import pair_k
from thermo_ift.estimates.interfacial.pair import Pair, pair_in
from thermo_ift.fitting.regression import Problem, ReportedValues, Unknown
from thermo_ift.fitting.tension_problems import MeasuredTensions, linear_tension_problem
from thermo_ift.models import wang_anderko_2013
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.entries import Measured
from thermo_ift.parameters.overlay import Parameters

# The starting values and scales are assumed. See `Unknown` for what a scale does.
_K_SLOPE_SCALE = 0.01  # 1/K
_SOLUTE_LN_K_SCALE = 2.0
_START_COVERAGE = 2e-6  # mol/m^2


def binary_k_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of a binary's interaction parameter, k(T) = k0 exp(slope (T - T0)).

    The unknowns are ln k at the mean temperature, and the slope. Here k is the larger of k12 and k21, whose ratio
    stays as it was. A pair of unknown solubility has no k, and gets a straight line in temperature.
    """
    pair = pair_in(tensions.database, *tensions.compounds)
    if pair.solubility is None:
        return linear_tension_problem(replace(tensions, method=None))  # The system's default method serves it.
    if pair.bare.tier == "none":
        raise MissingDataError(
            f"By the best data {' + '.join(tensions.data.IDs)} mix, and have no interfacial tension. Fit their "
            "solubility first; or, if these are tensions against air, say so with kind='surface'."
        )
    T_mean = tensions.T_mean
    measured = [Measured(T, sigma, "") for T, sigma in zip(tensions.data.T, tensions.sigma, strict=True)]
    start = pair_k.calibrated(pair.bare, pair.compounds, pair.solubility.nrtl, measured) or pair.bare
    proportions = np.divide(start.k0, max(start.k0))
    IDs = [tensions.data.IDs[tensions.compounds.index(compound)] for compound in pair.compounds]

    def k0(x: Floats) -> Floats:
        """Return k12 and k21 at the model's reference temperature T0."""
        ln_k, slope = x
        return np.asarray(proportions * np.exp(ln_k) / wang_anderko_2013.interaction(1.0, slope, T_mean))

    def parameters(x: Floats) -> Parameters:
        k12, k21 = k0(x)
        return tensions.base.with_interaction(
            IDs, k12=k12, k21=k21, slope=x[1], T_range=tensions.T_range, source=tensions.citation
        )

    def reported(x: Floats) -> ReportedValues:
        return {"k": (k0(x).max(), ""), "slope": (x[1], "1/K")}

    unknowns = [
        Unknown("k", start=np.log(max(start.at(T_mean))), scale=1.0),
        tensions.temperature_slope("slope", start=start.slope, scale=_K_SLOPE_SCALE),
    ]
    return tensions.problem("interfacial k", unknowns, parameters, reported)


def solute_k_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of ln k of an oil and a solute, on tensions of water + oil + solute.

    This k enlarges the oil's volume beside the solute, as in Wang & Anderko's Table 3. The solute is the component
    with the lower tension against water.
    """
    T_mean = tensions.T_mean  # of all points, the reference points included
    tensions = tensions.with_binary_references()
    pairs = _pairs_with_water(tensions)
    solute, oil = sorted(pairs, key=lambda i: pairs[i].tension(T_mean))
    IDs = [tensions.data.IDs[oil], tensions.data.IDs[solute]]

    def parameters(x: Floats) -> Parameters:
        return tensions.base.with_interaction(
            IDs, k12=np.exp(x[0]), k21=0.0, T_range=tensions.T_range, source=tensions.citation
        )

    def reported(x: Floats) -> ReportedValues:
        return {"k": (np.exp(x[0]), "")}

    unknowns = [Unknown("k", start=0.0, scale=_SOLUTE_LN_K_SCALE)]
    return tensions.problem("interfacial k", unknowns, parameters, reported, tensions.mole_fraction_axis(solute))


def monolayer_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of the monolayer's coverage on tensions of oil blends against water.

    The unknowns are ln of the coverage, and ln of the tension against water of each oil for which none is known.
    """
    if not any(compound.is_water for compound in tensions.compounds):
        tensions = _with_water_added(tensions)
    T_mean = tensions.T_mean  # of all points, the reference points included
    tensions = tensions.with_binary_references()
    pairs = _pairs_with_water(tensions)
    new_oils = [tensions.data.IDs[i] for i, pair in pairs.items() if not (pair.given or pair.solubility)]

    def parameters(x: Floats) -> Parameters:
        fitted = tensions.base.with_monolayer(coverage=np.exp(x[0]), source=tensions.citation)
        for ID, ln_sigma in zip(new_oils, x[1:], strict=True):
            fitted = fitted.with_tension(["water", ID], np.exp(ln_sigma), T_mean, source=tensions.citation)
        return fitted

    def reported(x: Floats) -> ReportedValues:
        values = {"coverage": (np.exp(x[0]), "mol/m^2")}
        for ID, ln_sigma in zip(new_oils, x[1:], strict=True):
            values[f"sigma of {ID}"] = (np.exp(ln_sigma), "N/m")
        return values

    unknowns = [Unknown("coverage", start=np.log(_START_COVERAGE), scale=1.0)]
    unknowns += [Unknown(f"sigma of {ID}", start=np.log(tensions.sigma.min()), scale=1.0) for ID in new_oils]
    first_oil = min(pairs)
    return tensions.problem("monolayer", unknowns, parameters, reported, tensions.mole_fraction_axis(first_oil))


def _pairs_with_water(tensions: MeasuredTensions) -> dict[int, Pair]:
    """Return the pair that water forms with each other component, by that component's index."""
    (water,) = (compound for compound in tensions.compounds if compound.is_water)
    return {
        i: pair_in(tensions.database, compound, water)
        for i, compound in enumerate(tensions.compounds)
        if not compound.is_water
    }


def _with_water_added(tensions: MeasuredTensions) -> MeasuredTensions:
    """Return the same points as feeds that hold a mole of water for each mole of the blend."""
    feeds = np.column_stack([tensions.zs, np.ones(len(tensions.sigma))]) / 2
    data = replace(tensions.data, IDs=[*tensions.data.IDs, "water"], zs=feeds)
    return replace(tensions, data=data)
