"""The table ``ion_estimates``: each ion's share of a salt's effect on water's surface tension, and its volume."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np
from scipy.optimize import least_squares

from thermo_ift._errors import InputError
from thermo_ift.estimates.electrolytes.salt_terms import LINEAR, crowding
from thermo_ift.fitting.rebuild.salts.salt_measurements import SULFURIC, SaltIons, Series, is_plausible
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift_adapters.brines import laliberte_densities

# The regression of the slopes. All its standard deviations are assumed, and in mN/m per mol/kg.
_SERIES_SD = {"measured": 0.08, "correlation": 0.08, "seawater": 0.2, "unverified": 0.2}  # for a salt of two ions
_SHORT_SERIES_POINTS = 10  # A series with fewer points is less certain,
_SHORT_SERIES_SD_FACTOR = 4  # by this factor.
_FEATURE_WEIGHT_SD = 2.0
_ORDINARY_ION_SD = 0.3  # of an ion's slope about that of its class
_ADSORBING_ION_SD = 0.8  # likewise, for an ion that may adsorb or is not in the table of ions
_PROTON_SD = 3 * _ADSORBING_ION_SD
_MAX_SLOPE_T = 335.0  # K. The slope is for 25 C, and hotter points are left out of it.
_CHLORIDE_SALTING_FEATURE = 0.318  # ten times chloride's salting-out constant in L/mol
_SALTING_PER_CHARGE = 0.06  # L/mol, assumed for an anion that has no salting-out constant

# The prior of the volumes, which is all that an ion without data has. All are assumed.
_VOLUME_PER_MASS = {1: 180, -1: 400}  # cm^3/kg by charge, and zero for any other charge
_CONTRACTION_PER_CHARGE = 8  # cm^3/mol for each charge beyond the first
_GENERIC_ION_MASS = 0.06  # kg/mol
_PRIOR_VOLUME_SLOPE = 2.0
_VOLUME_PRIOR_WEIGHT = 0.02


def with_ion_estimates(
    database: Database, salts: Mapping[SaltIons, Sequence[Series]], volumes: Mapping[str, float]
) -> Database:
    """Return the database with a row for each ion: its slope fitted to these salts, and its given volume."""
    rows = [
        # Adding zero turns -0.0 into 0.0.
        {"ion": ion, "slope": f"{slope + 0.0:.3f}", "slope_error": f"{error:.3f}", "volume": f"{volumes[ion]:.2f}"}
        for ion, (slope, error) in ion_slopes(salts).items()
    ]
    return database.replacing(ion_estimates=rows)


def _all_ions() -> list[str]:
    """Return the ions of the table, and a generic one of each charge that stands for any other."""
    return [*ions.table(), *(f"any{charge:+}" for charge in (-3, -2, -1, 1, 2, 3))]


def ion_slopes(salts: Mapping[SaltIons, Sequence[Series]]) -> dict[str, tuple[float, float]]:
    """Return each ion's share of d sigma / d m at 25 C and its standard error, both in mN/m per mol/kg.

    A salt's slope is the sum of its ions'. These are the posterior of a linear regression with a Gaussian prior.
    """
    names = _all_ions()
    design = []
    slopes = []
    variances = []
    for pair, all_series in salts.items():
        if pair == SULFURIC:  # It is mostly H+ and HSO4-, which its formula does not show.
            continue
        counts = dict(zip(pair, ions.counts(*pair), strict=True))
        for series in filter(is_plausible, all_series):
            design.append([counts.get(ion, 0) for ion in names])
            slopes.append(_series_slope(pair, series))
            variances.append(_series_sd(pair, series) ** 2)

    X = np.array(design, float)
    prior = _prior_covariance(names)
    gain = prior @ X.T @ np.linalg.inv(X @ prior @ X.T + np.diag(variances))
    means = gain @ slopes
    posterior = prior - gain @ X @ prior
    errors = np.sqrt(np.maximum(posterior.diagonal(), 0.0))
    return {ion: (float(mean), float(error)) for ion, mean, error in zip(names, means, errors, strict=True)}


def _series_slope(pair: SaltIons, series: Series) -> float:
    """Return the least-squares s of rise = s m T / 298.15 K, in mN/m per mol/kg, where the rise is linear in m."""
    max_molality = LINEAR / ions.counts(*pair)[0] / ions.charge(pair[0])
    used = (series.m <= max_molality) & (series.T < _MAX_SLOPE_T)
    scaled_m = (series.m * series.T / T_ROOM)[used]
    return float(1e3 * series.rise[used] @ scaled_m / (scaled_m @ scaled_m))


def _series_sd(pair: SaltIons, series: Series) -> float:
    """Return the assumed standard deviation of a series' slope, which grows with the salt's number of ions."""
    sd = _SERIES_SD[series.kind]
    if len(series.T) < _SHORT_SERIES_POINTS:
        sd *= _SHORT_SERIES_SD_FACTOR
    return sd * sum(ions.counts(*pair)) / 2


def _prior_covariance(names: Sequence[str]) -> Floats:
    """Return the prior covariance of the slopes: a part that similar ions share, and each ion's own."""
    features = np.array([_class_features(ion) for ion in names])
    own_sds = np.array([_own_sd(ion) for ion in names])
    return np.asarray(_FEATURE_WEIGHT_SD**2 * features @ features.T + np.diag(own_sds**2))


