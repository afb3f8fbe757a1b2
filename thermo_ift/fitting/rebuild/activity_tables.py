"""The table ``ion_pairs``: the mixed-solvent model's interaction parameters of salts, fitted to their activities."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import least_squares

from thermo_ift.bulk.electrolyte.dissociation import Apparent, dissociate
from thermo_ift.estimates.electrolytes.ion_pairs import SIZES, coefficients_in, fitted_pair, molecule_of, with_pairs
from thermo_ift.estimates.electrolytes.pitzer import single_salt
from thermo_ift.estimates.electrolytes.species import BJERRUM, H2O, Electrolyte, Molecule
from thermo_ift.fitting.rebuild.activity_measurements import (
    MAX_ISOPIESTIC_T,
    IsopiesticSet,
    Point,
    SaltTieLine,
    isopiestic_sets,
    points_from_correlations,
    points_from_pitzer,
    salt_tie_lines,
    sulfate_points,
    tabulated_coefficients,
)
from thermo_ift.fitting.rebuild.constants import references, with_constants
from thermo_ift.fitting.rebuild.salts.salt_measurements import SULFURIC, SaltIons
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift.substances.substance import Substance, load_substance

_Species = tuple[str, ...]  # those that one interaction parameter is between
_Osmolalities = Mapping[SaltIons, Mapping[int, float]]  # mol/kg, by reference salt and index of the isopiestic set

# An isopiestic set gives osmotic coefficients only if one of its salts is a known reference. The primary references
# follow Pitzer's equations, up to these molalities in mol/kg.
_PRIMARY_REFERENCES = {("Na+", "Cl-"): 6.2, ("K+", "Cl-"): 4.8}
# Stronger brines need secondary references. These are fitted first and in this order, and each then serves the salts
# after it, up to the molality at which its own fit is still close.
_SECONDARY_REFERENCES = {("Li+", "Cl-"): 20.0, ("Ca+2", "Cl-"): 7.5, SULFURIC: 12.0}
_MAX_SECONDARY_T = 375.0  # K
_PRIMARY_ERROR = 0.01  # the assumed standard error of an osmotic coefficient from a primary reference
_SECONDARY_ERROR = 0.04  # and from a secondary one

_MIN_POINTS = 8  # A salt with fewer measurements in water gets no row.
_LOSS_SCALE = 2.0  # standard errors. A larger residual counts linearly.
_FAILED_RESIDUAL = 1e3  # This stands for a point at which the model has no value.
_DIFFERENCE_STEP = 1e-4  # of a scaled coefficient, for the Jacobian
_TRACE_OF_WATER = 1e-12  # The mass fraction that stands for none, since the model takes its logarithm.
_BORN_LOSS_SCALE = 0.2  # in ln of a mean activity. A larger mismatch counts linearly.


def with_ion_pairs(database: Database, folder: Path) -> Database:
    """Return the database with ``ion_pairs`` and the Born radius fitted.

    The salts in water come first, since they do not depend on the radius. Those in alcohols come after it.
    """
    database = with_constants(database.replacing(ion_pairs=[]), {"born_radius": BJERRUM})
    tabulated = tabulated_coefficients(folder)
    rows = _aqueous_rows(database, folder, tabulated)
    database = _with_born_radius(database.replacing(ion_pairs=tuple(rows)), folder)
    for (solvent_name, pair), points in sorted(tabulated.items()):
        if solvent_name != "water":
            rows += _fitted_rows(database, load_substance(solvent_name), pair, points)
    return database.replacing(ion_pairs=rows)


def _aqueous_rows(database: Database, folder: Path, tabulated: Mapping[tuple[str, SaltIons], list[Point]]) -> list[Row]:
    """Return the rows of the salts in water, beginning with the secondary references."""
    sets = isopiestic_sets(folder)
    water = load_substance("water")
    salts = {pair for solvent_name, pair in tabulated if solvent_name == "water"}
    for equilibrium in sets:
        salts.update(equilibrium.molalities)

    rows: list[Row] = []
    for pair in (*_SECONDARY_REFERENCES, *sorted(salts - set(_SECONDARY_REFERENCES))):
        osmolalities = database.derived("references", partial(_reference_osmolalities, database, sets))
        points = [*tabulated.get(("water", pair), ()), *_isopiestic_points(pair, sets, osmolalities)]
        if len(points) < _MIN_POINTS:
            continue
        points += points_from_pitzer(database, pair)
        points += points_from_correlations(database, pair)
        if pair == SULFURIC:
            points += sulfate_points(folder)
        rows += _fitted_rows(database, water, pair, points)
        if pair in _SECONDARY_REFERENCES:
            database = database.replacing(ion_pairs=tuple(rows))
    return rows


def _ion_counts(pair: SaltIons) -> dict[str, int]:
    return dict(zip(pair, ions.counts(*pair), strict=True))


def _reference_osmolalities(database: Database, sets: Sequence[IsopiesticSet]) -> _Osmolalities:
    """Return nu m phi in each set, by the primary references and by the secondary ones that are already fitted."""
    osmolalities = {}
    for pair in (*_PRIMARY_REFERENCES, *_SECONDARY_REFERENCES):
        if pair in _PRIMARY_REFERENCES:
            m_max = _PRIMARY_REFERENCES[pair]
            T_max = MAX_ISOPIESTIC_T
        elif fitted := fitted_pair(database, H2O, *pair):
            m_max = min(fitted.m_max, _SECONDARY_REFERENCES[pair])
            T_max = _MAX_SECONDARY_T
        else:
            continue
        indices = [i for i, one in enumerate(sets) if one.molalities.get(pair, np.inf) <= m_max and T_max > one.T]
        if indices:
            T, m = np.array([(sets[i].T, sets[i].molalities[pair]) for i in indices]).T
            values = _reference_phi(database, pair, T, m) * m * sum(ions.counts(*pair))
            osmolalities[pair] = dict(zip(indices, values, strict=True))
    return osmolalities


def _reference_phi(database: Database, pair: SaltIons, T: Floats, m: Floats) -> Floats:
    """Return the osmotic coefficient of a reference salt."""
    if pair in _PRIMARY_REFERENCES:
        return single_salt(database, *pair, T, m)[1]
    electrolyte = with_pairs(database, [Molecule(H2O)], pair)
    return coefficients_in(electrolyte, [1 / WATER_MASS], _ion_counts(pair), T, m).phi


def _isopiestic_points(pair: SaltIons, sets: Sequence[IsopiesticSet], osmolalities: _Osmolalities) -> Iterator[Point]:
    """Yield a salt's osmotic coefficient in each set that holds it, from the first other salt that is a reference."""
    for i, equilibrium in enumerate(sets):
        m = equilibrium.molalities.get(pair)
        reference = next((other for other, known in osmolalities.items() if other != pair and i in known), None)
        if m and reference:
            phi = osmolalities[reference][i] / (m * sum(ions.counts(*pair)))
            error = _PRIMARY_ERROR if reference in _PRIMARY_REFERENCES else _SECONDARY_ERROR
            yield Point(equilibrium.T, m, "phi", phi, error, equilibrium.source)


