"""``thermo-ift plot tension``: the states through which the curve runs, along temperature, pressure or composition."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from thermo_ift._errors import InputError, SinglePhaseError
from thermo_ift._results import Interface
from thermo_ift.api.salt_amounts import MISCIBLE_ACID_ANIONS, is_sea_salt
from thermo_ift.api.state_input import states_of
from thermo_ift.cli import quantities
from thermo_ift.cli.options import INTERFACIAL
from thermo_ift.cli.request import Request
from thermo_ift.methods.names import DGT
from thermo_ift.numerics.arrays import Floats, Ints, Value
from thermo_ift.parameters.overlay import database_of
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.plots import labels, tension

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_T_RANGE = (278.15, 368.15)  # K, in which water is liquid

_MAX_SALT_FRACTION = {"mole": 0.1, "mass": 0.3, "volume": 0.3}  # where the curve along a salt's fraction ends
_INITIAL_POINTS = 33
_MAX_REFINEMENTS = 7  # Each halves the intervals in which the curve bends or ends.
# A point may lie this far off the line through its neighbours before the intervals beside it are halved.
_RELATIVE_BEND_TOLERANCE = 0.002  # of the whole change in tension
_ABSOLUTE_BEND_TOLERANCE = 1e-9  # N/m, so that rounding does not refine a flat curve
# The axis of a fraction runs this far beyond the last state that has an interface.
_AXIS_STRETCH = 1.1
_AXIS_MARGIN = 0.01


class _Sweep(NamedTuple):
    """A variable, and the states along it. `interface` takes one value of the variable, or an array of them."""

    limits: tuple[float, float]
    interface: Callable[[Value], Interface]
    label: str
    fixed_conditions: str  # for the title


def draw(figure: "Figure", request: Request) -> Sequence[str]:
    """Draw the curve, and return the warnings."""
    with request.suggesting_surface("plot tension"):
        if len(request.pressures) == 2:
            sweep = _pressure_sweep(request)
            grid, _ = _refined_grid(sweep)
        elif _runs_along_temperature(request):
            sweep = _temperature_sweep(request)
            grid, _ = _refined_grid(sweep)
        else:
            sweep = _composition_sweep(request)
            grid, sigma = _refined_grid(sweep)
            # The user did not choose these limits, so the axis need not show all that lies beyond the last interface.
            last = grid[np.isfinite(sigma)][-1]
            grid = grid[grid <= _AXIS_STRETCH * last + _AXIS_MARGIN]
    result = sweep.interface(grid)  # once more and all together, so that each warning comes once
    curve = tension.Curve(grid, np.asarray(result.sigma), np.asarray(result.uncertainty))
    tension.draw(figure.subplots(), curve, sweep.label, _title(request, sweep, result))
    return result.warnings


def _title(request: Request, sweep: _Sweep, result: Interface) -> str:
    mixture = " + ".join(request.system.names)
    if request.gas is not None:
        mixture += f" under {_gas_in_words(request.gas)}"
    title = f"{request.kind.name.capitalize()} tension of {mixture}{sweep.fixed_conditions}"
    for name, amount in (request.salts or {}).items():
        title += f", {name} {amount}"
        if quantities.is_bare_number(amount) and not is_sea_salt(name):
            title += " mol/kg"
    return f"{title}\n{result.method}, {result.tier}"


def _gas_in_words(gas: Mapping[str, float]) -> str:
    names = " + ".join(gas)
    return names if len(gas) == 1 else f"{names} ({_as_ratio(gas.values())})"


def _runs_along_temperature(request: Request) -> bool:
    """Return whether the curve runs along temperature: for a range, or where there is no composition to vary."""
    has_range = len(request.temperatures) == 2
    has_fixed_composition = len(request.names) <= request.kind.max_without_fractions
    if has_fixed_composition and (len(request.temperatures) == 1 or request.vary is not None):
        subject = "The two liquids of a binary have" if request.kind is INTERFACIAL else "A pure liquid has"
        raise InputError(
            f"{subject} no composition to vary. Give a range of temperature alone, such as -T 10C:90C, or one of "
            "pressure, such as -P 1bar:30MPa."
        )
    if has_range and request.vary is not None:
        raise InputError("--vary runs along composition, and so takes one temperature, not a range.")
    return has_range or has_fixed_composition


def _temperature_sweep(request: Request) -> _Sweep:
    low, high = request.temperatures or DEFAULT_T_RANGE

    def interface(T: Value) -> Interface:
        return request.interface(T, request.P)

    fixed_conditions = labels.conditions(None, request.P) + _line_of_fractions(request)
    return _Sweep((low, high), interface, labels.TEMPERATURE, fixed_conditions)


def _pressure_sweep(request: Request) -> _Sweep:
    """Return the sweep along pressure. Its variable is in the unit of the axis, which suits the highest pressure."""
    if len(request.temperatures) == 2:
        raise InputError("A curve runs along one variable. Give a range to -T or to -P, but not to both.")
    if request.vary is not None:
        raise InputError("--vary runs along composition, and so takes one pressure, not a range.")
    low, high = request.pressures
    unit, pascals = labels.pressure_unit(high)

    def interface(P: Value) -> Interface:
        return request.interface(request.T, P * pascals)

    fixed_conditions = labels.conditions(request.T, None) + _line_of_fractions(request)
    return _Sweep((low / pascals, high / pascals), interface, f"pressure ({unit})", fixed_conditions)


def _line_of_fractions(request: Request) -> str:
    return f"\n{request.basis} fractions {_as_ratio(request.fractions)}" if request.fractions else ""


def _composition_sweep(request: Request) -> _Sweep:
    """Return the sweep in which one component's fraction rises from zero and the others keep their proportions."""
    if request.fractions:  # They are checked here, since the library sees them only after they are rescaled.
        states_of(request.compounds, request.T, request.P, **request.composition())
    varied = _index_of_varied(request)
    start = _fractions_without(request, varied)
    pure = np.eye(len(start))[varied]

    def interface(fraction: Value) -> Interface:
        return request.interface(request.T, request.P, start + np.multiply.outer(fraction, pure - start))

    end = 1.0 if _can_be_pure_liquid(request, varied) else _MAX_SALT_FRACTION[request.basis]
    label = _composition_label(request, varied, start)
    return _Sweep((0.0, end), interface, label, labels.conditions(request.T, request.P))