def _class_features(ion: str) -> list[float]:
    """Return an ion's features: being a cation, a cation's extra charge, an anion's, and an anion's salting out.

    Chloride is the reference, for which all four are zero.
    """
    charge = ions.charge(ion)
    if charge > 0:
        return [1.0, charge - 1.0, 0.0, 0.0]
    row = ions.table().get(ion, {})
    if row.get("kind") == "adsorbing":
        salting = 0.0
    elif row.get("salting"):
        salting = float(row["salting"])
    else:
        salting = -_SALTING_PER_CHARGE * charge
    return [0.0, 0.0, -charge - 1.0, salting * 10 - _CHLORIDE_SALTING_FEATURE]


def _own_sd(ion: str) -> float:
    """Return the prior standard deviation of an ion's slope about that of its class."""
    if ion == "Cl-":  # Only sums of slopes can be measured, so that one ion's is fixed.
        return 0.0
    if ion == "H+":
        return _PROTON_SD
    row = ions.table().get(ion)
    if row is None or row["kind"] == "adsorbing":
        return _ADSORBING_ION_SD
    return _ORDINARY_ION_SD


def ion_volumes() -> tuple[dict[str, float], float]:
    """Return each ion's volume at infinite dilution in cm^3/mol, and the coefficient s of the excess volume.

    A salt's apparent molar volume is the sum of its ions' volumes plus s `crowding`(I) / m. This is fitted with a
    soft L1 loss to thermo's Laliberte densities at 25 C, and regularised towards rough volumes.
    """
    names = _all_ions()
    design = []
    volumes = []
    for salt, m, volume in _apparent_molar_volumes():
        ionic_strength = sum(0.5 * ions.charge(ion) ** 2 * n * m for ion, n in salt.ions.items())
        counts = [salt.ions.get(ion, 0) for ion in names]
        design.append([*counts, crowding(ionic_strength) / m])
        volumes.append(volume)
    X = np.array(design)
    prior = np.array([*map(_rough_volume, names), _PRIOR_VOLUME_SLOPE])

    def residuals(x: Floats) -> Floats:
        return np.append(X @ x - volumes, _VOLUME_PRIOR_WEIGHT * (x - prior))

    fitted = least_squares(residuals, prior, loss="soft_l1").x
    return dict(zip(names, fitted[:-1].tolist(), strict=True)), float(fitted[-1])


def _apparent_molar_volumes() -> Iterator[tuple[ions.Salt, float, float]]:
    """Yield a salt, a molality in mol/kg, and the apparent molar volume there in cm^3/mol."""
    for formula, mass_fractions, densities in laliberte_densities(T_ROOM):
        with suppress(InputError):  # The solute is a molecule, or has an ion that is not covered.
            salt = ions.salt_named(formula)
            is_acid_salt = "H+" in salt.ions and len(salt.ions) != 2
            if is_acid_salt:
                continue
            water_density = densities[0]
            for w, density in zip(mass_fractions[1:], densities[1:], strict=True):
                m = w / (1 - w) / salt.mass
                yield salt, m, (1 / (density * (1 - w)) - 1 / water_density) * 1e6 / m


def _rough_volume(ion: str) -> float:
    """Return an ion's volume in cm^3/mol from its mass and charge alone."""
    charge = ions.charge(ion)
    mass = ions.salt_named(ion).mass if ion in ions.table() else _GENERIC_ION_MASS
    return _VOLUME_PER_MASS.get(charge, 0) * mass - _CONTRACTION_PER_CHARGE * (abs(charge) - 1)
