"""The influence matrix under an equation of state, calibrated on pure and binary tensions.

    c_ij = (1 - beta_ij) sqrt(c_i c_j)

A tension is proportional to the square root of the matrix. So c_i = (sigma_i / sigma_i(c = 1))^2, and multiplying the
whole matrix by f^2 multiplies a tension by f.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift._notes import Note, brief, source, warning
from thermo_ift.bulk.eos import coexistence
from thermo_ift.bulk.eos.fluid import Isobar
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.gradient.eos import CubicModel, EquationOfState
from thermo_ift.estimates.interfacial.pair import Pair, pair_in
from thermo_ift.estimates.pure.tension import PureLiquid, pure_of
from thermo_ift.gradient.solver import solve
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, R
from thermo_ift.parameters.checks import influence_at
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Influence, cited
from thermo_ift.substances.properties import liquid_pressure
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

# The highest T / Tc at which a parameter is calibrated. Nearer Tc a real tension falls as (Tc - T)^1.26 and a mean
# field's as (Tc - T)^1.5, so that c would diverge.
_MAX_REDUCED_T_PURE = 0.95
_MAX_REDUCED_T_PAIR = 0.85
VAPOUR_LIKE = 0.9  # Above this T / Tc a dense phase counts as a vapour too.
_CRITICAL_REDUCED_T = 0.9999  # From this T / Tc on, a pure tension is taken as zero.

_MIN_BETA = 0.15  # With a smaller one, the path between two liquids all but jumps.
_MAX_BETA = 0.9  # assumed
_BETA_TOLERANCE = 1e-4
_TAPER_BELOW_TENSION = 5e-4  # N/m. A pair with a lower tension is close to mixing.
MAIN_PAIR = 0.5  # A pair that makes up at least this share of an interface keeps its calibration in full.
_MINOR_PAIR = 0.8 * MAIN_PAIR  # At this share and below, the taper applies in full.

_METHANE = "74-82-8"  # Against water, a gas without a fitted beta takes that of methane.
_SAME_KIJ = 1e-3  # A fitted beta belongs to any kij this close to the one it was fitted with.

# The beta of a gas in any other polar liquid rises linearly with the liquid's critical pressure, from zero at an
# ester's to its full value at that of methanol or glycol.
_GAS_BETA = 0.45  # assumed: about what the alkanes need against water
_GAS_BETA_PRESSURES = (4e6, 8e6)  # Pa

_EIGENVALUE_TOLERANCE = 1e-12  # An eigenvalue is negative if it is below zero by more than this.
_MIN_WEIGHTING_FRACTION = 1e-8  # keeps an absent component from making the weighted matrix singular


class GasBeta(NamedTuple):
    """The fitted beta of a gas against water, which belongs to one family of cubics and to one kij."""

    gas: str
    beta_0: float
    beta_1: float
    family: str
    kij: float
    T_range: tuple[float, float]  # K
    error: float  # N/m, the standard error of a tension that was left out of the fit
    source: str
    between: tuple[float, float] | None = None  # the kijs of the two fits that it is interpolated between, if it is

    def at(self, T: float) -> float:
        """Return beta_0 + beta_1 (T / 298.15 K - 1). Outside the fitted range, T is clamped to its nearest end."""
        clamped = min(max(T, self.T_range[0]), self.T_range[1])
        return self.beta_0 + self.beta_1 * (clamped / T_ROOM - 1)


class Cross(NamedTuple):
    """A pair's cross parameter beta, and how it was found.

    Where no beta in range gives the pair's best known tension, `tension_factor` makes up the rest. Both are tapered
    off as the pair comes to mix, unless it makes up most of a liquid-liquid interface:

        weight = 1 - taper (1 - liquid_weight ramp(share))
        c_ij = (1 - weight beta) sqrt(c_i c_j)
        the whole matrix is multiplied by tension_factor^(2 share weight liquid_weight)

    Here `share` is the pair's share of the interface, and the ramp rises from 0 to 1 between shares of 0.4 and 0.5.
    """

    beta: float
    basis: Literal["given", "calibrated", "fitted", "assumed", "mean"]
    tension_factor: float = 1.0  # the best known tension over the model's
    taper: float = 0.0  # rises from 0 to 1 as the pair's tension falls from 0.5 mN/m to zero
    liquid_weight: float = 1.0  # falls to zero as one of the two liquids comes to count as a vapour
    mixes: bool = False  # whether the pair is miscible by its known solubility
    tabulated: GasBeta | None = None  # the fit that gave beta, whether it is the pair's own or is borrowed


_GEOMETRIC_MEAN = Cross(0.0, "mean")
_BETA_SOURCES = {
    "calibrated": ("calibrated on the best known tension between the two liquids", "fitted"),
    "assumed": ("assumed for a gas in a polar liquid", "estimated"),
    "mean": ("zero, the geometric mean", "estimated"),
}


class _FixedInfluence(NamedTuple):
    """A pure influence parameter that is given or published, and so is not calibrated."""

    entry: Influence
    origin: str
    label: str


class Influences:
    """The influence parameters of a set of compounds under one equation of state.

    Without `calibrate`, every beta that the user does not give is zero. `crosses(T)` returns each pair's `Cross` by the
    pair's indices. `warnings` names the user's entries that belong to another equation of state.
    """

    def __init__(
        self, compounds: Sequence[Substance], eos: EquationOfState, database: Database, calibrate: bool
    ) -> None:
        self._compounds = compounds
        self._eos = eos
        self._database = database
        self._calibrate = calibrate
        indices = range(len(compounds))
        self._pure_eos = [eos.subset([i]) for i in indices]

        self.warnings: list[Note] = []
        self._given: dict[tuple[int, ...], Influence] = {}
        for i in indices:
            self._read_given("c", (i,))
        for pair in combinations(indices, 2):
            self._read_given("beta", pair)
        self._fixed = [self._given_or_published(i) for i in indices]

        self._unit_tension = lru_cache(maxsize=1024)(self._unit_tension_at)
        self.crosses = lru_cache(maxsize=256)(self._crosses_at)

    def matrix(self, T: float, amounts: Floats, shares: Mapping[tuple[int, int], float]) -> Floats:
        """Return the influence matrix in J m^5/mol^2, by the equations in `Cross`.

        `amounts` holds each component's higher mole fraction in the two phases. `shares` holds each pair's share of an
        interface between two liquids, and is empty against a vapour.
        """
        N = len(self._compounds)
        sqrt_cs = np.sqrt([self.pure(i, T) for i in range(N)])
        factors = np.ones((N, N))
        scale = 1.0
        for (i, j), cross in self.crosses(T).items():
            share = shares.get((i, j), 0.0)
            ramp = np.interp(share, (_MINOR_PAIR, MAIN_PAIR), (0, 1))
            weight = 1 - cross.taper * (1 - cross.liquid_weight * ramp)
            factors[i, j] = factors[j, i] = 1 - cross.beta * weight
            scale *= cross.tension_factor ** (2 * share * weight * cross.liquid_weight)
        return np.asarray(scale * _made_semidefinite(factors, amounts) * sqrt_cs * sqrt_cs[:, None])

    def pure(self, i: int, T: float) -> float:
        """Return the influence parameter c of component i in J m^5/mol^2. A calibrated one is constant from 0.95 Tc."""
        if fixed := self._fixed[i]:
            return influence_at(fixed.entry, T)
        T = min(T, self._highest_calibration_T(i))
        liquid = self.liquid(i)
        unit_tension = self._unit_tension(i, T)
        if liquid is None or not unit_tension or not liquid.tension(T) > 0:
            raise MissingDataError(
                f"There is no surface tension of {self._compounds[i].name} at {T:g} K to calibrate its influence "
                "parameter on. Give that with Parameters().with_influence()."
            )
        return (liquid.tension(T) / unit_tension) ** 2

    def pure_tension(self, i: int, T: float) -> float:
        """Return the model's surface tension of component i in N/m, which is zero above its critical point."""
        is_subcritical = _CRITICAL_REDUCED_T * self._eos.Tcs[i] > T
        return float(self._unit_tension(i, T) * self.pure(i, T) ** 0.5) if is_subcritical else 0.0

    def liquid(self, i: int) -> PureLiquid | None:
        """Return the best known surface tension curve of component i, or None if there is none."""
        try:
            liquid = pure_of(self._database, self._compounds[i])
            liquid.tension(min(T_ROOM, self._highest_calibration_T(i)))
        except MissingDataError:
            return None
        return liquid

    def pair(self, i: int, j: int) -> Pair:
        """Return what is known of the solubility and the tension of two components."""
        return pair_in(self._database, self._compounds[i], self._compounds[j])

    def is_calibrated(self, i: int) -> bool:
        """Return whether c of component i is calibrated, and not given or published."""
        return self._fixed[i] is None

    def sources(self, T: float) -> Iterator[Note]:
        """Yield where each c and each beta comes from."""
        for i, compound in enumerate(self._compounds):
            subject = f"Influence parameter of {compound.name}"
            if fixed := self._fixed[i]:
                yield source(subject, fixed.origin, fixed.label)
            elif liquid := self.liquid(i):
                highest_T = self._highest_calibration_T(i)
                clamped_at = f" at {highest_T:.0f} K" if highest_T < T else ""
                yield source(subject, f"calibrated on its surface tension{clamped_at} ({liquid.source})", liquid.tier)
        for (i, j), cross in self.crosses(T).items():
            subject = f"beta of {self._compounds[i].name} + {self._compounds[j].name}"
            if given := self._given.get((i, j)):
                yield source(subject, cited(given.source), "fitted")
            elif cross.tabulated and cross.basis == "fitted":
                yield source(subject, f"fitted to measured tensions ({brief(cross.tabulated.source)})", "fitted")
            elif fit := cross.tabulated:
                origin = f"assumed to be that of {fit.gas} + water under {fit.family} with kij = {fit.kij:g}"
                if fit.between:
                    origin += ", interpolated between the fits for kij = {:g} and {:g}".format(*fit.between)
                yield source(subject, origin, "estimated")
            else:
                yield source(subject, *_BETA_SOURCES[cross.basis])

    def _highest_calibration_T(self, i: int) -> float:
        return _MAX_REDUCED_T_PURE * self._eos.Tcs[i]

    def _read_given(self, name: str, indices: tuple[int, ...]) -> None:
        """Keep the user's "c" or "beta" of these components; or warn, if it belongs to another equation of state."""
        compounds = [self._compounds[i] for i in indices]
        given = self._database.given_influence(name, *compounds)
        if given is None:
            return
        if given.eos in ("", self._eos.family):
            self._given[indices] = given
            return
        names = " + ".join(compound.name for compound in compounds)
        in_use = self._eos.family or "this equation of state"
        self.warnings.append(warning(f"Your {name} of {names} belongs to {given.eos}, and is not used with {in_use}."))

    def _given_or_published(self, i: int) -> _FixedInfluence | None:
        """Return the user's c; or else the published one, unless the user gave a surface tension to calibrate on."""
        if given := self._given.get((i,)):
            return _FixedInfluence(given, cited(given.source), "fitted")
        row = self._eos.published_influence(i)
        liquid = self.liquid(i)
        if row and not (liquid and liquid.is_given):
            return _FixedInfluence(Influence((), "c", float(row["c"]) * 1e-19), row["source"], "published")
        return None

    def _unit_tension_at(self, i: int, T: float) -> float:
        """Return the surface tension that component i would have with c = 1, or zero if it has no two phases."""
        fluid = self._pure_eos[i].at(T)
        phases = coexistence.bubble_point(fluid, np.ones(1))
        return 0.0 if phases is None else solve(fluid, T, np.ones((1, 1)), phases).sigma

    def _crosses_at(self, T: float) -> dict[tuple[int, int], Cross]:
        return {(i, j): self._cross(i, j, T) for i, j in combinations(range(len(self._compounds)), 2)}

    def _cross(self, i: int, j: int, T: float) -> Cross:
        if given := self._given.get((i, j)):
            return Cross(given.value, "given")
        pair = self.pair(i, j)
        if not self._calibrate:
            return _GEOMETRIC_MEAN
        if pair.has_gas:
            if pair.solubility and pair.solubility.miscible_by:
                return _GEOMETRIC_MEAN
            solvent = max(pair.compounds, key=lambda compound: compound.Tc or np.inf)
            against_water = self._cross_with_water(i, j, T) if solvent.is_water else None
            return against_water or _cross_with_gas(solvent)

        Tc = min(self._eos.Tcs[i], self._eos.Tcs[j])
        calibration_T = min(T, _MAX_REDUCED_T_PAIR * Tc)
        known_tension = pair.tension(calibration_T)
        if not known_tension > 0:
            return _GEOMETRIC_MEAN._replace(mixes=pair.solubility is not None and not pair.doubtful)
        liquid_weight = float(np.interp(T / Tc, (_MAX_REDUCED_T_PAIR, VAPOUR_LIKE), (1.0, 0.0)))
        return self._calibrated_cross(i, j, calibration_T, known_tension)._replace(liquid_weight=liquid_weight)

    def _cross_with_water(self, i: int, j: int, T: float) -> Cross | None:
        """Return the tabulated beta of a gas against water, or None while that table is empty for a rebuild.

        It counts as fitted only for its own gas, cubic and kij, and with calibrated pure parameters.
        """
        own = self._database.of_pair("gas_betas", self._compounds[i].CAS, self._compounds[j].CAS)
        rows = own or self._database.of_pair("gas_betas", _METHANE, WATER)
        if not rows:
            return None
        eos = self._eos
        kij = eos.kij(i, j) if isinstance(eos, CubicModel) else 0.0
        fit = _gas_beta_for(kij, [_gas_beta(row) for row in rows])
        is_same_cubic = eos.family == fit.family and abs(kij - fit.kij) < _SAME_KIJ and not fit.between
        is_as_fitted = own and is_same_cubic and self.is_calibrated(i) and self.is_calibrated(j)
        return Cross(fit.at(T), "fitted" if is_as_fitted else "assumed", tabulated=fit)

    def _calibrated_cross(self, i: int, j: int, T: float, known_tension: float) -> Cross:
        """Return the beta with which the pair's two liquids come closest to this tension in N/m.

        With the geometric mean the two can replace each other at no cost: water + hexane gets 1 mN/m in place of 50.
        """
        from scipy.optimize import brentq  # slow to import

        fluid = self._eos.subset([i, j]).at(T)
        P = liquid_pressure(self.pair(i, j).compounds, np.array([T]))[0]
        isobar = Isobar(fluid, P / (R * T))
        gap = miscibility_gap(isobar, 1)
        phases = coexistence.exact(isobar, gap.phases[0]) if gap.splits[0] and gap.sound[0] else None
        if phases is None:
            return _GEOMETRIC_MEAN
        sqrt_cs = np.sqrt([self.pure(i, T), self.pure(j, T)])

        @lru_cache
        def tension_ratio(beta: float) -> float:
            """Return the model's tension over the known one."""
            influence = np.outer(sqrt_cs, sqrt_cs) * (1 - beta + beta * np.eye(2))
            return solve(fluid, T, influence, phases).sigma / known_tension

        if tension_ratio(_MIN_BETA) >= 1:
            beta = _MIN_BETA
        elif tension_ratio(_MAX_BETA) > 1:
            beta = brentq(lambda beta: tension_ratio(beta) ** 2 - 1, _MIN_BETA, _MAX_BETA, xtol=_BETA_TOLERANCE)
        else:
            beta = _MAX_BETA
        lower_tension = known_tension * min(tension_ratio(beta), 1.0)
        taper = max(1 - lower_tension / _TAPER_BELOW_TENSION, 0.0)
        return Cross(beta, "calibrated", tension_factor=1 / tension_ratio(beta), taper=taper)