def _index_of_varied(request: Request) -> int:
    if request.vary is None:
        return len(request.names) - 1
    wanted = compound_of(database_of(request.parameters), request.vary)
    CASs = [compound.CAS for compound in request.compounds]
    if wanted.CAS not in CASs:
        raise InputError(f"--vary {request.vary!r} is not a component. Choose from {', '.join(request.system.names)}.")
    return CASs.index(wanted.CAS)


def _fractions_without(request: Request, varied: int) -> Floats:
    """Return the composition without the varied component: the others as they were typed, or else in equal parts."""
    N = len(request.names)
    amounts = np.array(request.fractions) if request.fractions and N > 2 else np.ones(N)
    amounts[varied] = 0.0
    if not amounts.any():
        name = request.system.names[varied]
        raise InputError(f"All components but {name} are absent. Give the others fractions too.")
    return np.asarray(amounts / amounts.sum())


def _can_be_pure_liquid(request: Request, index: int) -> bool:
    """Return whether a component is a solvent or an acid that mixes with water, rather than a salt."""
    salt = request.component_salt(index)
    return salt is None or ("H+" in salt.ions and not MISCIBLE_ACID_ANIONS.isdisjoint(salt.ions))


def _composition_label(request: Request, varied: int, start: Floats) -> str:
    uses_gradient_theory = request.eos is not None or (request.method or "").upper() == DGT
    may_part_with_gas = request.gas is None and (uses_gradient_theory or request.has_gas_component)
    is_flashed = request.kind is INTERFACIAL or (may_part_with_gas and request.P is not None)
    mixture = "the feed" if is_flashed else "the liquid"
    label = f"{request.basis} fraction of {request.system.names[varied]} in {mixture}"
    if request.gas is not None:
        label += ", free of gas"
    if len(start) > 2:
        label += f", the others as {_as_ratio(np.delete(start, varied))}"
    return label


def _as_ratio(fractions: Iterable[float]) -> str:
    return " : ".join(f"{fraction:.3g}" for fraction in fractions)


def _refined_grid(sweep: _Sweep) -> tuple[Floats, Floats]:
    """Return values of the variable, closer together where the curve bends or ends, and the tension at each."""
    grid = np.linspace(*sweep.limits, _INITIAL_POINTS)
    sigma = np.asarray(sweep.interface(grid).sigma)
    if np.isnan(sigma).all():
        sweep.interface(grid[_INITIAL_POINTS // 2])  # A single state raises the reason, whereas an array gives NaN.
        raise SinglePhaseError("None of these states has an interface.")
    for _ in range(_MAX_REFINEMENTS):
        intervals = _coarse_intervals(grid, sigma)
        if not len(intervals):
            break
        midpoints = (grid[intervals] + grid[intervals + 1]) / 2
        grid = np.insert(grid, intervals + 1, midpoints)
        sigma = np.insert(sigma, intervals + 1, sweep.interface(midpoints).sigma)
    return grid, sigma


def _coarse_intervals(grid: Floats, sigma: Floats) -> Ints:
    """Return the indices of the intervals that lie beside a bend, or that have a tension at only one end."""
    weight = (grid[1:-1] - grid[:-2]) / (grid[2:] - grid[:-2])
    interpolation_error = np.abs(sigma[1:-1] - (1 - weight) * sigma[:-2] - weight * sigma[2:])
    tolerance = _RELATIVE_BEND_TOLERANCE * (np.nanmax(sigma) - np.nanmin(sigma)) + _ABSOLUTE_BEND_TOLERANCE
    is_bend = np.pad(interpolation_error > tolerance, 1)
    curve_ends = np.diff(np.isnan(sigma))
    return np.flatnonzero(is_bend[:-1] | is_bend[1:] | curve_ends)
