"""The sources, warnings and refusals that come with the gases' constants of adsorption."""

from collections.abc import Sequence

import numpy as np

from thermo_ift._notes import Note, Reason, extrapolated, refusal, source, warning
from thermo_ift.estimates.gas.adsorption import Adsorption
from thermo_ift.methods.common_notes import is_beyond
from thermo_ift.numerics.arrays import Floats
from thermo_ift.substances.substance import Substance

_NOTICEABLE_SHARE = 0.1  # of the dry gas
_NOTICEABLE_PRESSURE = 5e4  # Pa. Below this partial pressure, no gas does much to a tension.
_PRESSURE_REACH = 1.3  # times the highest measured pressure, before that is worth a warning


def notes_on_gases(
    gases: Sequence[Substance], constants: Sequence[Adsorption], T: Floats, P: Floats, ys: Floats
) -> list[Note]:
    """P is the dry gas's pressure, and `ys` are its mole fractions."""
    is_noticeable = (ys > _NOTICEABLE_SHARE) & (ys * P[:, None] > _NOTICEABLE_PRESSURE)
    notes = []
    for gas, one, matters in zip(gases, constants, is_noticeable.T, strict=True):
        subject = f"The adsorption of {gas.name}"
        notes.append(source(f"Adsorption of {gas.name}", one.source, one.tier))
        if one.tier == "fitted":
            notes.append(extrapolated(subject, one.T_range, matters & is_beyond(T, one.T_range)))
            too_high = f"{subject} is extrapolated: it is known up to {one.highest_P / 1e6:.3g} MPa."
            notes.append(warning(too_high, matters & (_PRESSURE_REACH * one.highest_P < P)))
        elif one.is_known:
            notes.append(warning(f"{subject} is estimated by a rule, and was not compared with measurements.", matters))
    estimated = [one.tier == "estimated" for one in constants]
    if any(estimated):
        origin = "estimated for a noticeable share of the gas"
        notes.append(source("Adsorption", origin, tier="estimated", where=ys @ estimated > _NOTICEABLE_SHARE))
    return notes + _refusal_of_unknown(gases, constants, P, ys)


def _refusal_of_unknown(
    gases: Sequence[Substance], constants: Sequence[Adsorption], P: Floats, ys: Floats
) -> list[Note]:
    is_unknown = np.array([not one.is_known for one in constants])
    if not is_unknown.any():
        return []
    share = ys @ is_unknown

    def why(state: int) -> str:
        name = gases[int((ys[state] * is_unknown).argmax())].name
        return (
            f"{name} bonds to water, and its effect on the tension is not known. It is covered up to "
            f"{_NOTICEABLE_SHARE:.0%} of the gas, and here such gases make up {share[state]:.0%}. Give its constants "
            "with Parameters().with_gas(), or fit them to measured tensions."
        )

    return [refusal(Reason.NO_DATA, why, (share > _NOTICEABLE_SHARE) & (share * P > _NOTICEABLE_PRESSURE))]
