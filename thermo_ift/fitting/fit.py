"""`fit`, which turns a file of measurements into parameters, and its result `Fit`."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from thermo_ift._errors import AccuracyWarning, ConvergenceError, InputError, public_errors
from thermo_ift._stored import PickledWithVersion
from thermo_ift.api.gas_input import Gas
from thermo_ift.api.inputs import checked_parameters, listed
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.warning import quietly

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from thermo_ift.fitting.regression import Problem, Quantity, Solution

# A root-mean-square residual above this is warned of. For a tension it is relative to the mean. Assumed.
_POOR_FIT_RMS = {"tension": 0.05, "ln x": 0.3, "x": 0.03}
_FAILED_FIT_FACTOR = 5.0  # At this many times the limit of a poor fit, no fit is returned.
_OUTLIER_DEVIATIONS = 5.0  # An outlier lies this many robust standard deviations from the median residual,
_OUTLIER_MIN_UNCERTAINTIES = 2.0  # and at least this many times its own uncertainty.
_OUTLIER_MIN_DEGREES_OF_FREEDOM = 4  # With fewer, no outlier is looked for.
_SD_PER_MEDIAN_DEVIATION = 1.48  # A normal distribution's standard deviation over its median absolute deviation.


@dataclass(frozen=True, eq=False)
class Fit(PickledWithVersion):
    """Parameters fitted to measurements. ``print(fit)`` gives a report.

    Attributes
    ----------
    parameters : Parameters
        The parameters that you passed, with the fitted ones added; for ``parameters=`` and ``save``, [-]
    title : str
        What was fitted, [-]
    values : dict[str, float]
        The fitted values by name, in SI units, [-]
    standard_errors : dict[str, float]
        The standard error of each value; zero for one that was held fixed, [-]
    undetermined : tuple[str, ...]
        The parameters that the data could not determine, which were held at their starting values, [-]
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
    # Pickles hold the fields by name, so these private ones cannot be renamed either.
    _units: Mapping[str, str] = field(repr=False)  # of each value
    _places: tuple[str, ...] = field(repr=False)  # where each point stands in its file
    _along: tuple[str, Floats] = field(repr=False)  # the label and the values of the plot's horizontal axis
    _quantity: "Quantity" = field(repr=False)  # what `measured` holds
    _notes: tuple[str, ...] = field(repr=False)  # remarks at the end of the report

    @property
    def residuals(self) -> Floats:
        """The calculated values minus the measured ones."""
        return self.calculated - self.measured

    @property
    def rms(self) -> float:
        """The root of the mean squared residual."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    def __str__(self) -> str:
        factor, unit = self._display_unit
        width = max(len(label) for label in (*self.values, *self._places))
        title = self.title[0].upper() + self.title[1:]
        sections = [
            [f"{title}: {len(self.measured)} points, rms {self.rms * factor:.2g} {unit}"],
            self._value_lines(width),
            self._point_lines(width),
        ]
        if self._notes:
            sections.append(list(self._notes))
        return "\n\n".join("\n".join(lines) for lines in sections)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the points, the fit and the residuals on a matplotlib figure, by default a new one, and return it."""
        from thermo_ift.plots import fit as drawing

        factor, unit = self._display_unit
        points = drawing.Points(*self._along, unit, self.measured * factor, self.calculated * factor)
        return drawing.draw(figure, points, self.title)

    @property
    def _display_unit(self) -> tuple[float, str]:
        """The factor from SI to the unit in which points are shown, and that unit's label."""
        if self._quantity == "tension":
            return 1e3, "mN/m"
        return 1.0, self._quantity

    def _value_lines(self, width: int) -> list[str]:
        """Return the report's table of fitted values, whose first column has this width."""
        lines = []
        for name, value in self.values.items():
            standard_error = self.standard_errors[name]
            error = f"+/- {standard_error:.2g}" if standard_error else "held"
            lines.append(f"{name:{width}}  {value:11.5g} {error:13} {self._units[name]}".rstrip())
        return lines

    def _point_lines(self, width: int) -> list[str]:
        """Return the report's table of points, whose first column has this width."""
        factor, unit = self._display_unit
        lines = [f"{unit:{width}}  {'measured':>11} {'calculated':>11} {'residual':>9}"]
        rows = zip(self._places, self.measured * factor, self.calculated * factor, strict=True)
        for location, measured, calculated in rows:
            lines.append(f"{location:{width}}  {measured:11.4g} {calculated:11.4g} {calculated - measured:9.2g}")
        return lines


