"""What all regressions on measured tensions share, and the simplest of them: a straight line in temperature.

Trial tensions are calculated by the public `LiquidLiquid` and `LiquidVapor`, so that the fitted parameters give the
same values when they are used.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thermo_ift._errors import InputError, InterfaceError
from thermo_ift._results import Interface
from thermo_ift.api.inputs import compounds_of
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.fitting.dataset import Dataset
from thermo_ift.fitting.regression import Problem, ReportedValues, Unknown, starting_values
from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import FITTED
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.substances.substance import Substance

_ASSUMED_RELATIVE_UNCERTAINTY = 0.01  # Of the mean tension, for data that state no uncertainty.
_MIN_T_SPAN_FOR_SLOPE = 4.0  # K. Over less, a drift of the readings would pass for a slope.
_TENSION_SLOPE_SCALE = 1e-4  # N/(m K), a typical size of d sigma / dT.


@dataclass(frozen=True, eq=False)
class MeasuredTensions:
    """Measured tensions, with all that is needed to calculate the same points.

    Attributes
    ----------
    data : Dataset
        The points.
    base : Parameters
        The parameters to which the fitted ones are added.
    kind : str
        "interfacial" or "surface".
    method, eos
        As in `fit`. Without a method, the system chooses its default.
    notes : list[str]
        Remarks for the report.
    """

    data: Dataset
    base: Parameters
    kind: str
    method: str | None
    eos: object
    notes: Sequence[str] = ()

    @property
    def database(self) -> Database:
        """The shipped tables with the base parameters laid over them."""
        return database_of(self.base)

    @cached_property
    def compounds(self) -> Sequence[Substance]:
        """The substance for each of the data's IDs."""
        return compounds_of(self.data.IDs, self.database, 1)

    @property
    def is_surface(self) -> bool:
        """Whether the tensions are against air, and not between two liquids."""
        return self.kind == "surface"

    @property
    def sigma(self) -> Floats:
        """The measured tensions, in N/m."""
        assert self.data.sigma is not None
        return self.data.sigma

    @property
    def zs(self) -> Floats:
        """The mole fractions, with a row for each point. Only a pure liquid may come without them."""
        if self.data.zs is not None:
            return self.data.zs
        if len(self.compounds) > 1:
            raise InputError(f"{self.data.source} needs a column of fractions for each component.")
        return np.ones((len(self.sigma), 1))

    @property
    def T_mean(self) -> float:
        """The mean temperature of the points, in K."""
        return float(self.data.T.mean())

    @property
    def T_range(self) -> tuple[float, float]:
        """The lowest and the highest temperature of the points, in K."""
        return self.data.T.min(), self.data.T.max()

    @property
    def citation(self) -> str:
        """The source that results cite for the fitted parameters."""
        return f"{FITTED} {self.data.source}"

    def temperature_slope(self, name: str, start: float, scale: float) -> Unknown:
        """Return an unknown for a change with temperature, which is fixed if the points span too small a range."""
        return Unknown(name, start, scale, fixed=bool(np.ptp(self.data.T) < _MIN_T_SPAN_FOR_SLOPE))

    def mole_fraction_axis(self, component: int) -> tuple[str, Floats]:
        """Return the label and the values for a plot against one component's mole fraction."""
        return f"mole fraction of {self.compounds[component].name}", self.zs[:, component]

    def interface(self, parameters: Parameters) -> Interface:
        """Return the full result at every point under these parameters."""
        data = self.data
        system = self._build_system(parameters)
        salts = data.salts or None
        return system.interface(data.T, data.P, self._feeds, salts=salts, method=self.method, gas=data.gas or None)

    def calculated(self, parameters: Parameters) -> Floats:
        """Return the tension in N/m at every point under these parameters; NaN where there is none."""
        return np.asarray(self.interface(parameters).sigma)

    def with_reference_points(self, rows: Bools, IDs: Sequence[str]) -> "MeasuredTensions":
        """Return a copy in which these rows are given tensions of the subsystem `IDs`, and no longer fitted.

        They are the points of a pure liquid, of one oil alone, or without the salt. Keeping them as measured lets
        the fit start from the laboratory's own level.
        """
        base = self.base
        for T in np.unique(self.data.T[rows]):
            replicates = self.sigma[rows & (T == self.data.T)]
            base = base.with_tension(list(IDs), replicates.mean(), T, source=self.data.source)
        notes = list(self.notes)
        if rows.any():
            notes.append(_reference_note(database_of(base), IDs))
        if rows.all():
            raise InputError(
                f"{self.data.source} has no point of the mixture. Leave out the columns that are all zero."
            )
        return replace(self, data=self.data.subset(~rows), base=base, notes=notes)

    def with_pure_references(self) -> "MeasuredTensions":
        """Return a copy in which the surface tensions of the pure liquids are reference points."""
        tensions = self
        for i, ID in enumerate(self.data.IDs):
            tensions = tensions.with_reference_points(tensions.zs[:, i] == 1, [ID])
        return tensions

    def with_binary_references(self) -> "MeasuredTensions":
        """Return a copy in which the tensions between water and one other liquid alone are reference points."""
        others = [i for i, compound in enumerate(self.compounds) if not compound.is_water]
        if len(others) == len(self.compounds):
            raise InputError(f"Between two liquids, a fit of {len(others)} components needs water among them.")
        tensions = self
        for i in others:
            is_alone = tensions.zs[:, others].sum(axis=1) == tensions.zs[:, i]
            tensions = tensions.with_reference_points(is_alone, ["water", self.data.IDs[i]])
        return tensions

    def problem(
        self,
        title: str,
        unknowns: Sequence[Unknown],
        parameters: Callable[[Floats], Parameters],
        reported: Callable[[Floats], ReportedValues],
        abscissa: tuple[str, Floats] | None = None,
    ) -> Problem:
        """Return the regression of these unknowns on the tensions. The arguments are those of `Problem`."""
        data = self.data
        self._require_values(parameters(starting_values(unknowns)))
        uncertainties = data.uncertainty
        if uncertainties is None:
            uncertainties = np.full(len(data.T), _ASSUMED_RELATIVE_UNCERTAINTY * self.sigma.mean())
        names = [compound.name for compound in self.compounds] + list(data.salts)
        return Problem(
            title=f"{title} of {' + '.join(names)}",
            unknowns=unknowns,
            parameters=parameters,
            calculated=lambda x: self.calculated(parameters(x)),
            reported=reported,
            measured=self.sigma,
            uncertainties=uncertainties,
            uncertainties_stated=data.uncertainty is not None,
            locations=data.locations,
            abscissa=abscissa or ("T, K", data.T),
            notes=self.notes,
        )

    @property
    def _feeds(self) -> Floats | None:
        """The compositions to calculate at. The tension between a binary's two liquids does not depend on them."""
        if self.kind == "interfacial" and len(self.data.IDs) == 2:
            return None
        return self.data.zs

    def _build_system(self, parameters: Parameters) -> LiquidLiquid | LiquidVapor:
        system_class = LiquidVapor if self.is_surface else LiquidLiquid
        return system_class(self.data.IDs, parameters=parameters, eos=self.eos)

    def _require_values(self, parameters: Parameters) -> None:
        """Raise the error of the first point that has no tension under these parameters, with its location.

        An array of states gives NaN for such a point, so it is calculated again by itself to learn the cause.
        """
        failed = np.flatnonzero(np.isnan(self.calculated(parameters)))
        if not len(failed):
            return
        i = failed[0]
        data = self.data
        P = None if data.P is None else data.P[i]
        zs = None if self._feeds is None else self._feeds[i]
        salts = {name: (amounts[i], unit) for name, (amounts, unit) in data.salts.items()}
        gas = {name: fractions[i] for name, fractions in data.gas.items()}
        system = self._build_system(parameters)
        try:
            system.sigma(data.T[i], P, zs, salts=salts or None, method=self.method, gas=gas or None)
        except InterfaceError as error:
            raise type(error)(f"{data.locations[i]}: {error}") from None


