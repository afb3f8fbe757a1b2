"""The terms of poly(ethylene glycol) with water and with salts, from tie lines."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift._errors import InputError
from thermo_ift.bulk.equilibrium.polymer_split import polymer_split
from thermo_ift.estimates.electrolytes.polymers import PEG, SALT, polymer_liquid, segments_of
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift.substances.polymers import polymer_named
from thermo_ift.substances.substance import Substance

Pair = tuple[str, str]
REFERENCE = ("NH4+", "SO4-2")  # it has the most molar masses, and sets the polymer's terms with water
_TYPICAL = np.array([0.45, 0.5, 0.0, 0.0, 0.0, 6.0, 0.0, 0.0, 0.0])
_SIZES = np.array([0.3, 1.0, 0.5, 2.0, 5.0, 10.0, 10.0, 100.0, 10.0])
_SCATTER, _WORST = 0.01, 0.03  # in a mass fraction; a salt that is missed by more gets no row


class TieLines(NamedTuple):
    """Mass fractions (S, 2, 3) of water, polymer and salt, the liquid rich in salt first."""

    polymer: Substance
    pair: Pair
    T: Floats
    ws: Floats
    source: str

    @property
    def masses(self) -> Floats:
        return np.array([WATER_MASS, self.polymer.MW * 1e-3, ions.salt_of(*self.pair).mass])


_Errors = Callable[[Database, TieLines, Floats], Floats]


def polymer_tie_lines(folder: Path) -> dict[Pair, list[TieLines]]:
    columns = [[f"w{part}_{phase}_massfrac" for part in "AB"] for phase in ("bottom", "top")]
    found = defaultdict(list)
    for place, row in read_rows(
        folder, "lle_polymer_salt.csv", " ".join(["nameA nameB casB T_K citation", *columns[0], *columns[1]])
    ):
        polymer = polymer_named(row["nameA"])
        if (
            polymer
            and polymer.MW >= 1000
            and "hydrate" not in row["nameB"]
            and all(row[c] for pair in columns for c in pair)
        ):
            with suppress(InputError):  # of an ion that is not covered
                cation, anion = ions.salt_named(row["casB"] or row["nameB"]).ions
                ws = np.array(sorted([number(place, row, c, 0, 1) for c in pair] for pair in columns))
                if ws[0, 1] > ws[1, 1]:
                    key = (cation, anion), polymer.MW, row["citation"].partition(" et al")[0].partition(";")[0].title()
                    found[key].append((number(place, row, "T_K", 1), np.column_stack([1 - ws.sum(axis=1), ws])))
    systems = defaultdict(list)
    for (pair, MW, source), lines in sorted(found.items()):
        polymer = polymer_named(f"PEG{MW}")
        assert polymer
        systems[pair].append(
            TieLines(polymer, pair, np.array([T for T, _ in lines]), np.array([w for _, w in lines]), source)
        )
    return dict(systems)


def misses(database: Database, lines: TieLines, values: Floats) -> Floats:
    """In the mass fractions of polymer and salt, for a feed midway. One that does not split stands for both."""
    feeds = lines.ws.mean(axis=1)
    liquid = polymer_liquid(database, lines.polymer, lines.pair, values)(lines.T)
    phases = polymer_split(liquid, normalized(feeds / lines.masses), segments_of(lines.polymer)).phases
    ws = np.where(np.isnan(phases), feeds[:, None], normalized(phases * lines.masses))
    return np.asarray((ws - lines.ws)[:, :, 1:])


def _potentials(database: Database, lines: TieLines, values: Floats) -> Floats:
    """How far the measured liquids are from equilibrium, which gives a start at which they split."""
    liquid = polymer_liquid(database, lines.polymer, lines.pair, values)(lines.T)
    ln = liquid.ln_activities(normalized(np.maximum(lines.ws, 1e-3) / lines.masses))
    return np.asarray((ln[:, 0] - ln[:, 1]) * [3.0, 3 / segments_of(lines.polymer), 0.02])


def _fit(
    database: Database, systems: Sequence[TieLines], start: Floats, free: slice, of: _Errors, **loss: Any
) -> Floats:
    def whole(x: Floats) -> Floats:
        values = start.copy()
        values[free] += (x - 100) * _SIZES[free]  # about 100, a relative step is an absolute one
        return values

    def residuals(x: Floats) -> Floats:
        return np.concatenate([*(of(database, lines, whole(x)).ravel() / _SCATTER for lines in systems), x - 100])

    return whole(least_squares(residuals, np.full(len(start[free]), 100.0), diff_step=1e-7, ftol=1e-5, **loss).x)


def _largest(database: Database, lines: TieLines, values: Floats) -> Floats:
    """Weighs the largest misses most."""
    return misses(database, lines, values) ** 3 / _SCATTER**2


def _row(database: Database, polymer: str, systems: Sequence[TieLines], values: Floats) -> Row:
    errors = np.concatenate([misses(database, lines, values) for lines in systems])
    T = np.concatenate([lines.T for lines in systems])
    return dict(zip(("polymer", "cation", "anion"), (polymer, *systems[0].pair), strict=True)) | {
        "coefficients": " ".join(f"{value:.5g}" for value in values),
        "Tmin": f"{T.min():.2f}",
        "Tmax": f"{T.max():.2f}",
        "points": str(len(T)),
        "residual": f"{np.abs(errors).mean():.4f}",
        "source": "; ".join(sorted({f"{lines.source} (through the LLSR database)" for lines in systems})),
    }


def with_polymers(database: Database, folder: Path) -> Database:
    systems, robust, rows = polymer_tie_lines(folder), {"loss": "soft_l1", "f_scale": 3.0, "max_nfev": 40}, []
    reference = _TYPICAL
    for errors in (_potentials, misses):
        reference = _fit(database, systems[REFERENCE], reference, slice(-1), errors, **robust)
    for lines in systems.values():
        starts = [reference + np.eye(len(reference))[SALT.start] * step for step in np.linspace(-2.0, 2.0, 11)]
        costs = [sum(np.abs(misses(database, one, start)).sum() for one in lines) for start in starts]
        rows.append(_row(database, PEG, lines, _fit(database, lines, starts[np.argmin(costs)], SALT, misses, **robust)))
    papers = [lines for lines in systems[REFERENCE] if lines.polymer.MW == 4000]
    own = _fit(database, papers, _fit(database, papers, reference, slice(None), misses), slice(None), _largest)
    rows.append(_row(database, papers[0].polymer.name, papers, own))
    return database.replacing(polymer_salts=[row for row in rows if float(row["residual"]) < _WORST])
