"""How a salt's rise in surface tension changes with temperature, and which salts' evidence for that is not believed.

By Gibbs's equation the rise is R T times an integral of the salt's surface deficit, so that it goes roughly as T. The
measured salts bear that out. A correlation that departs far from them, with no measurement behind it here, does not
set a salt's trend.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.fitting.rebuild.constants import robust_deviation
from thermo_ift.fitting.rebuild.salts.salt_measurements import SaltIons, Series, is_plausible
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM

_MIN_T_SPAN = 20.0  # K. A series that spans less says nothing of a trend.
_MIN_MEASURED_SERIES = 5  # Fewer do not show how far the trends of salts differ.
_MAX_DEVIATIONS = 3.0  # A trend this many standard deviations from the measured salts' median is an outlier.


def trend(series: Series) -> float:
    """Return d ln(rise) / d ln T at 25 C, which is the least-squares n of

    rise = (a m + b m^2) (1 + n (T / 298.15 K - 1)).
    """

    def residuals(x: Floats) -> Floats:
        a, b, n = x
        return np.asarray((a + b * series.m) * series.m * (1 + n * (series.T / T_ROOM - 1)) - 1e3 * series.rise)

    return float(least_squares(residuals, [1.0, 0.0, 1.0]).x[2])


def doubtful_trends(salts: Mapping[SaltIons, Sequence[Series]]) -> set[SaltIons]:
    """Return the salts whose trend rests on correlations alone, all of which are outliers among the measured salts.

    Acids are passed over, because their dissociation changes with temperature and gives them trends of their own.
    """
    evidence = {
        pair: [series for series in all_series if np.ptp(series.T) >= _MIN_T_SPAN and is_plausible(series)]
        for pair, all_series in salts.items()
        if pair[0] != "H+"
    }
    measured = [trend(series) for all_series in evidence.values() for series in all_series if series.kind == "measured"]
    if len(measured) < _MIN_MEASURED_SERIES:
        return set()
    typical = np.median(measured)
    limit = _MAX_DEVIATIONS * robust_deviation(np.array(measured) - typical)

    def is_doubtful(series: Series) -> bool:
        return series.kind != "measured" and bool(abs(trend(series) - typical) > limit)

    return {pair for pair, all_series in evidence.items() if all_series and all(map(is_doubtful, all_series))}


def in_proportion_to_T(series: Series) -> Series:
    """Return a correlation's points with their rise at 25 C kept, and made proportional to T from there.

    A series that spans too few temperatures to have a trend is returned as it is.
    """
    if np.ptp(series.T) < _MIN_T_SPAN:
        return series
    rise = np.empty_like(series.rise)
    for m in np.unique(series.m):
        at_m = series.m == m
        _, at_room = np.polyfit(series.T[at_m] - T_ROOM, series.rise[at_m], 1)
        rise[at_m] = at_room * series.T[at_m] / T_ROOM
    return series._replace(rise=rise)
