"""``thermo-ift plot diagram``: the tie lines of a method, and its tension on each."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np

from thermo_ift._errors import InputError, SinglePhaseError
from thermo_ift.api.inputs import states_of
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.cli.options import SURFACE, Request
from thermo_ift.cli.plot_tension import DEFAULT_RANGE
from thermo_ift.estimates.interfacial.mixture import pairs_of
from thermo_ift.numerics.arrays import Bools, Floats, normalized
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.plots import binary, ternary
from thermo_ift.plots.labels import conditions
from thermo_ift.plots.regions import TwoLiquids
from thermo_ift.substances.properties import molar_volumes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TRACE = 1e-10
_MARGIN = 10.0  # K beyond a pair's data, which often stop just short of its critical point


class _Tensions(NamedTuple):
    region: TwoLiquids
    method_and_tier: str
    warnings: Sequence[str]


def draw(figure: "Figure", request: Request) -> Sequence[str]:
    """Returns the warnings."""
    if request.kind is SURFACE or request.eos is not None:
        raise InputError("A diagram is of two liquids under an activity model. Leave out 'surface' and --eos.")
    if len(request.names) not in (2, 3):
        raise InputError(f"A diagram takes two or three components, not {len(request.names)}.")
    if request.fractions:
        raise InputError("A diagram covers every composition. Give the names without fractions.")
    return (_draw_binary if len(request.names) == 2 else _draw_ternary)(figure, request)


def _draw_binary(figure: "Figure", request: Request) -> Sequence[str]:
    from thermo_ift.bulk.diagrams.binary import (
        binary_diagram,  # with scipy's solvers, which would slow every command's start
    )

    if len(request.temperatures) == 1:
        raise InputError("The diagram of two components runs along temperature. Give a range, such as -T 10C:90C.")
    low, high = request.temperatures or _range_of_data(request.system._system.compounds, request.parameters)
    diagram = binary_diagram(_liquid_model(request, [low, high]), low, high, request.P)
    tensions = _with_tensions(request, diagram.T, diagram.tie_lines, diagram.spinodal, diagram.critical)
    names = request.system.names
    title = f"{' + '.join(names)}{conditions(None, request.P)} ({tensions.method_and_tier})"
    binary.draw(figure, diagram.T, tensions.region, f"{request.basis} fraction of {names[1]}", title)
    if diagram.sound.all():
        return tensions.warnings
    unsound = "{:.1f} and {:.1f} K".format(*diagram.T[~diagram.sound][[0, -1]])
    return [*tensions.warnings, f"Between {unsound} the liquid model has no single miscibility gap; none is drawn."]


def _draw_ternary(figure: "Figure", request: Request) -> Sequence[str]:
    from thermo_ift.bulk.diagrams.ternary import ternary_diagram

    T, names = request.T, request.system.names
    diagram = ternary_diagram(_liquid_model(request, [T]), T, request.P)
    if not diagram.regions:
        _explain(request, T, np.full(3, 1 / 3))
    tie_lines = np.concatenate([region.tie_lines for region in diagram.regions])
    spinodal = np.concatenate([region.spinodal for region in diagram.regions])
    critical = np.concatenate([region.critical for region in diagram.regions])
    tensions = _with_tensions(request, np.full(len(tie_lines), T), tie_lines, spinodal, critical)
    starts = np.cumsum([len(region.tie_lines) for region in diagram.regions])[:-1]
    regions = [TwoLiquids(*part) for part in zip(*(np.split(field, starts) for field in tensions.region), strict=True)]
    ternary.draw(
        figure,
        names,
        regions,
        [_in_basis(request, np.array([T]), triangle[None])[0] for triangle in diagram.triangles],
        request.basis,
        f"{' + '.join(names)}{conditions(T, request.P)} ({tensions.method_and_tier})",
    )
    if all(region.complete for region in diagram.regions):
        return tensions.warnings
    return [*tensions.warnings, "The tie lines could not be followed to their end: the binodal is drawn left open."]


def _range_of_data(compounds: Any, parameters: Parameters) -> tuple[float, float]:
    (pair,) = pairs_of(compounds, database_of(parameters)).values()
    low, high = pair.solubility.T_range if pair.solubility else DEFAULT_RANGE
    return (low - _MARGIN, high + _MARGIN) if high - low > 3 * _MARGIN else DEFAULT_RANGE


def _liquid_model(request: Request, temperatures: Sequence[float]) -> LiquidModel:
    system = request.system._system
    states_of(system.compounds, temperatures, request.P)  # the model itself would take any number
    model: LiquidModel = system.liquid_model(request.method)
    return model


def _with_tensions(request: Request, T: Floats, tie_lines: Floats, spinodal: Floats, critical: Bools) -> _Tensions:
    """A critical point counts only if there is an interface next to it, and not if the liquids there boil."""
    # A trace keeps the edges on the ternary's model: by itself a pair may have other parameters.
    feeds = normalized(np.maximum(tie_lines.mean(axis=1), _TRACE))
    rows = np.flatnonzero(np.isfinite(feeds[:, 0]) & ~critical)
    if not len(rows):
        _explain(request, T[len(T) // 2], None)
    result = request.system.interface(T[rows], request.P, feeds[rows], method=request.method)
    if np.isnan(result.sigma).all():
        _explain(request, T[rows[len(rows) // 2]], feeds[rows[len(rows) // 2]])
    sigma, uncertainty = np.full((2, len(T)), np.nan)
    sigma[rows], uncertainty[rows] = result.sigma, result.uncertainty
    found = np.pad(np.isfinite(sigma), 1)
    critical = critical & (found[:-2] | found[2:])
    sigma[critical] = uncertainty[critical] = 0.0  # by definition
    region = TwoLiquids(_in_basis(request, T, tie_lines), _in_basis(request, T, spinodal), critical, sigma, uncertainty)
    return _Tensions(region, f"{result.method}, {result.tier}", result.warnings)


def _explain(request: Request, T: float, feed: Floats | None) -> NoReturn:
    """There is nothing to draw; a single state raises the reason."""
    request.system.interface(T, request.P, feed, method=request.method)
    raise SinglePhaseError(f"The liquid model gives {' + '.join(request.system.names)} no tie lines here.")


def _in_basis(request: Request, T: Floats, xs: Floats) -> Floats:
    """From mole fractions (S, K, N)."""
    compounds = request.system._system.compounds
    if request.basis == "mass":
        return normalized(xs * [compound.MW for compound in compounds])
    return normalized(xs * molar_volumes(compounds, T)[:, None]) if request.basis == "volume" else xs
