"""What is fitted to measured tensions, model by model. Each is computed by the public systems, as it will be used."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, MissingDataError
from thermo_ift._results import Interface
from thermo_ift.api.inputs import compounds_of
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.api.salt_amounts import amounts_of, molalities_of
from thermo_ift.estimates.gradient.eos import check_eos, equation_of_state
from thermo_ift.estimates.interfacial import pair_k as interaction
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.estimates.pure.tension import pure_tensions
from thermo_ift.estimates.surface.pair import fit_binary
from thermo_ift.fitting.dataset import Dataset
from thermo_ift.fitting.redlich_kister import fit_redlich_kister
from thermo_ift.fitting.regression import Problem, Unknown
from thermo_ift.methods.surface.wang_anderko_young import SurfaceMixture
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS, R
from thermo_ift.parameters.entries import FITTED, Measured
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.substances import ions
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_ASSUMED_ERROR = 0.01  # of the mean tension
_ONE_T = 2.0  # K
_SHORTEST_TREND = 4.0  # K; over less, a drift of the readings would pass for a slope
Reported = Mapping[str, tuple[float, str]]


@dataclass(frozen=True, eq=False)
class Tensions:
    """The points of one kind of interface, the parameters that they add to, and the method that they are for."""

    data: Dataset
    base: Parameters
    kind: str
    method: str | None
    eos: Any
    notes: Sequence[str] = ()

    @cached_property
    def compounds(self) -> Sequence[Substance]:
        return compounds_of(self.data.IDs, database_of(self.base), 1)

    @property
    def sigma(self) -> Floats:
        assert self.data.sigma is not None
        return self.data.sigma

    @property
    def zs(self) -> Floats:
        if self.data.zs is None and len(self.compounds) > 1:
            raise InputError(f"{self.data.source} needs a column of fractions for each component.")
        return np.ones((len(self.sigma), 1)) if self.data.zs is None else self.data.zs

    @property
    def cited(self) -> dict[str, Any]:
        return {"T_range": (self.data.T.min(), self.data.T.max()), "source": f"{FITTED} {self.data.source}"}

    def trend(self, name: str, start: float, size: float) -> Unknown:
        """An unknown that says how something changes with temperature."""
        return Unknown(name, start, size, within_reach=bool(np.ptp(self.data.T) >= _SHORTEST_TREND))

    def calculated(self, parameters: Parameters) -> Floats:
        return np.asarray(self.interface(parameters).sigma)

    def interface(self, parameters: Parameters) -> Interface:
        data, system = self.data, LiquidVapor if self.kind == "surface" else LiquidLiquid
        zs = None if self.kind == "interfacial" and len(data.IDs) == 2 else data.zs
        found = system(data.IDs, parameters=parameters, eos=self.eos)
        return found.interface(data.T, data.P, zs, salts=data.salts or None, method=self.method)

    def with_ends(self, rows: Bools, IDs: Sequence[str]) -> "Tensions":
        """Points of fewer components are kept as they were measured, so that the fit starts from the same level."""
        base = self.base
        for T in np.unique(self.data.T[rows]):
            base = base.with_tension(
                list(IDs), self.sigma[rows & (T == self.data.T)].mean(), T, source=self.data.source
            )
        note = [f"The tension of {' + '.join(IDs)} alone is kept as measured."] * bool(rows.any())
        if (
            rows.any()
            and len(IDs) == 2
            and (pair := pair_in(database_of(base), *compounds_of(IDs, database_of(base), 2))).given_k
        ):
            note = [f"The tension of {pair.name} alone is not used: your k of that pair comes first."]
        if rows.all():
            raise InputError(
                f"{self.data.source} has no point of the mixture. Leave out the columns that are all zero."
            )
        return replace(self, data=self.data.where(~rows), base=base, notes=[*self.notes, *note])

    def problem(
        self,
        title: str,
        unknowns: Sequence[Unknown],
        parameters: Callable[[Floats], Parameters],
        reported: Callable[[Floats], Reported],
        along: tuple[str, Floats] | None = None,
    ) -> Problem:
        data, start = self.data, parameters(np.array([unknown.start for unknown in unknowns]))
        for i in np.flatnonzero(np.isnan(self.calculated(start)))[:1]:
            self._explain(start, i)
        errors = (
            np.full(len(data.T), _ASSUMED_ERROR * self.sigma.mean()) if data.uncertainty is None else data.uncertainty
        )
        return Problem(
            f"{title} of {' + '.join([*(compound.name for compound in self.compounds), *data.salts])}",
            unknowns,
            parameters,
            lambda x: self.calculated(parameters(x)),
            reported,
            self.sigma,
            errors,
            data.uncertainty is not None,
            data.places,
            along or ("T, K", data.T),
            notes=self.notes,
        )

    def _explain(self, parameters: Parameters, i: int) -> None:
        data, system = self.data, LiquidVapor if self.kind == "surface" else LiquidLiquid
        zs = None if data.zs is None or (self.kind == "interfacial" and len(data.IDs) == 2) else data.zs[i]
        salts = {name: (values[i], unit) for name, (values, unit) in data.salts.items()} or None
        try:
            found = system(data.IDs, parameters=parameters, eos=self.eos)
            found.sigma(data.T[i], None if data.P is None else data.P[i], zs, salts=salts, method=self.method)
        except InterfaceError as error:
            raise type(error)(f"{data.places[i]}: {error}") from None

    def fraction(self, i: int) -> tuple[str, Floats]:
        return f"mole fraction of {self.compounds[i].name}", self.zs[:, i]

    def without_pure_ends(self) -> "Tensions":
        """Of a surface."""
        fit = self
        for i, ID in enumerate(self.data.IDs):
            fit = fit.with_ends(fit.zs[:, i] == 1, [ID])
        return fit

    def without_binary_ends(self) -> "Tensions":
        """Of water and several others."""
        fit, others = self, [i for i, compound in enumerate(self.compounds) if compound.CAS != WATER]
        if len(others) == len(self.compounds):
            raise InputError(f"Between two liquids, a fit of {len(others)} components needs water among them.")
        for i in others:
            fit = fit.with_ends(fit.zs[:, others].sum(axis=1) == fit.zs[:, i], ["water", self.data.IDs[i]])
        return fit


def line(fit: Tensions) -> Problem:
    """Of a pure liquid, or of two of unknown solubility: a straight line in temperature, kept by its ends.

    Tensions that were given before are moved onto it, since they would bend it.
    """
    T, IDs, middle = fit.data.T, list(fit.data.IDs), float(fit.data.T.mean())
    earlier = database_of(fit.base).given_tensions(*fit.compounds)
    replaced = ", ".join(f"{value.sigma * 1e3:.4g} mN/m at {value.T:g} K" for value in earlier)
    fit = replace(fit, notes=[f"This replaces your {replaced}."] * bool(earlier))

    def parameters(x: Floats) -> Parameters:
        found = fit.base
        for end in {T.min(), T.max(), *(value.T for value in earlier)}:
            found = found.with_tension(IDs, x[0] + x[1] * (end - middle), end, source=fit.cited["source"])
        return found

    unknowns = [Unknown("sigma", fit.sigma.mean(), fit.sigma.mean()), fit.trend("slope", 0.0, 1e-4)]
    return fit.problem(
        "tension", unknowns, parameters, lambda x: {f"sigma at {middle:.2f} K": (x[0], "N/m"), "slope": (x[1], "N/m/K")}
    )


def binary_k(fit: Tensions) -> Problem:
    pair, middle = pair_in(database_of(fit.base), *fit.compounds), float(fit.data.T.mean())
    if pair.solubility is None or pair.bare.tier == "none":
        return line(replace(fit, method=None)) if pair.solubility is None else _no_gap(fit)
    measured = [Measured(T, sigma, "") for T, sigma in zip(fit.data.T, fit.sigma, strict=True)]
    start = interaction.calibrated(pair.bare, pair.compounds, pair.solubility.nrtl, measured) or pair.bare
    IDs = [fit.data.IDs[fit.compounds.index(compound)] for compound in pair.compounds]
    shape = np.divide(start.k0, max(start.k0))

    def k0(x: Floats) -> Floats:
        return np.asarray(shape * np.exp(x[0]) / wang.interaction(1.0, x[1], middle))

    def parameters(x: Floats) -> Parameters:
        return fit.base.with_interaction(IDs, k12=k0(x)[0], k21=k0(x)[1], slope=x[1], **fit.cited)

    unknowns = [Unknown("k", np.log(max(start.at(middle))), 1.0), fit.trend("slope", start.slope, 0.01)]
    return fit.problem(
        "interfacial k", unknowns, parameters, lambda x: {"k": (k0(x).max(), ""), "slope": (x[1], "1/K")}
    )


def _no_gap(fit: Tensions) -> Problem:
    raise MissingDataError(
        f"By the best data {' + '.join(fit.data.IDs)} mix, and have no interfacial tension. Fit their solubility "
        "first; or, if these are tensions against air, say so with kind='surface'."
    )


def solute_k(fit: Tensions) -> Problem:
    """The k that enlarges an oil's volume beside a solute, as in Wang & Anderko's Table 3."""
    fit, T = fit.without_binary_ends(), float(fit.data.T.mean())
    (water,) = (compound for compound in fit.compounds if compound.CAS == WATER)
    others = [i for i, compound in enumerate(fit.compounds) if compound is not water]
    solute, oil = sorted(others, key=lambda i: pair_in(database_of(fit.base), fit.compounds[i], water).tension(T))
    IDs = [fit.data.IDs[oil], fit.data.IDs[solute]]

    def parameters(x: Floats) -> Parameters:
        return fit.base.with_interaction(IDs, k12=np.exp(x[0]), k21=0.0, **fit.cited)

    return fit.problem(
        "interfacial k", [Unknown("k", 0.0, 2.0)], parameters, lambda x: {"k": (np.exp(x[0]), "")}, fit.fraction(solute)
    )


def surface_pair(fit: Tensions) -> Problem:
    fit = fit.without_pure_ends()
    mixture, T = SurfaceMixture(fit.compounds, database_of(fit.base), None, as_printed=False), fit.data.T
    ((places, known),) = mixture.pairs().items()
    tau_12, tau_21, k = known.at(float(T.mean()))
    prior = np.array([*np.log([tau_12, tau_21])[list(places)], k])
    start = fit_binary(fit.zs[:, 0], pure_tensions(mixture.liquids, T), fit.sigma, 100.0, prior) * [1, 1, 0]

    def parameters(x: Floats) -> Parameters:
        return fit.base.with_surface_pair(
            list(fit.data.IDs), tau12=np.exp(x[0]), tau21=np.exp(x[1]), k=x[2], **fit.cited
        )

    def reported(x: Floats) -> Reported:
        return {"tau12": (np.exp(x[0]), ""), "tau21": (np.exp(x[1]), ""), "k": (x[2], "")}

    # The tau that enriches the surface matters most. Left free, k trades against both.
    order = [0, 1, 2] if start[0] > start[1] else [1, 0, 2]
    unknowns = [Unknown(("tau12", "tau21", "k")[i], start[i], (1.0, 1.0, 0.2)[i], optional=i == 2) for i in order]
    return fit.problem(
        "surface pair", unknowns, lambda x: parameters(x[order]), lambda x: reported(x[order]), fit.fraction(0)
    )


def redlich_kister(fit: Tensions) -> Problem:
    fit, T = fit.without_pure_ends(), float(fit.data.T.mean())
    if np.ptp(fit.data.T) > _ONE_T:
        raise InputError(f"Redlich-Kister coefficients hold at one temperature, and {fit.data.source} has several.")
    pure = pure_tensions(
        SurfaceMixture(fit.compounds, database_of(fit.base), None, as_printed=False).liquids, np.array([T])
    )[0]
    start = fit_redlich_kister([1, 0, *fit.zs[:, 0]], [*pure, *fit.sigma]).coefficients
    unknowns = [Unknown(f"A{degree}", value, 0.1) for degree, value in enumerate(start)]
    return fit.problem(
        "Redlich-Kister coefficients",
        unknowns,
        lambda x: fit.base.with_redlich_kister(list(fit.data.IDs), x.tolist(), T, source=fit.cited["source"]),
        lambda x: {unknown.name: (value, "N/m") for unknown, value in zip(unknowns, x, strict=True)},
        fit.fraction(0),
    )


def salt_term(fit: Tensions) -> Problem:
    (name, given), *more = fit.data.salts.items()
    (amount,) = amounts_of({name: given}, ()).values()
    oils = [ID for ID, compound in zip(fit.data.IDs, fit.compounds, strict=True) if compound.CAS != WATER]
    surface = fit.kind == "surface"
    if more or len(amount.salt.ions) != 2 or len(fit.compounds) != 2 - surface or (not surface and len(oils) != 1):
        raise InputError(
            "A salt's term is fitted to one salt alone: in one solvent against air, or in water against one oil."
        )
    pair = sorted(amount.salt.ions, key=ions.charge, reverse=True)
    m = molalities_of(database_of(fit.base), [amount])[pair[0]] / amount.salt.ions[pair[0]]
    fit, m, middle = fit.with_ends(m == 0, fit.data.IDs), m[m > 0], float(fit.data.T[m > 0].mean())
    where: dict[str, Any] = {"solvents": list(fit.data.IDs)} if surface else {"against": oils[0]}

    def terms(x: Floats) -> tuple[float, float, float]:
        """From about the rise at the highest molality, its trend and ln K, which hardly depend on each other."""
        unit = -1 / (R * middle * np.log1p(np.exp(x[2]) * WATER_MASS * m.max()))
        return unit * (x[0] + x[1]), -unit * x[1] * middle, float(np.exp(x[2]))

    def parameters(x: Floats) -> Parameters:
        first, second, K = terms(x)
        return fit.base.with_salt_term(pair, Gamma=[first, second], K=K, m_max=m.max(), **where, **fit.cited)

    def reported(x: Floats) -> Reported:
        first, second, K = terms(x)
        return {
            f"Gamma at {middle:.2f} K": (first + second / middle, "mol/m^2"),
            "Gamma over T": (second, "mol K/m^2"),
            "K": (K, ""),
        }

    unknowns = [
        Unknown("Gamma", 1.5e-3 * m.max(), 2e-3 * m.max()),
        fit.trend("Gamma over T", 0.0, 3e-3 * m.max()),
        Unknown("K", 3.0 * surface, 1.0),
    ]
    return fit.problem("Langmuir term", unknowns, parameters, reported, (f"{name}, mol/kg", m))


def monolayer(fit: Tensions) -> Problem:
    """An oil whose own tension is not known is fitted too."""
    if all(compound.CAS != WATER for compound in fit.compounds):
        wet = replace(fit.data, IDs=[*fit.data.IDs, "water"], zs=np.column_stack([fit.zs, np.ones(len(fit.sigma))]) / 2)
        fit = replace(fit, data=wet)
    fit, T = fit.without_binary_ends(), float(fit.data.T.mean())
    (water,) = (compound for compound in fit.compounds if compound.CAS == WATER)
    pairs = {
        ID: pair_in(database_of(fit.base), c, water)
        for ID, c in zip(fit.data.IDs, fit.compounds, strict=True)
        if c is not water
    }
    unknown = [ID for ID, pair in pairs.items() if not (pair.given or pair.solubility)]

    def parameters(x: Floats) -> Parameters:
        found = fit.base.with_monolayer(coverage=np.exp(x[0]), source=fit.cited["source"])
        for ID, ln_sigma in zip(unknown, x[1:], strict=True):
            found = found.with_tension(["water", ID], np.exp(ln_sigma), T, source=fit.cited["source"])
        return found

    unknowns = [
        Unknown("coverage", np.log(2e-6), 1.0),
        *(Unknown(f"sigma of {ID}", np.log(fit.sigma.min()), 1.0) for ID in unknown),
    ]
    units = ["mol/m^2", *["N/m"] * len(unknown)]
    return fit.problem(
        "monolayer",
        unknowns,
        parameters,
        lambda x: {one.name: (np.exp(value), unit) for one, value, unit in zip(unknowns, x, units, strict=True)},
        fit.fraction(fit.data.IDs.index(next(iter(pairs)))),
    )


def influence(fit: Tensions) -> Problem:
    """A pure fluid's c, or kappa of two liquids, as a line in temperature; or beta under an equation of state."""
    IDs, T, source, eos = list(fit.data.IDs), fit.data.T, fit.cited["source"], None
    if fit.eos is not None or fit.kind == "surface":
        check_eos(fit.eos or "PR", fit.compounds)
        eos = equation_of_state(fit.eos, fit.compounds, range(len(IDs)), database_of(fit.base)).family or None
        fit = replace(fit, notes=[f"These values hold with {eos or 'this equation of state'} only."])
    if len(IDs) == 2 and (fit.kind == "surface" or fit.eos is not None):
        fit = fit.without_pure_ends() if fit.kind == "surface" and fit.data.zs is not None else fit
        return fit.problem(
            "influence parameter",
            [Unknown("beta", 0.3 if fit.kind == "interfacial" else 0.05, 0.3)],
            lambda x: fit.base.with_influence(IDs, beta=min(abs(x[0]), 1.0), eos=eos, source=source),
            lambda x: {"beta": (min(abs(x[0]), 1.0), "")},
            None if fit.data.zs is None or fit.kind == "interfacial" else fit.fraction(0),
        )
    name, unit, typical = ("c", "J m^5/mol^2", 1e-19) if len(IDs) == 1 else ("kappa", "J mol/m^4", 1e-7)

    def with_line(level: float, slope: float) -> Parameters:
        given: dict[str, Any] = {name: [level, slope]}
        return fit.base.with_influence(IDs, **given, eos=eos, source=source)

    middle = float(T.mean())
    ratios = fit.sigma / fit.calculated(with_line(typical, 0.0))  # the tension goes with the root of either
    start = typical * float(np.median(np.nan_to_num(ratios, nan=1.0))) ** 2
    return fit.problem(
        "influence parameter",
        [Unknown(name, start, start), fit.trend("slope", 0.0, 3 * start / T_ROOM)],
        lambda x: with_line(x[0] - x[1] * middle, x[1]),
        lambda x: {f"{name} at {middle:.2f} K": (x[0], unit), "slope": (x[1], f"{unit}/K")},
    )
