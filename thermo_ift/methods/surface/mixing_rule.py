"""The surface tension of liquid states by a chosen method, with its error, warnings, sources and adsorption."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from thermo_ift._errors import ConvergenceError, InterfaceError, ThreeLiquidsError
from thermo_ift._notes import brief
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.equilibrium.split import Liquids, Split
from thermo_ift.estimates.pure.tension import pure_tensions
from thermo_ift.estimates.surface.butler_layer import kind_of
from thermo_ift.estimates.surface.pair import SurfacePair, mixedness
from thermo_ift.methods.interfacial.pair_notes import EXTRAPOLATION_REACH, volume_sources
from thermo_ift.methods.surface.dissolved_gas import Core
from thermo_ift.methods.surface.stability import LiquidStability
from thermo_ift.methods.surface.wang_anderko_young import SurfaceMixture
from thermo_ift.models import oliveira_2012 as oliveira
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.numerics.arrays import TINY, Floats, Value, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.liquid_range import BOILING_MARGIN, LiquidRange
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance

WANG_ANDERKO, BUTLER, REDLICH_KISTER = "WANG_ANDERKO", "BUTLER", "REDLICH_KISTER"
METHODS = (WANG_ANDERKO, BUTLER, REDLICH_KISTER)
_EQUATIONS = {
    WANG_ANDERKO: "Wang, Anderko & Young 2011, eqs 1-5",
    BUTLER: "Butler's, with areas tuned on measured binaries",
    REDLICH_KISTER: "Oliveira et al. 2012, eqs 1 and 2",
}
_PAIR_REACH = 50.0  # K; the pure tensions carry most of the effect of temperature
_WIDE = 0.45  # an unmeasured stretch of mole fraction that is worth a warning
_MATTERS = 0.05
_SLIGHT_LAYER = 0.15  # by volume and by moles
_POLYNOMIAL_ERROR = 0.05  # of the deviation; assumed
_STEP = 1e-4
_LEAST_REFERENCE = 1e-9  # a mole fraction, below which rounding swamps the slopes


class SurfaceTension:
    """For components that are all present.

    `flashed` states come from thermo, which has found them liquid: freezing is not questioned, and a slight
    supersaturation, where thermo's solubility differs from ours, is put right without a warning.
    """

    def __init__(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        model: LiquidModel | None,
        anchor: bool,
        flashed: bool,
    ) -> None:
        self.mixture = mixture = SurfaceMixture(compounds, parameters, model, as_printed=not anchor)
        self._compounds, self._tables, self._flashed = mixture.compounds, parameters, flashed
        self._stability = LiquidStability(self._compounds, parameters, model, mixture.tabulated)
        self._range = LiquidRange(self._compounds)
        self._cores = {
            WANG_ANDERKO: mixture.wang_anderko,
            BUTLER: mixture.butler,
            REDLICH_KISTER: mixture.redlich_kister,
        }

    def best_method(self) -> str:
        return BUTLER if len(self._compounds) == 2 and not self.mixture.tabulated else WANG_ANDERKO

    @cached_property
    def shortcut(self) -> Callable[[float, Sequence[float]], float | None]:
        """``WANG_ANDERKO`` for one state in plain floats; None where there is anything to check or say."""
        liquids, pairs, N = self.mixture.liquids, self.mixture.tabulated, len(self._compounds)
        if len(pairs) < N * (N - 1) // 2 or any(liquid.tier == "estimated" for liquid in liquids):
            return lambda T, xs: None
        ranges = [_widened(liquid.T_range, EXTRAPOLATION_REACH) for liquid in liquids]
        ranges += [_widened(pair.T_range, _PAIR_REACH) for pair in pairs.values()]
        coldest = max(low for low, _ in ranges)
        hottest = min(*(high for _, high in ranges), *(compound.Tc or math.inf for compound in self._compounds))
        curves, (tau, ks), gaps = (
            [liquid.curve for liquid in liquids],
            self.mixture.matrices(0.0),
            self._stability.ranges,
        )
        ks = [entry for entry in ks if entry[2]]
        thin = [(i, j, *pair.unmeasured) for (i, j), pair in pairs.items() if _is_thin(pair)]

        def shortcut(T: float, xs: Sequence[float]) -> float | None:
            if not coldest < T < hottest or (gaps and any(low < T < high for low, high in gaps)):
                return None
            if thin and any(low < xs[i] / (xs[i] + xs[j]) < high for i, j, low, high in thin):
                return None
            sigma: float = wang.tension(wang.surface_fractions(xs, tau), [curve(T) for curve in curves], ks)
            return sigma if sigma >= 0 else None

        return shortcut

    def evaluate(
        self, T: Floats, P: Floats | None, xs: Floats, lowering: Floats | None = None, *, method: str, in_full: bool
    ) -> Outcome:
        """In a brine, `lowering` is the factor on each activity, which keeps water from freezing."""
        core, layers = self._cores[method], self._stability.split(T, xs)
        two = np.flatnonzero(layers.liquids == Liquids.TWO)
        outcome = Outcome.empty(len(T), len(self._compounds), Status.FOUND)
        outcome.phases[:, 0] = xs
        outcome.sigma, surface = core(T, xs)
        shown = np.where(np.isnan(surface), xs, surface)
        tensions = pure_tensions(self.mixture.liquids, T)
        outcome.uncertainty = self._uncertainty(outcome, T, xs, shown, tensions, method)
        if (layers.liquids != Liquids.ONE).any():
            self._two_layers(outcome, core, T, layers, two, each=len(T) == 1 and lowering is None)
        for i, j in self._stability.suspects(T, xs, gases=not self._flashed):
            outcome.warn(
                f"By an estimated solubility, {self._name(i, j)} may split into two liquids at this composition. "
                "The value is for one liquid."
            )
        self._check_liquid(outcome, T, P, xs, xs if lowering is None else xs * lowering)
        outcome.reject(np.isnan(outcome.sigma), Status.UNSOLVED)
        if in_full:
            outcome.sources, outcome.tier = dict.fromkeys(self._sources(method)), self._tier(method)
            outcome.phases[:, 1] = self._vapour(T, xs)
            adsorption = self._adsorption(core, T, xs, tensions)
            surface[two] = adsorption[two] = np.nan
            deviation = oliveira.deviation(outcome.sigma, xs, tensions)
            outcome.extras = {"surface": surface, "adsorption": adsorption, "deviation": deviation}
        return outcome

    def _two_layers(self, outcome: Outcome, core: Core, T: Floats, layers: Split, two: Value, each: bool) -> None:
        """Two layers have two surfaces. Their mean by volume at least goes smoothly into either."""
        name = " + ".join(compound.name for compound in self._compounds)
        three = layers.liquids == Liquids.THREE
        if not self._flashed:
            outcome.reject(three, Status.THREE_LIQUIDS)
        elif three.any():
            outcome.warn(f"This composition of {name} splits into three liquids; the value is for none of them.")
            outcome.uncertainty[three] = outcome.sigma[three]
        outcome.reject(layers.liquids == Liquids.UNSOLVED, Status.UNSOLVED)
        if not len(two):
            return
        phases = layers.phases[two]
        volumes = normalized(
            layers.fractions[two] * (phases * molar_volumes(self._compounds, T[two])[:, None]).sum(axis=-1)
        )
        sigmas = np.column_stack([core(T[two], phases[:, i])[0] for i in (0, 1)])
        mean, trust = (volumes * sigmas).sum(axis=1), self._stability.trust(T[two])
        outcome.sigma[two] = np.where(trust < 1, mean + (1 - trust) * (outcome.sigma[two] - mean), mean)
        outcome.uncertainty[two] = np.hypot(
            outcome.uncertainty[two], np.ptp(sigmas, axis=1) * volumes.prod(axis=1) ** 0.5
        )
        if (
            not self._flashed
            or max(share.min(axis=1).max() for share in (volumes, layers.fractions[two])) > _SLIGHT_LAYER
        ):
            both = " and ".join(f"{sigma * 1e3:.1f}" for sigma in np.sort(sigmas[0]))
            own = f", whose surface tensions are {both} mN/m" if each and not self._flashed else ""
            outcome.warn(
                f"This composition of {name} splits into two liquids{own}. The value is their mean by volume; ask "
                "for each liquid by itself, and for interfacial_tension() between them."
            )

    def _check_liquid(self, outcome: Outcome, T: Floats, P: Floats | None, xs: Floats, activities: Floats) -> None:
        if self._flashed:
            return
        for where, finding in self._range.freezing(T, [list(activities.T)] * 2):
            if isinstance(finding, Status):
                outcome.reject(where, finding)
            elif where.any():
                outcome.warn(finding)
        if (self._range.reduced_T(T, list(xs.T), list(molar_volumes(self._compounds, T).T)) >= 1).any():
            outcome.warn("The mixture is above its estimated critical temperature, where it has no surface.")
        condensable = xs * (T[:, None] < [compound.Tc or np.inf for compound in self._compounds])
        if P is not None and (BOILING_MARGIN * self._range.bubble_pressure(T, condensable) > P).any():
            outcome.warn("At this pressure the liquid would boil; the value is for the superheated liquid.")

    def _uncertainty(
        self, outcome: Outcome, T: Floats, xs: Floats, surface: Floats, tensions: Floats, method: str
    ) -> Floats:
        """The standard error. Whatever makes it large for an unusual reason is warned of."""
        variance = np.zeros_like(T)
        for i, liquid in enumerate(self.mixture.liquids):
            name, weight = liquid.compound.name, np.maximum(xs[:, i], surface[:, i])
            variance += (surface[:, i] * liquid.deviation(tensions[:, i])) ** 2
            low, high = _widened(liquid.T_range, EXTRAPOLATION_REACH)
            matters = (weight > _MATTERS) & (tensions[:, i] > 0)
            if liquid.tier == "estimated" and matters.any():
                outcome.warn(f"The surface tension of pure {name} is a weak estimate ({liquid.source}).")
            elif (matters & ((low > T) | (high < T))).any():
                known = "{:.0f} to {:.0f} K".format(*liquid.T_range)
                outcome.warn(f"The surface tension of pure {name} is extrapolated: it is known from {known}.")
        if method == REDLICH_KISTER:
            for (i, j), row in self.mixture.redlich_kister_rows.items():
                if (np.abs(T - row.T) > EXTRAPOLATION_REACH).any():
                    outcome.warn(f"The coefficients of {self._name(i, j)} are extrapolated: they are for {row.T:g} K.")
            return np.sqrt(variance + (_POLYNOMIAL_ERROR * oliveira.deviation(outcome.sigma, xs, tensions)) ** 2)
        highest = tensions.max(axis=1)
        scale, halved = np.maximum(outcome.sigma, np.minimum(0.01, highest)), outcome.sigma < 0.5 * highest
        for (i, j), pair in self.mixture.pairs(tabulated=method == WANG_ANDERKO).items():
            mixed = mixedness(xs[:, i], xs[:, j], surface[:, i], surface[:, j])
            error = self._pair_error(outcome, (i, j), pair, T, xs, mixed**2 > _MATTERS, halved)
            variance += (error * mixed * scale) ** 2
        if len(self._compounds) > 2:  # how far the state is from every binary
            beyond = 1 - np.sort(xs + surface, axis=1)[:, -2:].sum(axis=1) / 2
            variance += (self._tables.constant("surface_ternary_error") * np.minimum(5 * beyond, 1) * scale) ** 2
        return np.sqrt(variance)

    def _pair_error(
        self,
        outcome: Outcome,
        places: tuple[int, int],
        pair: SurfacePair,
        T: Floats,
        xs: Floats,
        matters: Value,
        halved: Value,
    ) -> Value:
        (i, j), name = places, self._name(*places)
        kind = kind_of([self._compounds[i], self._compounds[j]])
        if pair.tier == "estimated":
            if pair.caveat and matters.any():
                outcome.warn(pair.caveat.format(name))
            if kind == "gas" and self._has_water(places) and (xs[:, [i, j]].min(axis=1) > 5e-4).any():
                outcome.warn(f"For {name} under pressure the value is too high: the gas adsorbs more than estimated.")
            # Towards a mixture's critical point the few measured systems are missed by half.
            thin = matters & (kind == "gas") & halved
            if thin.any():
                outcome.warn(f"So much gas is dissolved in {name} that the value is a weak estimate.")
            return pair.error * (1 + 2 * thin)
        low, high = _widened(pair.T_range, _PAIR_REACH)
        x1 = xs[:, i] / (xs[:, i] + xs[:, j] + TINY)
        beyond = (low > T) | (high < T)
        if (beyond & matters).any():
            outcome.warn(
                "The parameters of {} are extrapolated: they hold from {:.0f} to {:.0f} K.".format(name, *pair.T_range)
            )
        first, last = pair.unmeasured  # dilute data reach only a little beyond their end
        unmeasured = (
            (first + (min(0.1, first / 5) or 0.1) < x1) & (x1 < last - min(0.1, (1 - last) / 5)) & _is_thin(pair)
        )
        if (unmeasured & matters).any():
            stretch = "{:.3g} to {:.3g}".format(*pair.unmeasured)
            doubt = ", and may not be one liquid there" if kind == "ionic" else ""
            outcome.warn(f"{name} was not measured at mole fractions of {stretch} of the first{doubt}.")
        return np.where(beyond | unmeasured, max(pair.error, self._tables.constant(f"butler_error_{kind}")), pair.error)

    def _has_water(self, places: tuple[int, int]) -> bool:
        return any(self._compounds[i].smiles == "O" for i in places)

    def _name(self, i: int, j: int) -> str:
        return f"{self._compounds[i].name} + {self._compounds[j].name}"

    @np.errstate(invalid="ignore")
    def _vapour(self, T: Floats, xs: Floats) -> Floats:
        activities = xs * np.exp(self.mixture.model.at(T).ln_gammas(xs[:, None])[:, 0])
        return normalized(self._range.partial_pressures(T, activities))

    def _adsorption(self, core: Core, T: Floats, xs: Floats, tensions: Floats) -> Floats:
        """Relative to the component of highest tension, whose own is zero. NaN where there is next to none of that."""
        N, adsorption, references = xs.shape[1], np.zeros_like(xs), tensions.argmax(axis=1)
        defined = xs[np.arange(len(xs)), references] > _LEAST_REFERENCE
        adsorption[~defined] = np.nan
        for reference in np.unique(references[defined]) if N > 1 else ():
            rows, others = np.flatnonzero(defined & (references == reference)), np.delete(np.arange(N), reference)
            x, at = xs[rows], T[rows]
            ends = [
                [core(at, normalized(x * np.exp(sign * step)))[0] for sign in (1, -1)]
                for step in _STEP * np.eye(N)[others]
            ]
            tension_slopes = np.column_stack([(up - down) / (2 * _STEP) for up, down in ends])
            slopes = np.eye(N) + x[:, :, None] * (self.mixture.model.at(at).with_slopes(x[:, None])[1][:, 0] - 1)
            adsorption[np.ix_(rows, others)] = oliveira.relative_adsorption(
                at, tension_slopes, slopes[:, others][:, :, others]
            )
        return adsorption

    def _tier(self, method: str) -> str:
        tiers = {"estimated"} & {liquid.tier for liquid in self.mixture.liquids}
        if method == REDLICH_KISTER:
            return next(iter(tiers), "fitted")
        tiers |= {pair.tier for pair in self.mixture.pairs(tabulated=method == WANG_ANDERKO).values()}
        return Outcome.weakest(tiers or {self.mixture.liquids[0].tier})

    def _sources(self, method: str) -> Iterator[str]:
        yield f"Equations: {_EQUATIONS[method]}"
        if method == REDLICH_KISTER:
            for places, row in self.mixture.redlich_kister_rows.items():
                yield f"Coefficients of {self._name(*places)}: {row.source}"
        else:
            pairs = self.mixture.pairs(tabulated=method == WANG_ANDERKO)
            for places, pair in pairs.items():
                yield f"Surface parameters of {self._name(*places)} [{pair.tier}]: {brief(pair.source)}"
            if any(pair.tier == "estimated" for pair in pairs.values()):
                yield from volume_sources(self._compounds)
        for liquid in self.mixture.liquids:
            yield f"Surface tension of {liquid.compound.name} [{liquid.tier}]: {liquid.source}"

    def error(self, outcome: Outcome, T: Floats) -> InterfaceError:
        """Why the one state of `outcome` has no tension."""
        if outcome.status[0] == Status.FROZEN:
            return self._range.error(Status.FROZEN, T.item(), outcome.phases[0, :1])
        if outcome.status[0] == Status.THREE_LIQUIDS:
            return ThreeLiquidsError(
                f"This composition forms three liquids at {T[0]:g} K, and so has no single surface. Ask for each "
                "liquid by itself."
            )
        return ConvergenceError(
            f"The surface of this liquid could not be solved at {T[0]:g} K. Check its activity model."
        )


def _widened(limits: tuple[float, float], reach: float) -> tuple[float, float]:
    return limits[0] - reach, limits[1] + reach


def _is_thin(pair: SurfacePair) -> bool:
    return pair.unmeasured[1] - pair.unmeasured[0] > _WIDE