def _gas_beta(row: Row) -> GasBeta:
    """Return the fit in a row of ``gas_betas``, in SI units."""
    return GasBeta(
        gas=row["name1"],
        beta_0=float(row["beta_0"]),
        beta_1=float(row["beta_1"]),
        family=row["eos"],
        kij=float(row["kij"]),
        T_range=(float(row["Tmin"]), float(row["Tmax"])),
        error=float(row["error"]) * 1e-3,
        source=row["source"],
    )


def _gas_beta_for(kij: float, fits: Sequence[GasBeta]) -> GasBeta:
    """Return one gas's beta for this kij: linear in kij between two fits, and clamped beyond the outermost."""
    nearest = min(fits, key=lambda fit: abs(fit.kij - kij))
    below = [fit for fit in fits if fit.kij < kij]
    above = [fit for fit in fits if fit.kij > kij]
    if abs(nearest.kij - kij) < _SAME_KIJ or not below or not above:
        return nearest
    low = max(below, key=lambda fit: fit.kij)
    high = min(above, key=lambda fit: fit.kij)
    fraction = (kij - low.kij) / (high.kij - low.kij)
    return nearest._replace(
        beta_0=low.beta_0 + fraction * (high.beta_0 - low.beta_0),
        beta_1=low.beta_1 + fraction * (high.beta_1 - low.beta_1),
        kij=kij,
        T_range=(max(low.T_range[0], high.T_range[0]), min(low.T_range[1], high.T_range[1])),
        error=max(low.error, high.error),
        between=(low.kij, high.kij),
    )


