"""How a call's one `AccuracyWarning` reaches the caller."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from thermo_ift._errors import AccuracyWarning

_QUIET = ContextVar("quiet", default=False)
_PACKAGES_ON_THE_WAY = ("thermo_ift", "thermo_ift_adapters", "thermo", "contextlib")


def warn_caller(message: str) -> None:
    """Raise the warning so that it points at the user's own line."""
    if _QUIET.get():
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _PACKAGES_ON_THE_WAY:
        frame = frame.f_back
        level += 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)


@contextmanager
def quietly() -> Iterator[None]:
    """Results keep their warnings but raise none. A filter would also silence other threads, and might stay on."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)
