"""`fit`: from a file of measurements to parameters."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_ift._errors import AccuracyWarning, ConvergenceError, InputError, public_errors
from thermo_ift._stored import PickledWithVersion
from thermo_ift.api.inputs import checked_parameters, listed
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.outcome import quietly

if TYPE_CHECKING:
    from thermo_ift.fitting.regression import Problem, Solution

_OUTLYING = 5.0  # times the typical residual
_POOR = {"tension": 0.05, "ln x": 0.3, "x": 0.03}  # a root-mean-square residual; of a tension, relative
_HOPELESS = 5.0  # times that


@dataclass(frozen=True, eq=False)
class Fit(PickledWithVersion):
    """Parameters fitted to measurements. ``print(fit)`` gives a report.

    Attributes
    ----------
    parameters : Parameters
        Those that you passed, with the fitted ones; for ``parameters=`` and ``save``, [-]
    title : str
        What was fitted, [-]
    values : dict[str, float]
        The fitted values by name, in SI units, [-]
    standard_errors : dict[str, float]
        Of each value; zero for one that was held, [-]
    undetermined : tuple[str, ...]
        What the data could not determine, and was held at its starting value, [-]
    measured, calculated : array
        At each fitted point: the tension; for a binary's solubilities, ln of the dissolved component's mole fraction;
        for tie lines, the mole fractions of the first two components, [N/m] or [-]
    warnings : tuple[str, ...]
        The text of each `AccuracyWarning` that the fit raised, [-]
    """

    parameters: Parameters
    title: str
    values: Mapping[str, float]
    standard_errors: Mapping[str, float]
    undetermined: tuple[str, ...]
    measured: Floats
    calculated: Floats
    warnings: tuple[str, ...]
    _units: Mapping[str, str] = field(repr=False)
    _places: tuple[str, ...] = field(repr=False)
    _along: tuple[str, Floats] = field(repr=False)
    _quantity: str = field(repr=False)
    _notes: tuple[str, ...] = field(repr=False)

    @property
    def residuals(self) -> Floats:
        """Calculated less measured."""
        return self.calculated - self.measured

    @property
    def rms(self) -> float:
        """The root of the mean squared residual."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def _shown(self) -> tuple[float, str]:
        return (1e3, "mN/m") if self._quantity == "tension" else (1.0, self._quantity)

    def __str__(self) -> str:
        (scale, unit), width = self._shown, max(map(len, (*self.values, *self._places)))
        lines = [
            f"{self.title[0].upper()}{self.title[1:]}: {len(self.measured)} points, rms {self.rms * scale:.2g} {unit}",
            "",
        ]
        for name, value in self.values.items():
            error = f"+/- {self.standard_errors[name]:<9.2g}" if self.standard_errors[name] else f"{'held':13}"
            lines.append(f"{name:{width}}  {value:11.5g} {error} {self._units[name]}".rstrip())
        lines += ["", f"{unit:{width}}  {'measured':>11} {'calculated':>11} {'residual':>9}"]
        for place, *row in zip(self._places, self.measured * scale, self.calculated * scale, strict=True):
            lines.append(f"{place:{width}}  {row[0]:11.4g} {row[1]:11.4g} {row[1] - row[0]:9.2g}")
        return "\n".join([*lines, *[""] * bool(self._notes), *self._notes])

    def plot(self, figure: Any = None) -> Any:
        """Draw the points, the fit and the residuals on a matplotlib figure, by default a new one, and return it."""
        from thermo_ift.plots import fit as drawing

        scale, unit = self._shown
        points = drawing.Points(*self._along, unit, self.measured * scale, self.calculated * scale)
        return drawing.draw(figure, points, self.title)


def _findings(problem: "Problem", solution: "Solution", calculated: Floats) -> list[str]:
    found, residuals = list(problem.doubts), calculated - problem.measured
    if vague := [one.name for one in problem.unknowns if one.name in solution.held and not one.optional]:
        found.append(f"These data cannot determine {', '.join(vague)}. Measure over a wider range for that.")
    if not (solution.spare or problem.stated):
        found.append("No point is left over to show the scatter, so that the standard errors are assumed.")
    size = np.sqrt(np.mean(residuals**2)) / (problem.measured.mean() if problem.quantity == "tension" else 1.0)
    if size > _HOPELESS * _POOR[problem.quantity]:
        raise ConvergenceError(f"No {problem.title} comes near these points. Check their units and what they are of.")
    if size > _POOR[problem.quantity]:
        found.append("The model does not follow these points. Check their units and what they are of.")
    scaled = np.abs(residuals / problem.errors - np.median(residuals / problem.errors))
    if solution.spare > 3 and scaled.max() > max(_OUTLYING * 1.48 * np.median(scaled), 2.0):
        found.append(f"{problem.places[int(scaled.argmax())]} lies far from the others. It was kept; check it.")
    return found


@public_errors()
def fit(
    measurements: Any,
    IDs: Sequence[str] | None = None,
    *,
    kind: str | None = None,
    method: str | None = None,
    parameters: Parameters | None = None,
    eos: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Fit:
    """Fit a model's parameters to one system's measurements.

    Parameters
    ----------
    measurements : path or DataFrame
        A table, as CSV, TSV or xlsx, with a point in each row; or a ThermoML file, [-]
    IDs : list[str], optional
        The components, if the table has no column for them or for one that makes up the rest. In a ThermoML file
        they choose the system, [-]
    kind : str, optional
        "interfacial", "surface" or "solubility"; by default what the headers or the compositions show, [-]
    method : str, optional
        Whose parameters are fitted to tensions: "WANG_ANDERKO" (the default), "DGT", "MONOLAYER" or
        "REDLICH_KISTER", [-]
    parameters : Parameters, optional
        Your compounds and earlier fits, which this one builds on, [-]
    eos : str or thermo cubic, optional
        The equation of state for "DGT", [-]
    sheet, encoding : str, optional
        As in `batch`, [-]

    Returns
    -------
    fit : Fit
        The parameters, with their standard errors and the residuals, [-]
    """
    # scipy's optimisers are slow to import.
    from thermo_ift.fitting import choice, dataset, regression, thermoml
    from thermo_ift.io.table import read_table

    base, names = checked_parameters(parameters), None if IDs is None else listed(IDs) or None
    if kind is not None and (kind := str(kind).lower()) not in choice.KINDS:
        raise InputError(f"There is no kind {kind!r}. Choose from {', '.join(choice.KINDS)}.")
    with quietly():  # warnings would be of the trial parameters
        if thermoml.is_thermoml(measurements):
            data, guesses = thermoml.from_thermoml(measurements, names, kind, base), []
        else:
            table = read_table(measurements, sheet=sheet, encoding=encoding)
            data, guesses = dataset.from_table(table, names, base), list(table.notes)
        problem = choice.problem_of(data, base, kind, method, eos)
        solution = regression.solve(problem)
        calculated, reported = problem.calculated(solution.x), problem.reported(solution.x)
    if findings := guesses + _findings(problem, solution, calculated):
        warnings.warn("\n".join(findings), AccuracyWarning, stacklevel=3)
    return Fit(
        problem.parameters(solution.x),
        problem.title,
        {name: float(value) for name, (value, _) in reported.items()},
        solution.errors,
        tuple(solution.held),
        problem.measured,
        calculated,
        tuple(findings),
        {name: unit for name, (_, unit) in reported.items()},
        tuple(place.rpartition("/")[2] for place in problem.places),
        problem.along,
        problem.quantity,
        tuple(problem.notes),
    )