def _cross_with_gas(solvent: Substance) -> Cross:
    """Return the assumed beta of a gas in this solvent.

    The more cohesive a polar liquid is, the more the geometric mean would let a gas replace it at no cost.
    """
    if solvent.is_gas or not solvent.is_polar:
        return _GEOMETRIC_MEAN
    fraction = float(np.interp(solvent.Pc or 0.0, _GAS_BETA_PRESSURES, (0.0, 1.0)))
    return Cross(_GAS_BETA * fraction, "assumed") if fraction else _GEOMETRIC_MEAN


def _made_semidefinite(factors: Floats, amounts: Floats) -> Floats:
    """Return the matrix of 1 - beta, adjusted if need be so that it has no negative eigenvalue.

    Betas that were set pair by pair need not be consistent. Weighting by `amounts` changes the scarcer components most.
    """
    if len(factors) < 3 or np.linalg.eigvalsh(factors)[0] > -_EIGENVALUE_TOLERANCE:
        return factors
    weights = np.sqrt(np.maximum(amounts, _MIN_WEIGHTING_FRACTION))
    eigenvalues, eigenvectors = np.linalg.eigh(factors * weights * weights[:, None])
    root = eigenvectors * np.sqrt(np.maximum(eigenvalues, 0.0))
    root /= np.linalg.norm(root, axis=1, keepdims=True)  # restores the ones on the diagonal
    return np.asarray(root @ root.T)
