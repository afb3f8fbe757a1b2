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

_ERROR_PER_KELVIN = 3e-5  # N/m outside the range of the data; assumed
_ERROR_PER_RESIDUAL = 1.25  # A normal distribution's standard deviation is this times its mean absolute deviation.
_FULLY_MIXED = 0.1  # Within this mole fraction of either pure liquid, the error of the fit fades to zero.
_MOSTLY_ACID = 0.5  # From this mole fraction on, the curve moves with T as the pure acid does.
# The logarithms of the molalities at which the dissociation is solved once, to start from. At either end, the water or
# the acid is pure to any digit that matters.
_LN_MOLALITIES = np.linspace(-60.0, 21.0, 325)


class Speciated(NamedTuple):
    """Water's share of the molecules, and the activity of H3O+ paired with each anion."""

    water: Floats
    pairs: Mapping[str, Floats]


class IonTerm(NamedTuple):
    """The Langmuir term of H3O+ and an anion, in the solvent "water" or "acid". The Gammas are in mol/m^2."""

    anion: str
    solvent: str
    Gamma1: float
    Gamma2: float
    K: float


class AcidCurve(NamedTuple):
    """The parameters of water + one acid: tau and k of the two molecules, and the ions' terms."""

    taus: Sequence[float]
    k: float
    terms: Sequence[IonTerm]

    def rise(self, T: Floats, species: Speciated, tensions: Floats) -> Floats:
        """The tension over water's, by eqs 1-5 and 17a of the 2011 paper. `tensions` (S, 2) has water's first."""
        of_molecules = wang.binary_tension(species.water, list(tensions.T), self.taus, self.k) - tensions[:, 0]
        weights = {"water": species.water, "acid": 1 - species.water}
        of_ions = sum(
            weights[term.solvent] * langmuir.rise(T, (term.Gamma1, term.Gamma2), [term.K], species.pairs[term.anion])
            for term in self.terms
        )
        return np.asarray(of_molecules + of_ions)


def curve_of(row: Row) -> AcidCurve:
    """The curve in a table's row, whose Gammas are in mmol/m^2."""
    terms = []
    for text in filter(None, row["terms"].split(";")):
        anion, solvent, Gamma1, Gamma2, K = text.split()
        terms.append(IonTerm(anion, solvent, float(Gamma1) * 1e-3, float(Gamma2) * 1e-3, float(K)))
    return AcidCurve((float(row["tau12"]), float(row["tau21"])), float(row["k"]), terms)


def speciated(database: Database, anion: str, T: Floats, m: Floats) -> Speciated:
    """The true species of an acid at the molalities m, by the mixed-solvent model."""
    electrolyte = with_pairs(database, [Molecule(H2O)], [PROTON, anion])

    def totals(ln_m: Floats) -> Floats:
        """The moles of water, protons and anions with one kilogram of water."""
        return np.asarray(np.exp(ln_m[:, None, None] * [0, 1, 1]) * [1 / WATER_MASS, 1, -charge(anion)])

    def ln_amounts_at_room_temperature() -> Floats:
        at_room = electrolyte.at(np.full_like(_LN_MOLALITIES, T_ROOM))
        return np.log(dissociate(at_room, totals(_LN_MOLALITIES)).amounts[:, 0].T)

    ln_m = np.log(np.maximum(m, TINY)).clip(_LN_MOLALITIES[0], _LN_MOLALITIES[-1])
    tabulated = database.derived(("acid", anion), ln_amounts_at_room_temperature)
    start = np.column_stack([np.interp(ln_m, _LN_MOLALITIES, of_species) for of_species in tabulated])
    solution = electrolyte.at(T)
    dissociated = dissociate(solution, totals(ln_m), start)
    amounts = dissociated.amounts[:, 0]

    of_species = dissociated.potentials[:, 0] @ solution.makeup - solution.standard
    ln_activities = dict(zip(electrolyte.species, of_species.T, strict=True))
    anions = [ion for ion in electrolyte.ions if charge(ion) < 0]
    pairs = {ion: np.exp((ln_activities[PROTON] + ln_activities[ion]) / 2) for ion in anions}
    return Speciated(amounts[:, 0] / amounts[:, :2].sum(axis=1), pairs)


def acid_term(database: Database, anion: str, as_printed: bool) -> Term | None:
    """An acid's whole curve as a salt's term, or None if it has no parameters."""
    fitted = _row_of(database, "acid_surface", anion)
    printed = _row_of(database, "acid_surface_published", anion) if as_printed else None
    row = printed or fitted
    if row is None:
        return None
    curve = curve_of(row)
    water, acid = (pure_of(database, load_substance(CAS)) for CAS in (WATER, row["CAS"]))
    T_range = float(row["Tmin"]), float(row["Tmax"])
    # What the paper's own speciation would change is not known, so a printed row is no surer than the fitted one.
    relative_error = _ERROR_PER_RESIDUAL * max(float(row["residual"]), float((fitted or row)["residual"]))

    def rise_and_error(T: Floats, m: Floats) -> tuple[Floats, Floats]:
        """Outside its range of T the curve keeps its shape, and moves with the pure liquids."""
        clamped = np.clip(T, *T_range)
        tensions = pure_tensions([water, acid], clamped)
        rise = curve.rise(clamped, speciated(database, anion, clamped, m), tensions)

        x = m / (m + 1 / WATER_MASS)
        mixedness = np.minimum(np.minimum(x, 1 - x) / _FULLY_MIXED, 1.0)
        error = np.hypot(relative_error * mixedness * (tensions[:, 0] + rise), x * acid.deviation(tensions[:, 1]))
        if (clamped != T).any():
            of_water, of_acid = (pure_tensions([water, acid], T) - tensions).T
            rise = rise + np.minimum(x / _MOSTLY_ACID, 1.0) * (of_acid - of_water)
        return rise, np.hypot(error, _ERROR_PER_KELVIN * mixedness * (T - clamped))

    origin = f"{row['source']}; the pure acid's tension [{acid.tier}]: {acid.source}"
    return Term((PROTON, anion), (), (), row["tier"], origin, T_range=T_range, curve=rise_and_error)


def _row_of(database: Database, table: str, anion: str) -> Row | None:
    return next((row for row in database.rows(table) if row["anion"] == anion), None)
