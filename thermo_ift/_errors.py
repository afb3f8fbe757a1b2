"""The errors and the warning. Each message names the cause and the way out."""

from collections.abc import Iterator
from contextlib import contextmanager

from thermo_ift_adapters.errors import MissingProperty, UnusableInput


class InterfaceError(Exception):
    """Base of every error that thermo_ift raises."""


class InputError(InterfaceError, ValueError):
    """An argument is wrong: an unknown name, a bad number, a model that does not fit the components."""


class SinglePhaseError(InterfaceError):
    """The state does not hold two liquids: they mix, freeze or boil."""


class ThreeLiquidsError(InterfaceError):
    """The state holds three or more liquids, and so more than one interface."""


class MissingDataError(InterfaceError):
    """There is no parameter for this case, and no sound estimate of one."""


class ConvergenceError(InterfaceError):
    """A solver could not reach an answer that passes its own check."""


class AccuracyWarning(UserWarning):
    """The value is an extrapolation or a weak estimate, or thermo's state had to be corrected."""


@contextmanager
def public_errors() -> Iterator[None]:
    """Turn the adapters' errors into the public ones; also a decorator."""
    try:
        yield
    except UnusableInput as error:
        raise InputError(str(error)) from None
    except MissingProperty as error:
        raise MissingDataError(str(error)) from None
