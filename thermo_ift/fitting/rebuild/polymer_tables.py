"""The table ``polymer_salts``: the interactions of poly(ethylene glycol) with water and salts, from tie lines."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift._errors import InputError
from thermo_ift.bulk.equilibrium.polymer_split import polymer_split
from thermo_ift.estimates.electrolytes.polymers import PEG, SALT, polymer_liquid, segments_of
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.fitting.rebuild.constants import references
from thermo_ift.fitting.rebuild.salts.salt_measurements import SaltIons, pair_of
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift.substances.polymers import polymer_named
from thermo_ift.substances.substance import Substance

REFERENCE = ("NH4+", "SO4-2")  # This salt has the most molar masses, and sets the polymer's parameters with water.
_OWN_ROW_MW = 4000  # g/mol. With the reference salt, this polymer gets a row of its own.
_MIN_MW = 1000  # g/mol. Lighter polymers are not covered.

# The nine coefficients of `PolymerTerms`: where they start, and how far each is assumed to move.
_START = np.array([0.45, 0.5, 0.0, 0.0, 0.0, 6.0, 0.0, 0.0, 0.0])
_EXPECTED_CHANGES = np.array([0.3, 1.0, 0.5, 2.0, 5.0, 10.0, 10.0, 100.0, 10.0])
_ALL = slice(None)
_ALL_BUT_LAST = slice(-1)
_ION_TERM_TRIALS = np.linspace(-2.0, 2.0, 11)  # The changes to the ions' term from which a salt's fit may start.

_MASS_FRACTION_SD = 0.01  # the assumed scatter of a measured mass fraction
_MAX_MEAN_ERROR = 0.03  # in a mass fraction. A salt that is fitted worse gets no row.
_MIN_MASS_FRACTION = 1e-3  # A smaller measured one is raised to this, so that its activity has a logarithm.
_ROBUST_LOSS_SCALE = 3.0  # standard deviations. In a robust fit, a larger residual counts linearly.
_ROBUST_MAX_EVALUATIONS = 40
_OFFSET = 100.0  # The variables lie about this, so that scipy's relative difference step is nearly an absolute one.


class TieLines(NamedTuple):
    """One source's tie lines of one polymer with one salt.

    `ws` holds the mass fractions (S, 2, 3) of water, polymer and salt, with the liquid rich in salt first.
    """

    polymer: Substance
    pair: SaltIons
    T: Floats
    ws: Floats
    source: str

    @property
    def masses(self) -> Floats:
        """The molar masses of water, polymer and salt, in kg/mol."""
        return np.array([WATER_MASS, self.polymer.MW * 1e-3, ions.salt_of(*self.pair).mass])


_ErrorFunction = Callable[[Database, TieLines, Floats], Floats]


def with_polymers(database: Database, folder: Path) -> Database:
    """Return the database with a row for each salt that the model follows, and one for PEG4000 with the reference."""
    systems = polymer_tie_lines(folder)

    # Equating the activities first gives coefficients at which the model splits.
    reference = _fit(database, systems[REFERENCE], _START, _ALL_BUT_LAST, _activity_mismatches, robust=True)
    reference = _fit(database, systems[REFERENCE], reference, _ALL_BUT_LAST, misses, robust=True)

    rows = [_salt_row(database, datasets, reference) for datasets in systems.values()]
    rows.append(_peg4000_row(database, systems[REFERENCE], reference))
    return database.replacing(polymer_salts=[row for row in rows if float(row["residual"]) < _MAX_MEAN_ERROR])


def polymer_tie_lines(folder: Path) -> dict[SaltIons, list[TieLines]]:
    """Return each salt's tie lines, grouped by the polymer's molar mass and by source."""
    bottom = ("wA_bottom_massfrac", "wB_bottom_massfrac")
    top = ("wA_top_massfrac", "wB_top_massfrac")
    columns = " ".join(["nameA nameB casB T_K citation", *bottom, *top])
    groups = defaultdict(list)
    for location, row in read_rows(folder, "lle_polymer_salt.csv", columns):
        polymer = polymer_named(row["nameA"])
        is_complete = all(row[column] for column in (*bottom, *top))
        if not polymer or polymer.MW < _MIN_MW or "hydrate" in row["nameB"] or not is_complete:
            continue
        with suppress(InputError):  # The salt has an ion that is not covered.
            pair = pair_of(row["casB"] or row["nameB"])
            bottom_ws = [number(location, row, column, 0, 1) for column in bottom]
            top_ws = [number(location, row, column, 0, 1) for column in top]
            solutes = np.array(sorted([bottom_ws, top_ws]))  # The liquid with less polymer comes first,
            if solutes[0, 1] > solutes[1, 1]:  # and must have more salt.
                ws = np.column_stack([1 - solutes.sum(axis=1), solutes])
                groups[pair, polymer.MW, _first_author(row["citation"])].append((number(location, row, "T_K", 1), ws))

    systems = defaultdict(list)
    for (pair, MW, source), lines in sorted(groups.items()):
        polymer = polymer_named(f"PEG{MW}")
        assert polymer
        temperatures, compositions = zip(*lines, strict=True)
        systems[pair].append(TieLines(polymer, pair, np.array(temperatures), np.array(compositions), source))
    return dict(systems)


def _first_author(citation: str) -> str:
    return citation.partition(" et al")[0].partition(";")[0].title()


def misses(database: Database, lines: TieLines, values: Floats) -> Floats:
    """Return the errors (S, 2, 2) in both liquids' mass fractions of polymer and salt, for these coefficients.

    Each feed is the middle of a measured tie line. Where the model does not split it, it stands for both liquids.
    """
    feeds = lines.ws.mean(axis=1)
    liquid = polymer_liquid(database, lines.polymer, lines.pair, values)(lines.T)
    phases = polymer_split(liquid, normalized(feeds / lines.masses), segments_of(lines.polymer)).phases
    ws = np.where(np.isnan(phases), feeds[:, None], normalized(phases * lines.masses))
    return np.asarray((ws - lines.ws)[:, :, 1:])


def _cubed_misses(database: Database, lines: TieLines, values: Floats) -> Floats:
    """Return errors whose least-squares fit minimises the sum of the sixth powers of `misses`."""
    return misses(database, lines, values) ** 3 / _MASS_FRACTION_SD**2


def _activity_mismatches(database: Database, lines: TieLines, values: Floats) -> Floats:
    """Return the weighted differences of ln activity between the measured liquids, which vanish at equilibrium."""
    liquid = polymer_liquid(database, lines.polymer, lines.pair, values)(lines.T)
    xs = normalized(np.maximum(lines.ws, _MIN_MASS_FRACTION) / lines.masses)
    ln_activities = liquid.ln_activities(xs)
    weights = [3.0, 3 / segments_of(lines.polymer), 0.02]  # Assumed. A segment of polymer weighs as water does.
    return np.asarray((ln_activities[:, 0] - ln_activities[:, 1]) * weights)


def _fit(
    database: Database,
    datasets: Sequence[TieLines],
    start: Floats,
    free: slice,
    errors_of: _ErrorFunction,
    *,
    robust: bool,
) -> Floats:
    """Return the nine coefficients, with the `free` ones fitted and regularised towards `start`.

    The objective is the sum of the squares of `errors_of`, or a soft L1 loss on them if `robust`.
    """

    def coefficients_of(x: Floats) -> Floats:
        coefficients = start.copy()
        coefficients[free] += (x - _OFFSET) * _EXPECTED_CHANGES[free]
        return coefficients

    def residuals(x: Floats) -> Floats:
        coefficients = coefficients_of(x)
        errors = [errors_of(database, lines, coefficients).ravel() / _MASS_FRACTION_SD for lines in datasets]
        return np.concatenate([*errors, x - _OFFSET])

    options = {"loss": "soft_l1", "f_scale": _ROBUST_LOSS_SCALE, "max_nfev": _ROBUST_MAX_EVALUATIONS} if robust else {}
    result = least_squares(residuals, np.full(len(start[free]), _OFFSET), diff_step=1e-7, ftol=1e-5, **options)
    return coefficients_of(result.x)


def _salt_row(database: Database, datasets: Sequence[TieLines], reference: Floats) -> Row:
    """Return a salt's row for any PEG. Only the ions' term and its trend differ from the reference's."""
    starts = np.tile(reference, (len(_ION_TERM_TRIALS), 1))
    starts[:, SALT.start] += _ION_TERM_TRIALS

    def total_error(coefficients: Floats) -> float:
        return float(sum(np.abs(misses(database, lines, coefficients)).sum() for lines in datasets))

    coefficients = _fit(database, datasets, min(starts, key=total_error), SALT, misses, robust=True)
    return _table_row(database, PEG, datasets, coefficients)


