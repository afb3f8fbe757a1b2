"""`fit_redlich_kister`: a polynomial for the deviation of a binary's surface tension from the mole-fraction average."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import AccuracyWarning, InputError
from thermo_ift._stored import PickledWithVersion
from thermo_ift.api.inputs import numbers
from thermo_ift.models import oliveira_2012 as oliveira
from thermo_ift.numerics.arrays import Floats

_MAX_DEGREE = 5  # The highest degree that the F-test tries.
_MIN_DEGREES_OF_FREEDOM = 2  # The least on which the F-test means anything.
_POOR_FIT_RELATIVE_RMS = 0.02  # A residual above this share of the mean tension is warned of. Assumed.
_MAX_TENSION = 4  # N/m. A larger number is taken to be in mN/m by mistake.


@dataclass(frozen=True)
class RedlichKisterFit(PickledWithVersion):
    """A Redlich-Kister polynomial fitted to a binary's surface tensions.

    sigma - x1 sigma1 - x2 sigma2 = x1 x2 sum A_K (x1 - x2)^K

    Attributes
    ----------
    coefficients : tuple[float, ...]
        A_0, A_1 and so on, [N/m]
    deviations : tuple[float, ...]
        The left-hand side at each measured point, [N/m]
    sd : float
        Root-mean-square residual of the mixtures, [N/m]
    """

    coefficients: tuple[float, ...]
    deviations: tuple[float, ...]
    sd: float


def fit_redlich_kister(x1: ArrayLike, sigmas: ArrayLike, degree: int | None = None) -> RedlichKisterFit:
    """Return a Redlich-Kister polynomial fitted to a binary's surface tensions at one temperature.

    Parameters
    ----------
    x1 : list[float]
        Mole fractions of the first component, with 0 and 1 among them, [-]
    sigmas : list[float]
        The tension at each, [N/m]
    degree : int, optional
        The degree of the polynomial; by default the lowest that an F-test at 5 % accepts, [-]

    Returns
    -------
    fit : RedlichKisterFit
        Its coefficients go into `Parameters.with_redlich_kister`, [-]

    Examples
    --------
    >>> fit = fit_redlich_kister([0, 0.25, 0.5, 0.75, 1], [0.03, 0.02675, 0.024, 0.02175, 0.02])
    >>> [round(A, 6) for A in fit.coefficients]
    [-0.004]
    """
    x = numbers("x1", x1, "mol/mol")
    sigma = numbers("sigmas", sigmas, "N/m")
    _check_points(x, sigma)
    is_mixture = (x > 0) & (x < 1)
    compositions = len(np.unique(x[is_mixture]))
    if degree is not None and not (isinstance(degree, int | np.integer) and 0 <= degree < compositions):
        raise InputError(
            f"{compositions} compositions determine a degree from 0 to {compositions - 1}, not {degree!r}."
        )

    pure_sigmas = np.array([sigma[x == 1].mean(), sigma[x == 0].mean()])
    deviations = oliveira.deviation(sigma, np.column_stack([x, 1 - x]), pure_sigmas)
    if degree is None:
        most_coefficients = compositions - _MIN_DEGREES_OF_FREEDOM
        highest_degree = max(min(most_coefficients - 1, _MAX_DEGREE), 0)
        degree = oliveira.degree_by_f_test(x[is_mixture], deviations[is_mixture], highest_degree)
    coefficients, sum_of_squares = oliveira.fit_redlich_kister(x[is_mixture], deviations[is_mixture], degree)

    sd = float(sum_of_squares / is_mixture.sum()) ** 0.5
    if sd > _POOR_FIT_RELATIVE_RMS * sigma.mean():
        message = (
            f"A polynomial of degree {degree} misses these tensions by {sd * 1e3:.2g} mN/m: it cannot follow them."
        )
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return RedlichKisterFit(tuple(coefficients.tolist()), tuple(deviations.tolist()), sd)


def _check_points(x: Floats, sigma: Floats) -> None:
    """Raise `InputError` unless these are mole fractions and tensions of both pure liquids and of a mixture."""
    if x.ndim != 1 or x.shape != sigma.shape:
        raise InputError(f"x1 and sigmas must be lists of one length, not of shapes {x.shape} and {sigma.shape}.")
    are_fractions = ((x >= 0) & (x <= 1)).all()
    are_tensions = ((sigma >= 0) & (sigma < _MAX_TENSION)).all()
    if not (are_fractions and are_tensions):
        raise InputError("Mole fractions lie between 0 and 1, and tensions are in N/m: divide mN/m by 1000.")
    has_pure_liquids = (x == 0).any() and (x == 1).any()
    has_mixture = ((x > 0) & (x < 1)).any()
    if not (has_pure_liquids and has_mixture):
        raise InputError("The deviations need both pure liquids and a mixture. Include points at x1 = 0 and x1 = 1.")
