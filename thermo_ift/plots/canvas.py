"""Empty figures for a file or a window. This is the only module that imports matplotlib at run time."""

import importlib
import io
from collections.abc import Sequence
from types import ModuleType
from typing import TYPE_CHECKING

from thermo_ift._errors import InputError, InterfaceError
from thermo_ift.numerics.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")
ONE_PANEL = (6.4, 4.4)  # inches
TWO_PANELS = (10.0, 5.4)  # inches
GRID_COLOUR = "0.92"  # a light grey

_DOTS_PER_INCH = 130


def _import_matplotlib(submodule: str) -> ModuleType:
    try:
        return importlib.import_module(f"matplotlib.{submodule}")
    except ImportError as error:
        raise InterfaceError(
            f'Plots need matplotlib ({error}). In a clone of thermo_ift, run: pip install ".[plot]"'
        ) from None


def new_figure(size: tuple[float, float]) -> "Figure":
    """Return a figure that pyplot knows of, so that a notebook or ``pyplot.show()`` shows it."""
    figure: Figure = _import_matplotlib("pyplot").figure(figsize=size, layout="constrained")
    return figure


def new_axes() -> "Axes":
    """Return the axes of a `new_figure` with one panel."""
    return new_figure(ONE_PANEL).subplots()


def off_screen(size: tuple[float, float]) -> "Figure":
    """Return a figure for a file, which needs no display."""
    figure: Figure = _import_matplotlib("figure").Figure(figsize=size, layout="constrained")
    return figure


def in_window(size: tuple[float, float]) -> "Figure":
    """Return a figure that `show` opens in a window, or raise an `InputError` if none can be opened."""
    remedy = "Write the figure to a file with -o FILE.png."
    try:
        figure = new_figure(size)
    except ImportError as error:  # The chosen backend cannot run here.
        raise InputError(f"Cannot open a window: {error}. {remedy}") from None
    if figure.canvas.required_interactive_framework is None:
        _import_matplotlib("pyplot").close(figure)
        raise InputError(f"Cannot open a window: there is no display, or no toolkit such as Tk. {remedy}")
    return figure


def coloured_lines(segments: Sequence[Floats], values: Sequence[float]) -> "LineCollection":
    """Return line segments coloured by their values, on a scale that starts at zero."""
    collections = _import_matplotlib("collections")
    lines: LineCollection = collections.LineCollection(segments, array=values, cmap="viridis", zorder=2)
    lines.set_clim(0, max(values))
    return lines


def show() -> None:
    """Open the windows, and wait until they are closed."""
    _import_matplotlib("pyplot").show()


def render(figure: "Figure", file_format: str) -> bytes:
    """Return the figure as the content of a file in one of `FORMATS`."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=file_format, dpi=_DOTS_PER_INCH)
    return buffer.getvalue()