def _peg4000_row(database: Database, reference_datasets: Sequence[TieLines], reference: Floats) -> Row:
    """Return the row of PEG4000 with the reference salt, in which all nine coefficients are fitted.

    Ordinary least squares gives only the start. The final objective is the sum of the SIXTH powers of the errors,
    which lowers the largest error at the cost of the mean one. That largest error is thus close to what was
    minimised, and is no independent check of the fit.
    """
    datasets = [lines for lines in reference_datasets if lines.polymer.MW == _OWN_ROW_MW]
    start = _fit(database, datasets, reference, _ALL, misses, robust=False)
    coefficients = _fit(database, datasets, start, _ALL, _cubed_misses, robust=False)
    return _table_row(database, datasets[0].polymer.name, datasets, coefficients)


def _table_row(database: Database, polymer_name: str, datasets: Sequence[TieLines], coefficients: Floats) -> Row:
    errors = np.concatenate([misses(database, lines, coefficients) for lines in datasets])
    T = np.concatenate([lines.T for lines in datasets])
    cation, anion = datasets[0].pair
    return {
        "polymer": polymer_name,
        "cation": cation,
        "anion": anion,
        "coefficients": " ".join(f"{value:.5g}" for value in coefficients),
        "Tmin": f"{T.min():.2f}",
        "Tmax": f"{T.max():.2f}",
        "points": str(len(T)),
        "residual": f"{np.abs(errors).mean():.4f}",
        "source": references(f"{lines.source} (through the LLSR database)" for lines in datasets),
    }
