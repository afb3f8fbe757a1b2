"""Water and an acid against air, up to the pure acid: its molecule is a solvent, and its ions add Langmuir terms."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.electrolyte.dissociation import dissociate
from thermo_ift.estimates.electrolytes.ion_pairs import with_pairs
from thermo_ift.estimates.electrolytes.salt_terms import Term
from thermo_ift.estimates.electrolytes.species import H2O, PROTON, Molecule
from thermo_ift.estimates.pure.tension import pure_of, pure_tensions
from thermo_ift.io.package_data import Row
from thermo_ift.models import langmuir
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.numerics.arrays import TINY, Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

_PER_KELVIN = 3e-5  # N/m beyond a row's range; assumed
_LN_M = np.linspace(-60.0, 21.0, 325)  # at its ends, the water or the acid is pure to any digit that matters


class Speciated(NamedTuple):
    """Water's share of the molecules, and the activity of H3O+ paired with each anion."""

    water: Floats
    pairs: Mapping[str, Floats]


class IonTerm(NamedTuple):
    """Of H3O+ and an anion, in "water" or in the "acid". The Gammas are in mol/m^2."""

    anion: str
    solvent: str
    Gamma1: float
    Gamma2: float
    K: float


class AcidCurve(NamedTuple):
    taus: Sequence[float]
    k: float
    terms: Sequence[IonTerm]

    def rise(self, T: Floats, found: Speciated, tensions: Floats) -> Floats:
        """Over water, whose tension is the first of `tensions` (S, 2): eqs 1-5 and 17a of the 2011 paper."""
        solvents = wang.binary_tension(found.water, list(tensions.T), self.taus, self.k) - tensions[:, 0]
        weights = {"water": found.water, "acid": 1 - found.water}
        Gammas = [weights[t.solvent] * langmuir.at_temperature((t.Gamma1, t.Gamma2), T) for t in self.terms]
        Kas = [term.K * found.pairs[term.anion] for term in self.terms]
        return np.asarray(solvents + sum(langmuir.increments(T, Gammas, Kas, range(len(Kas)))))


def curve_of(row: Row) -> AcidCurve:
    parts = [part.split() for part in row["terms"].split(";") if part]
    terms = [IonTerm(anion, solvent, float(a) * 1e-3, float(b) * 1e-3, float(K)) for anion, solvent, a, b, K in parts]
    return AcidCurve((float(row["tau12"]), float(row["tau21"])), float(row["k"]), terms)


def speciated(database: Database, anion: str, T: Floats, m: Floats) -> Speciated:
    electrolyte = with_pairs(database, [Molecule(H2O)], [PROTON, anion])

    def totals(ln_m: Floats) -> Floats:
        return np.asarray(np.exp(ln_m[:, None, None] * [0, 1, 1]) * [1 / WATER_MASS, 1, -charge(anion)])

    def at_room() -> Floats:
        return np.log(dissociate(electrolyte.at(np.full_like(_LN_M, T_ROOM)), totals(_LN_M)).amounts[:, 0].T)

    solution, ln_m = electrolyte.at(T), np.log(np.maximum(m, TINY)).clip(_LN_M[0], _LN_M[-1])
    start = np.column_stack([np.interp(ln_m, _LN_M, known) for known in database.derived(("acid", anion), at_room)])
    amounts, potentials = (values[:, 0] for values in dissociate(solution, totals(ln_m), start))
    ln = dict(zip(electrolyte.species, (potentials @ solution.makeup - solution.standard).T, strict=True))
    pairs = {name: np.exp((ln[PROTON] + ln[name]) / 2) for name in electrolyte.ions if charge(name) < 0}
    return Speciated(amounts[:, 0] / amounts[:, :2].sum(axis=1), pairs)


def acid_row(database: Database, anion: str, as_printed: bool = False) -> Row | None:
    rows = [*(database.rows("acid_surface_published") if as_printed else ()), *database.rows("acid_surface")]
    return next((row for row in rows if row["anion"] == anion), None)


def acid_term(parameters: Database, anion: str, as_printed: bool) -> Term | None:
    database = parameters
    if (row := acid_row(database, anion, as_printed)) is None:
        return None
    curve, liquids = curve_of(row), [pure_of(parameters, load_substance(CAS)) for CAS in (WATER, row["CAS"])]
    # What OLI's speciation would change is not known, so that a printed row is at least as uncertain as the shipped.
    residual = 1.25 * max(float(one["residual"]) for one in (row, acid_row(database, anion) or row))

    T_range = float(row["Tmin"]), float(row["Tmax"])

    def whole(T: Floats, m: Floats) -> tuple[Floats, Floats]:
        """Beyond its range the curve keeps its shape, and moves with the pure liquids."""
        held, x = np.clip(T, *T_range), m / (m + 1 / WATER_MASS)
        tensions, mixed = pure_tensions(liquids, held), np.minimum(10 * np.minimum(x, 1 - x), 1.0)
        rise = curve.rise(held, speciated(database, anion, held, m), tensions)
        error = np.hypot(residual * mixed * (tensions[:, 0] + rise), x * liquids[1].deviation(tensions[:, 1]))
        if (held != T).any():
            rise = rise + np.minimum(2 * x, 1.0) * np.diff(pure_tensions(liquids, T) - tensions)[:, 0]
        return rise, np.hypot(error, _PER_KELVIN * mixed * (T - held))

    source = f"{row['source']}; the pure acid's tension [{liquids[1].tier}]: {liquids[1].source}"
    return Term((PROTON, anion), (), (), row["tier"], source, T_range=T_range, curve=whole)