def calculated(electrolyte: Electrolyte, solvent: Substance, pair: SaltIons, points: Sequence[Point]) -> Floats:
    """Return the model's value of the quantity that each point holds."""
    T = np.array([point.T for point in points])
    m = np.array([point.m for point in points])
    kinds = np.array([point.kind for point in points])
    if solvent.is_water:
        solvent_moles = np.array([1 / WATER_MASS])
    else:
        water = np.maximum([point.water_fraction for point in points], _TRACE_OF_WATER)
        solvent_moles = np.column_stack([water / WATER_MASS, (1 - water) * 1e3 / solvent.MW])

    coefficients = coefficients_in(electrolyte, solvent_moles, _ion_counts(pair), T, m)
    values = np.where(kinds == "phi", coefficients.phi, coefficients.ln_gamma)
    is_sulfate = kinds == "sulfate"
    if is_sulfate.any():
        values[is_sulfate] = _sulfate_fraction(electrolyte, T[is_sulfate], m[is_sulfate])
    return values


def _sulfate_fraction(electrolyte: Electrolyte, T: Floats, m: Floats) -> Floats:
    """Return the fraction of aqueous sulfuric acid that is SO4-2."""
    totals = np.column_stack([np.full(len(m), 1 / WATER_MASS), m, 2 * m])
    amounts = dissociate(electrolyte.at(T), totals[:, None]).amounts[:, 0]
    return np.asarray(amounts[:, electrolyte.species.index("SO4-2")] / m)


def _fitted_interactions(electrolyte: Electrolyte, solvent: Substance, pair: SaltIons) -> list[_Species]:
    """Return the groups of species whose interaction is fitted. In water, an acid has one for each of its anions."""
    interactions: list[_Species]
    if solvent.is_water:
        interactions = [species for species in electrolyte.contacts if species[0] == pair[0]]
    else:
        interactions = [(molecule_of(solvent).name, *pair)]
    if pair == SULFURIC:
        interactions.append(("HSO4-", "SO4-2"))
    return interactions


def _constrained_for_sulfuric(free: Mapping[_Species, Floats]) -> dict[_Species, Floats]:
    """Return sulfuric acid's parameters with some of their four shapes in ionic strength dropped or shared.

    With every shape free, the strong acid would have no single equilibrium.
    """
    bisulfate = free["H+", "HSO4-"] * [1, 1, 1, 0]
    return {
        **free,
        ("H+", "HSO4-"): bisulfate,
        ("H+", "SO4-2"): bisulfate + free["H+", "SO4-2"] * [0, 1, 0, 0],
        ("HSO4-", "SO4-2"): free["HSO4-", "SO4-2"] * [1, 1, 0, 0],
    }


