"""``thermo-ift plot tension``: which states the curve runs through."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thermo_ift._errors import InputError, SinglePhaseError
from thermo_ift._results import Interface
from thermo_ift.api.inputs import states_of
from thermo_ift.cli.options import INTERFACIAL, Request
from thermo_ift.methods.gradient.common import DGT
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.overlay import database_of
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.plots import tension
from thermo_ift.plots.labels import TEMPERATURE, conditions

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_RANGE = (278.15, 368.15)  # K; water is liquid
_FIRST_STATES = 33
_HALVINGS = 7
_SALTIEST = {"mole": 0.1, "mass": 0.3, "volume": 0.3}
_BEND = 0.002  # of the whole change in tension: how far a point may lie off the line through its neighbours


class _Path(NamedTuple):
    """`interface` takes the variable, one value or an array of them."""

    limits: tuple[float, float]
    interface: Callable[[Any], Interface]
    label: str
    held: str  # what stays fixed, for the title


def draw(figure: "Figure", request: Request) -> Sequence[str]:
    """Returns the warnings."""
    with request.suggesting_surface("plot tension"):
        path = _along_temperature(request) if _runs_along_temperature(request) else _along_composition(request)
        places = _resolved(path)
    result = path.interface(places)  # once more and all together, so that each warning comes once
    title = f"{request.kind.name.capitalize()} tension of {' + '.join(result.names)}{path.held}"
    title += "".join(
        f", {name} {amount}" + " mol/kg" * (amount[-1:].isdigit() and "sea" not in name.lower())
        for name, amount in (request.salts or {}).items()
    )
    curve = tension.Curve(places, result.sigma, result.uncertainty)
    tension.draw(figure.subplots(), curve, path.label, f"{title}\n{result.method}, {result.tier}")
    return result.warnings


def _runs_along_temperature(request: Request) -> bool:
    ranged, fixed = len(request.temperatures) == 2, len(request.names) <= request.kind.without_fractions
    if fixed and (len(request.temperatures) == 1 or request.vary is not None):
        what = "The two liquids of a binary have" if request.kind is INTERFACIAL else "A pure liquid has"
        raise InputError(f"{what} no composition to vary. Give a range of temperature alone, such as -T 10C:90C.")
    if ranged and request.vary is not None:
        raise InputError("--vary runs along composition, and so takes one temperature, not a range.")
    return ranged or fixed


def _along_temperature(request: Request) -> _Path:
    low, high = request.temperatures or DEFAULT_RANGE
    composition = request.composition()
    amounts = f"\n{request.basis} fractions {_ratio(request.fractions)}" if request.fractions else ""
    return _Path(
        (low, high),
        lambda T: request.system.interface(T, request.P, salts=request.salts, method=request.method, **composition),
        TEMPERATURE,
        conditions(None, request.P) + amounts,
    )


def _along_composition(request: Request) -> _Path:
    system, N = request.system, len(request.names)
    if request.fractions:  # the library would see them only once rescaled
        states_of(system._system.compounds, request.T, request.P, **request.composition())
    varied = _varied(request)
    others = np.array(request.fractions if request.fractions and N > 2 else [1.0] * N) * (np.arange(N) != varied)
    if not others.any():
        raise InputError(f"All components but {system.names[varied]} are absent. Give the others fractions too.")
    others /= others.sum()

    def interface(fraction: Any) -> Any:
        fractions = others + np.multiply.outer(fraction, np.eye(N)[varied] - others)
        return system.interface(
            request.T, request.P, salts=request.salts, method=request.method, **request.composition(fractions)
        )

    flashed = request.P is not None and (request.eos is not None or (request.method or "").upper() == DGT)
    where = "the feed" if request.kind is INTERFACIAL or flashed else "the liquid"
    rest = f", the others as {_ratio(np.delete(others, varied).tolist())}" if N > 2 else ""
    label = f"{request.basis} fraction of {system.names[varied]} in {where}{rest}"
    return _Path(
        (0.0, _SALTIEST[request.basis] if _is_salt(request, varied) else 1.0),
        interface,
        label,
        conditions(request.T, request.P),
    )


def _is_salt(request: Request, place: int) -> bool:
    """One that never makes up a liquid by itself."""
    salt = request.system._system.salts.components.get(place)
    return salt is not None and not ("H+" in salt.ions and salt.ions.keys() & {"SO4-2", "NO3-", "H2PO4-"})


def _ratio(fractions: Sequence[float]) -> str:
    return " : ".join(f"{fraction:.3g}" for fraction in fractions)


def _varied(request: Request) -> int:
    if request.vary is None:
        return len(request.names) - 1
    wanted, system = compound_of(database_of(request.parameters), request.vary), request.system
    CASs = [compound.CAS for compound in system._system.compounds]
    if wanted.CAS not in CASs:
        raise InputError(f"--vary {request.vary!r} is not a component. Choose from {', '.join(system.names)}.")
    return CASs.index(wanted.CAS)


def _resolved(path: _Path) -> Floats:
    """Values of the variable, closer together where the curve bends or ends."""
    places = np.linspace(*path.limits, _FIRST_STATES)
    sigma = path.interface(places).sigma
    if np.isnan(sigma).all():
        path.interface(places[_FIRST_STATES // 2])  # a single state raises the reason
        raise SinglePhaseError("None of these states has an interface.")
    for _ in range(_HALVINGS):
        share = (places[1:-1] - places[:-2]) / (places[2:] - places[:-2])
        off_line = np.abs(sigma[1:-1] - (1 - share) * sigma[:-2] - share * sigma[2:])
        bent = np.pad(off_line > _BEND * (np.nanmax(sigma) - np.nanmin(sigma)) + 1e-9, 1)
        coarse = np.flatnonzero(bent[:-1] | bent[1:] | np.diff(np.isnan(sigma)))
        if not len(coarse):
            break
        middles = (places[coarse] + places[coarse + 1]) / 2
        places = np.insert(places, coarse + 1, middles)
        sigma = np.insert(sigma, coarse + 1, path.interface(middles).sigma)
    # Nobody chose the limits of a composition, so the axis need not show all that lies beyond the last interface.
    return places if path.label == TEMPERATURE else places[places <= 1.1 * places[np.isfinite(sigma)][-1] + 0.01]
