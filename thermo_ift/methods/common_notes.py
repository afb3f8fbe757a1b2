"""The sources and warnings that several methods share."""

from collections.abc import Sequence

from thermo_ift._notes import Note, extrapolated, source, warning
from thermo_ift.estimates.pure.tension import PureLiquid
from thermo_ift.numerics.arrays import Value
from thermo_ift.substances.substance import Substance

EXTRAPOLATION_REACH = 25.0  # K beyond the data of a parameter, before that is worth a warning
ON_OUR_ACTIVITIES = "on this project's activities; not compared with measurements"


def is_beyond(T: Value, T_range: tuple[float, float], reach: float = EXTRAPOLATION_REACH) -> Value:
    """Whether T lies more than `reach` outside a range."""
    return (T_range[0] - reach > T) | (T_range[1] + reach < T)


def density_sources(substances: Sequence[Substance]) -> list[Note]:
    """Where each liquid's density comes from."""
    return [_density_source(substance) for substance in substances]


def _density_source(substance: Substance) -> Note:
    subject = f"Density of {substance.name}"
    volume = substance.volume
    if volume is None:
        return source(subject, "from its structure, to about 10 %", "estimated")
    origin = volume.method
    if volume.Tmin:
        origin += f", {volume.Tmin:g} to {volume.Tmax:g} K and extrapolated beyond"
    return source(subject, origin, "estimated" if volume.estimated else "")


def pure_tension_warning(liquid: PureLiquid, T: Value, matters: Value) -> Note:
    """The warning that a pure liquid's tension is estimated, or else that it is extrapolated, where it `matters`."""
    subject = f"The surface tension of pure {liquid.compound.name}"
    if liquid.tier == "estimated":
        return warning(f"{subject} is a weak estimate ({liquid.source}).", matters)
    return extrapolated(subject, liquid.T_range, matters & is_beyond(T, liquid.T_range))
