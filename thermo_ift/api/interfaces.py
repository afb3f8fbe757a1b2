"""`interfaces`: every interface of a stream, with its phases labelled by what they are."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, public_errors
from thermo_ift._results import Interface, Interfaces
from thermo_ift.api.inputs import checked_parameters, listed
from thermo_ift.api.phases.of_feed import stream_of_feed
from thermo_ift.api.phases.of_flash import stream_of_flash
from thermo_ift.api.phases.stream import Stream
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.pipeline.warning import quietly, warn_caller
from thermo_ift_adapters.states import is_state, read_state

GAS = "gas"
AQUEOUS = "aqueous"
ORGANIC = "organic"


@public_errors()
def interfaces(
    IDs: Any,
    T: float | None = None,
    P: float | None = None,
    zs: ArrayLike | None = None,
    *,
    ws: ArrayLike | None = None,
    salts: Mapping[str, Any] | None = None,
    parameters: Parameters | None = None,
) -> Interfaces:
    """Every interface of one state: of a thermo flash result, or of a feed by name, which is flashed.

    The phases are labelled by what they are, whatever thermo called them. "gas" is a vapour, or a dense or liquefied
    gas beside a true liquid. "aqueous" is mostly water, and any other liquid is "organic". A second of a kind is
    "organic 2" or "aqueous 2". Each interface is by its default method.

    Parameters
    ----------
    IDs : list[str] or thermo state
        Names, CAS numbers or formulas. Or a flash result, stream or Mixture, which brings its own T, P and feed, [-]
    T : float
        Temperature, [K]
    P : float
        Pressure, [Pa]
    zs : list[float]
        Mole fractions of the whole feed, with its gas, [-]
    ws : list[float], optional
        Mass fractions, in place of `zs`, [-]
    salts : dict, optional
        As in `interfacial_tension`. They are in the aqueous liquid, and count for nothing if there is none, [mol/kg]
    parameters : Parameters, optional
        Your own liquids, tensions and gases, [-]

    Returns
    -------
    found : Interfaces
        An `Interface` for each pair of labels, in either order. It is empty for one phase, [-]

    Examples
    --------
    >>> found = interfaces(["water", "methane", "decane"], T=323.15, P=5e6, zs=[0.4, 0.4, 0.2])
    >>> {phases: round(interface.sigma, 3) for phases, interface in found.items()}
    {('gas', 'aqueous'): 0.062, ('gas', 'organic'): 0.015, ('aqueous', 'organic'): 0.049}
    """
    parameters = checked_parameters(parameters)
    with quietly():
        if is_state(IDs):
            if extra := [name for name, value in {"T": T, "P": P, "zs": zs, "ws": ws}.items() if value is not None]:
                raise InputError(f"A thermo state brings its own conditions. Leave out {', '.join(extra)}.")
            stream = stream_of_flash(read_state(IDs), database_of(parameters), salts)
        else:
            stream = stream_of_feed(listed(IDs), parameters, T, P, zs, ws, salts)
        found = _labelled(stream)
    if texts := dict.fromkeys(text for interface in found.values() for text in interface.warnings):
        warn_caller("\n".join(texts))
    return found


def _labelled(stream: Stream) -> Interfaces:
    seen: Counter[str] = Counter()
    labels = []
    for liquid in stream.liquids:
        kind = AQUEOUS if stream.is_aqueous(liquid) else ORGANIC
        seen[kind] += 1
        labels.append(kind if seen[kind] == 1 else f"{kind} {seen[kind]}")

    found: dict[tuple[str, str], Interface] = {}
    if stream.state.gas is not None:
        for i in sorted(range(len(labels)), key=labels.__getitem__):
            found[GAS, labels[i]] = stream.surface(i)
    for (i, j), interface in stream.between.items():
        first, second = sorted((labels[i], labels[j]))
        found[first, second] = interface
    return Interfaces({key: replace(one, warnings=(*stream.warnings, *one.warnings)) for key, one in found.items()})