@public_errors()
def fit(
    measurements: "str | PathLike[str] | DataFrame",
    IDs: Sequence[str] | None = None,
    *,
    kind: str | None = None,
    method: str | None = None,
    parameters: Parameters | None = None,
    eos: object = None,
    sheet: str | None = None,
    encoding: str | None = None,
    gas: Gas | None = None,
) -> Fit:
    """Return a model's parameters fitted to one system's measurements.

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
        The method whose parameters are fitted to tensions: "WANG_ANDERKO", "DGT", "MONOLAYER", "REDLICH_KISTER" or
        "GAS_ADSORPTION"; by default the one that answers for the system, [-]
    parameters : Parameters, optional
        Your compounds and earlier fits, which this one builds on, [-]
    eos : str or thermo cubic, optional
        The equation of state for "DGT", [-]
    sheet, encoding : str, optional
        As in `batch`, [-]
    gas : str or dict[str, float], optional
        The gas under which the tensions were measured, if the table has no column for it: a name, or the dry gas's
        mole fractions. The table needs a pressure, [-]

    Returns
    -------
    fit : Fit
        The parameters, with their standard errors and the residuals, [-]
    """
    # These are imported here because scipy's optimisers are slow to import.
    from thermo_ift.fitting import choice, dataset, regression, thermoml, under_gas
    from thermo_ift.io.table import read_table

    base = checked_parameters(parameters)
    names = () if IDs is None else listed(IDs)
    if kind is not None:
        kind = str(kind).lower()
        if kind not in choice.KINDS:
            raise InputError(f"There is no kind {kind!r}. Choose from {', '.join(choice.KINDS)}.")

    messages: list[str] = []
    with quietly():  # Any warnings here would be about trial parameters.
        if thermoml.is_thermoml(measurements):
            data = thermoml.from_thermoml(measurements, names, kind, base)
        else:
            table = read_table(measurements, sheet=sheet, encoding=encoding)
            data = dataset.from_table(table, names, base)
            messages += table.notes
        data = under_gas.with_gas_argument(data, gas)
        problem = choice.choose_problem(data, base, kind, method, eos)
        solution = regression.solve(problem)
        calculated = problem.calculated(solution.x)
        reported = problem.reported(solution.x)

    messages += [*data.warnings, *problem.warnings]
    messages += _quality_warnings(problem, solution, calculated - problem.measured)
    if messages:
        warnings.warn("\n".join(messages), AccuracyWarning, stacklevel=3)
    return Fit(
        parameters=problem.parameters(solution.x),
        title=problem.title,
        values={name: float(value) for name, (value, _) in reported.items()},
        standard_errors=solution.standard_errors,
        undetermined=tuple(solution.undetermined),
        measured=problem.measured,
        calculated=calculated,
        warnings=tuple(messages),
        _units={name: unit for name, (_, unit) in reported.items()},
        _places=tuple(location.rpartition("/")[2] for location in problem.locations),  # without the file's folder
        _along=problem.abscissa,
        _quantity=problem.quantity,
        _notes=tuple(problem.notes),
    )


def _quality_warnings(problem: "Problem", solution: "Solution", residuals: Floats) -> list[str]:
    """Return warnings about a fit's weaknesses. Raises `ConvergenceError` if it is nowhere near the points."""
    messages = []
    required = [unknown.name for unknown in problem.unknowns if not unknown.optional]
    undetermined = [name for name in required if name in solution.undetermined]
    if undetermined:
        messages.append(f"These data cannot determine {', '.join(undetermined)}. Measure over a wider range for that.")
    if solution.degrees_of_freedom == 0 and not problem.uncertainties_stated:
        messages.append("No point is left over to show the scatter, so that the standard errors are assumed.")

    rms = np.sqrt(np.mean(residuals**2))
    if problem.quantity == "tension":
        rms /= problem.measured.mean()
    if rms > _FAILED_FIT_FACTOR * _POOR_FIT_RMS[problem.quantity]:
        raise ConvergenceError(f"No {problem.title} comes near these points. Check their units and what they are of.")
    if rms > _POOR_FIT_RMS[problem.quantity]:
        messages.append("The model does not follow these points. Check their units and what they are of.")

    if solution.degrees_of_freedom >= _OUTLIER_MIN_DEGREES_OF_FREEDOM:
        outlier = _worst_outlier(residuals / problem.uncertainties)
        if outlier is not None:
            messages.append(f"{problem.locations[outlier]} lies far from the others. It was kept; check it.")
    return messages


def _worst_outlier(weighted_residuals: Floats) -> int | None:
    """Return the index of the point that lies furthest from the others, if it is an outlier."""
    deviations = np.abs(weighted_residuals - np.median(weighted_residuals))
    limit = max(_OUTLIER_DEVIATIONS * _SD_PER_MEDIAN_DEVIATION * np.median(deviations), _OUTLIER_MIN_UNCERTAINTIES)
    return int(deviations.argmax()) if deviations.max() > limit else None
