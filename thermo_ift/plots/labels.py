"""The wording and the units that all figures share."""

import math
import textwrap

MILLI = 1e-3
MICRO = 1e-6
NANO = 1e-9
KILO = 1e3
MEGA = 1e6

TENSION = "tension (mN/m)"
TEMPERATURE = "temperature (K)"
ERROR_BAND = "one standard error"

# The characters that fit on a line.
PANEL_WIDTH = 70
FIGURE_WIDTH = 110

_MIN_DECIMALS = 1
_MAX_DECIMALS = 5
_ERROR_FLOOR = 1e-5  # mN/m, added so that an uncertainty of zero has a logarithm


def tension_with_error(sigma: float, uncertainty: float, sign: str = "±") -> str:
    """Return a text such as "35.9 ± 1.5 mN/m", to two digits of the uncertainty. The arguments are in N/m."""
    error = uncertainty / MILLI
    decimals = 1 - math.floor(math.log10(error + _ERROR_FLOOR))
    decimals = min(max(decimals, _MIN_DECIMALS), _MAX_DECIMALS)
    return f"{sigma / MILLI:.{decimals}f} {sign} {error:.{decimals}f} mN/m"


def conditions(T: float | None, P: float | None) -> str:
    """Return a text such as " at 300 K and 2 MPa", which is empty if neither is given. T is in K and P in Pa."""
    parts = []
    if T is not None:
        parts.append(f"{T:g} K")
    if P is not None:
        parts.append(_pressure_text(P))
    return f" at {' and '.join(parts)}" if parts else ""


def _pressure_text(P: float) -> str:
    unit, pascals = pressure_unit(P)
    return f"{P / pascals:.4g} {unit}"


def pressure_unit(P: float) -> tuple[str, float]:
    """Return the unit that suits a pressure of this size in Pa, and the pascals in one of it."""
    if P >= MEGA:
        return "MPa", MEGA
    if P >= KILO:
        return "kPa", KILO
    return "Pa", 1.0


def wrap(text: str, width: int) -> str:
    """Return the text in lines of at most `width` characters. An ionic liquid's name can be wider than a panel."""
    return "\n".join(textwrap.fill(line, width) for line in text.splitlines())