def _reference_note(database: Database, IDs: Sequence[str]) -> str:
    """Return the remark that tells the user what became of a subsystem's points."""
    if len(IDs) == 2:
        pair = pair_in(database, *compounds_of(IDs, database, 2))
        if pair.given_k:
            return f"The tension of {pair.name} alone is not used: your k of that pair comes first."
    return f"The tension of {' + '.join(IDs)} alone is kept as measured."


def linear_tension_problem(tensions: MeasuredTensions) -> Problem:
    """Return the regression of sigma = sigma(T_mean) + slope (T - T_mean).

    It serves a pure liquid's surface, and two liquids whose mutual solubility is not known. The line is stored as
    given tensions at both ends of the measured range. Tensions that were given earlier are moved onto it, since
    they would bend it.
    """
    IDs = list(tensions.data.IDs)
    T_mean = tensions.T_mean
    earlier = tensions.database.given_tensions(*tensions.compounds)
    if earlier:
        replaced = ", ".join(f"{given.sigma * 1e3:.4g} mN/m at {given.T:g} K" for given in earlier)
        tensions = replace(tensions, notes=[*tensions.notes, f"This replaces your {replaced}."])
    stored_Ts = {*tensions.T_range, *(given.T for given in earlier)}

    def parameters(x: Floats) -> Parameters:
        sigma, slope = x
        fitted = tensions.base
        for T in stored_Ts:
            fitted = fitted.with_tension(IDs, sigma + slope * (T - T_mean), T, source=tensions.citation)
        return fitted

    def reported(x: Floats) -> ReportedValues:
        sigma, slope = x
        return {f"sigma at {T_mean:.2f} K": (sigma, "N/m"), "slope": (slope, "N/m/K")}

    mean_sigma = tensions.sigma.mean()
    unknowns = [
        Unknown("sigma", start=mean_sigma, scale=mean_sigma),
        tensions.temperature_slope("slope", start=0.0, scale=_TENSION_SLOPE_SCALE),
    ]
    return tensions.problem("tension", unknowns, parameters, reported)
