"""`fit_redlich_kister`: the deviations of a binary's measured tensions, and their polynomial."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import AccuracyWarning, InputError
from thermo_ift._stored import PickledWithVersion
from thermo_ift.api.inputs import numbers
from thermo_ift.models import oliveira_2012 as oliveira

_HIGHEST_DEGREE = 5
_POOR_FIT = 0.02


@dataclass(frozen=True)
class RedlichKisterFit(PickledWithVersion):
    """sigma - x1 sigma1 - x2 sigma2 = x1 x2 sum A_K (x1 - x2)^K.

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
    """Fit a Redlich-Kister polynomial to a binary's surface tensions at one temperature.

    Parameters
    ----------
    x1 : list[float]
        Mole fractions of the first component, with 0 and 1 among them, [-]
    sigmas : list[float]
        The tension at each, [N/m]
    degree : int, optional
        Of the polynomial; by default the lowest that an F-test at 5 % accepts, [-]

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
    x, sigma = numbers("x1", x1, "mol/mol"), numbers("sigmas", sigmas, "N/m")
    if x.ndim != 1 or x.shape != sigma.shape:
        raise InputError(f"x1 and sigmas must be lists of one length, not of shapes {x.shape} and {sigma.shape}.")
    if not ((x >= 0) & (x <= 1)).all() or not ((sigma >= 0) & (sigma < 4)).all():
        raise InputError("Mole fractions lie between 0 and 1, and tensions are in N/m: divide mN/m by 1000.")
    mixed = (x > 0) & (x < 1)
    count = len(np.unique(x[mixed]))
    if not ((x == 0).any() and (x == 1).any() and count):
        raise InputError("The deviations need both pure liquids and a mixture. Include points at x1 = 0 and x1 = 1.")
    if degree is not None and not (isinstance(degree, int | np.integer) and 0 <= degree < count):
        raise InputError(f"{count} compositions determine a degree from 0 to {count - 1}, not {degree!r}.")
    pure = np.array([sigma[x == 1].mean(), sigma[x == 0].mean()])
    deviations = oliveira.deviation(sigma, np.column_stack([x, 1 - x]), pure)
    if degree is None:  # two degrees of freedom are the least on which the test means anything
        degree = oliveira.degree_by_f_test(x[mixed], deviations[mixed], max(min(count - 3, _HIGHEST_DEGREE), 0))
    coefficients, squares = oliveira.fit_redlich_kister(x[mixed], deviations[mixed], degree)
    sd = float(squares / mixed.sum()) ** 0.5
    if sd > _POOR_FIT * sigma.mean():
        message = (
            f"A polynomial of degree {degree} misses these tensions by {sd * 1e3:.2g} mN/m: it cannot follow them."
        )
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return RedlichKisterFit(tuple(coefficients.tolist()), tuple(deviations.tolist()), sd)
