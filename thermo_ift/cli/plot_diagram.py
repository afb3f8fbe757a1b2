"""``thermo-ift plot diagram``: the tie lines of a method's liquid model, and its tension on each."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from thermo_ift._errors import InputError, SinglePhaseError
from thermo_ift._results import Interface
from thermo_ift.api.state_input import states_of
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.cli.options import SURFACE
from thermo_ift.cli.plot_tension import DEFAULT_T_RANGE
from thermo_ift.cli.request import Request
from thermo_ift.estimates.interfacial.mixture import pairs_of
from thermo_ift.numerics.arrays import Bools, Floats, normalized
from thermo_ift.parameters.overlay import database_of
from thermo_ift.plots import binary, labels, ternary
from thermo_ift.plots.regions import TwoLiquidRegion
from thermo_ift.substances.properties import molar_volumes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The least mole fraction in a feed. It keeps a ternary's edges on its model: a pair alone may have other parameters.
_TRACE_FRACTION = 1e-10
_T_MARGIN = 10.0  # K beyond a pair's data, which often stop just short of its critical point
_MIN_DATA_SPAN = 30.0  # K. For data that span no more, the default range is drawn.


def draw(figure: "Figure", request: Request) -> Sequence[str]:
    """Draw the diagram of two or three components, and return the warnings."""
    if request.kind is SURFACE or request.eos is not None:
        raise InputError("A diagram is of two liquids under an activity model. Leave out 'surface' and --eos.")
    if len(request.names) not in (2, 3):
        raise InputError(f"A diagram takes two or three components, not {len(request.names)}.")
    if request.fractions:
        raise InputError("A diagram covers every composition. Give the names without fractions.")
    if len(request.names) == 2:
        return _draw_binary(figure, request)
    return _draw_ternary(figure, request)


def _draw_binary(figure: "Figure", request: Request) -> Sequence[str]:
    # This imports scipy's solvers, which would slow the start of every command.
    from thermo_ift.bulk.diagrams.binary import binary_diagram

    if len(request.temperatures) == 1:
        raise InputError("The diagram of two components runs along temperature. Give a range, such as -T 10C:90C.")
    low, high = request.temperatures or _T_range_of_data(request)
    diagram = binary_diagram(_checked_liquid_model(request, [low, high]), low, high, request.P)
    region, result = _region_with_tensions(request, diagram.T, diagram.tie_lines, diagram.spinodal, diagram.critical)
    label = f"{request.basis} fraction of {request.system.names[1]}"
    binary.draw(figure, diagram.T, region, label, _title(request, None, result))

    warnings = list(result.warnings)
    unsolved_T = diagram.T[~diagram.sound]
    if len(unsolved_T):
        warnings.append(
            f"Between {unsolved_T[0]:.1f} and {unsolved_T[-1]:.1f} K the liquid model has no single miscibility gap; "
            "none is drawn."
        )
    return warnings


def _draw_ternary(figure: "Figure", request: Request) -> Sequence[str]:
    from thermo_ift.bulk.diagrams.ternary import ternary_diagram  # imported late, like the binary's

    T = request.T
    diagram = ternary_diagram(_checked_liquid_model(request, [T]), T, request.P)
    if not diagram.regions:
        _raise_reason(request, T, feed=np.full(3, 1 / 3))

    # All regions go through one call, so that each warning comes once.
    tie_lines = np.concatenate([region.tie_lines for region in diagram.regions])
    spinodal = np.concatenate([region.spinodal for region in diagram.regions])
    critical = np.concatenate([region.critical for region in diagram.regions])
    joined, result = _region_with_tensions(request, np.full(len(tie_lines), T), tie_lines, spinodal, critical)
    regions = _split_region(joined, [len(region.tie_lines) for region in diagram.regions])
    triangles = [_in_basis(request, np.array([T]), corners[None])[0] for corners in diagram.triangles]
    ternary.draw(figure, request.system.names, regions, triangles, request.basis, _title(request, T, result))

    warnings = list(result.warnings)
    if not all(region.complete for region in diagram.regions):
        warnings.append("The tie lines could not be followed to their end: the binodal is drawn left open.")
    return warnings


def _title(request: Request, T: float | None, result: Interface) -> str:
    return f"{' + '.join(request.system.names)}{labels.conditions(T, request.P)} ({result.method}, {result.tier})"


def _split_region(joined: TwoLiquidRegion, lengths: Sequence[int]) -> list[TwoLiquidRegion]:
    """Return consecutive parts of a region, with these numbers of tie lines."""
    regions = []
    start = 0
    for length in lengths:
        rows = slice(start, start + length)
        regions.append(TwoLiquidRegion._make(array[rows] for array in joined))
        start += length
    return regions


def _T_range_of_data(request: Request) -> tuple[float, float]:
    """Return the temperatures, in K, between which a binary is drawn if the user gives none."""
    (pair,) = pairs_of(request.compounds, database_of(request.parameters)).values()
    low, high = pair.solubility.T_range if pair.solubility else DEFAULT_T_RANGE
    if high - low > _MIN_DATA_SPAN:
        return low - _T_MARGIN, high + _T_MARGIN
    return DEFAULT_T_RANGE


def _checked_liquid_model(request: Request, temperatures: Sequence[float]) -> LiquidModel:
    """Return the liquid model, after checking T and P, since the model itself would take any number."""
    states_of(request.compounds, temperatures, request.P)
    return request.liquid_model()


def _region_with_tensions(
    request: Request, T: Floats, tie_lines: Floats, spinodal: Floats, critical: Bools
) -> tuple[TwoLiquidRegion, Interface]:
    """Return the region on the user's basis with the tension on each tie line, and the result that gave those."""
    feeds = normalized(np.maximum(tie_lines.mean(axis=1), _TRACE_FRACTION))
    rows = np.flatnonzero(np.isfinite(feeds[:, 0]) & ~critical)
    if not len(rows):
        _raise_reason(request, T[len(T) // 2], feed=None)
    result = request.system.interface(T[rows], request.P, feeds[rows], method=request.method)
    if np.isnan(result.sigma).all():
        middle = rows[len(rows) // 2]
        _raise_reason(request, T[middle], feeds[middle])

    sigma = np.full(len(T), np.nan)
    uncertainty = np.full(len(T), np.nan)
    sigma[rows] = result.sigma
    uncertainty[rows] = result.uncertainty
    # A critical point counts only if there is an interface next to it, and so not where the liquids boil.
    has_tension = np.pad(np.isfinite(sigma), 1)
    critical = critical & (has_tension[:-2] | has_tension[2:])
    sigma[critical] = 0.0  # by definition
    uncertainty[critical] = 0.0
    region = TwoLiquidRegion(
        _in_basis(request, T, tie_lines), _in_basis(request, T, spinodal), critical, sigma, uncertainty
    )
    return region, result


def _raise_reason(request: Request, T: float, feed: Floats | None) -> NoReturn:
    """Raise the reason why there is nothing to draw. A single state raises it, whereas an array gives NaN."""
    request.system.interface(T, request.P, feed, method=request.method)
    raise SinglePhaseError(f"The liquid model gives {' + '.join(request.system.names)} no tie lines here.")


def _in_basis(request: Request, T: Floats, xs: Floats) -> Floats:
    """Return mole fractions, of shape (temperatures, liquids, components), as fractions on the user's basis."""
    if request.basis == "mass":
        return normalized(xs * [compound.MW for compound in request.compounds])
    if request.basis == "volume":
        return normalized(xs * molar_volumes(request.compounds, T)[:, None])
    return xs