def _fitted_rows(database: Database, solvent: Substance, pair: SaltIons, points: Sequence[Point]) -> list[Row]:
    """Return a row for each fitted interaction of a salt in a solvent.

    The objective is a soft L1 loss on the errors over their standard errors. Each coefficient is regularised towards
    zero, in units of its expected size.
    """
    molecules = [Molecule(H2O)] if solvent.is_water else [Molecule(H2O), molecule_of(solvent)]
    electrolyte = with_pairs(database, molecules, pair)
    interactions = _fitted_interactions(electrolyte, solvent, pair)
    values = np.array([point.value for point in points])
    standard_errors = np.array([point.error for point in points])

    def parameters_of(x: Floats) -> dict[_Species, Floats]:
        parameters = dict(zip(interactions, x.reshape(-1, *SIZES.shape) * SIZES, strict=True))
        return _constrained_for_sulfuric(parameters) if pair == SULFURIC else parameters

    def residuals(x: Floats) -> Floats:
        trial = replace(electrolyte, contacts={**electrolyte.contacts, **parameters_of(x)})
        scaled_errors = (calculated(trial, solvent, pair, points) - values) / standard_errors
        return np.append(np.nan_to_num(scaled_errors, nan=_FAILED_RESIDUAL), x)

    def jacobian(x: Floats) -> Floats:
        at_x = residuals(x)
        steps = _DIFFERENCE_STEP * np.eye(len(x))
        return np.transpose([(residuals(x + step) - at_x) / _DIFFERENCE_STEP for step in steps])

    # Without reactions the residuals are linear in the coefficients, so that one Jacobian serves throughout.
    start = np.zeros(len(interactions) * SIZES.size)
    has_reactions = bool(electrolyte.formed.keys() - {"H+"})
    constant_jacobian = None if has_reactions else jacobian(start)

    def current_jacobian(x: Floats) -> Floats:
        return jacobian(x) if constant_jacobian is None else constant_jacobian.copy()  # scipy scales it in place.

    result = least_squares(residuals, start, current_jacobian, loss="soft_l1", f_scale=_LOSS_SCALE, ftol=1e-9)
    summary = _summary_cells(points, result.fun[: len(points)] * standard_errors)
    return [_table_row(species, coefficients, summary) for species, coefficients in parameters_of(result.x).items()]


def _summary_cells(points: Sequence[Point], errors: Floats) -> Row:
    """Return a fit's range, mean absolute error and sources. Points from Pitzer's equations count only in m_max."""
    is_counted = np.array([not point.is_from_pitzer for point in points])
    counted = [point for point in points if not point.is_from_pitzer]
    return {
        "m_max": f"{max(point.m for point in points):.4g}",
        "Tmin": f"{min(point.T for point in counted):.2f}",
        "Tmax": f"{max(point.T for point in counted):.2f}",
        "points": str(len(counted)),
        "deviation": f"{np.abs(errors)[is_counted].mean():.4f}",
        "source": references(point.source for point in counted),
    }


def _table_row(species: _Species, coefficients: Floats, summary: Row) -> Row:
    solvent = species[0] if len(species) == 3 else H2O
    cation, anion = species[-2:]
    # Adding zero turns -0.0 into 0.0.
    cells = " ".join(f"{round(value, 4) + 0.0:g}" for value in coefficients.ravel())
    return {"solvent": solvent, "cation": cation, "anion": anion, "coefficients": cells, **summary}


def salt_mismatches(database: Database, lines: Sequence[SaltTieLine]) -> Floats:
    """Return, for each tie line, ln of the salt's mean activity in the second liquid over that in the first."""
    mismatches = []
    for solvent, pair, T, phases in lines:
        electrolyte = with_pairs(database, [Molecule(H2O), molecule_of(solvent)], pair)
        formulas = block_diag(np.eye(2), [ions.counts(*pair)])
        liquid = Apparent(electrolyte.at(np.array([T])), formulas)
        in_first, in_second = liquid.ln_activities(phases[None])[0, :, 2]
        mismatches.append((in_second - in_first) / formulas[2].sum())
    return np.array(mismatches)


def _with_born_radius(database: Database, folder: Path) -> Database:
    """Return the database with the one Born radius that best divides salts between water and alcohols.

    The variable is the reciprocal of the radius in angstroms, and the objective a soft L1 loss on `salt_mismatches`.
    """
    lines = list(salt_tie_lines(folder))

    def residuals(x: Floats) -> Floats:
        return salt_mismatches(with_constants(database, {"born_radius": 1e-10 / x[0]}), lines)

    result = least_squares(
        residuals, [0.7], loss="soft_l1", f_scale=_BORN_LOSS_SCALE, bounds=(0.2, 2.0), diff_step=1e-2, xtol=1e-3
    )
    angstroms = round(1 / result.x[0], 2)
    return with_constants(database, {"born_radius": angstroms * 1e-10})
