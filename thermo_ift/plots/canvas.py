"""Figures for a file or a window. The only module that imports matplotlib at run time."""

import importlib
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from thermo_ift._errors import InputError, InterfaceError
from thermo_ift.numerics.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")
ONE_PANEL, TWO_PANELS = (6.4, 4.4), (10.0, 5.4)  # inches
_DOTS_PER_INCH = 130


def _matplotlib(module: str) -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}")
    except ImportError as error:
        raise InterfaceError(
            f'Plots need matplotlib ({error}). In a clone of thermo_ift, run: pip install ".[plot]"'
        ) from None


def new_axes() -> "Axes":
    """Known to pyplot, so that a notebook or ``pyplot.show()`` shows them."""
    axes: Axes = _matplotlib("pyplot").subplots(figsize=ONE_PANEL, layout="constrained")[1]
    return axes


def new_figure(size: tuple[float, float]) -> "Figure":
    """Likewise."""
    figure: Figure = _matplotlib("pyplot").figure(figsize=size, layout="constrained")
    return figure


def off_screen(size: tuple[float, float]) -> "Figure":
    figure: Figure = _matplotlib("figure").Figure(figsize=size, layout="constrained")
    return figure


def in_window(size: tuple[float, float]) -> "Figure":
    pyplot, advice = _matplotlib("pyplot"), "Write the figure to a file with -o FILE.png."
    try:
        figure: Figure = pyplot.figure(figsize=size, layout="constrained")
    except ImportError as error:  # a backend was chosen that cannot run here
        raise InputError(f"Cannot open a window: {error}. {advice}") from None
    if figure.canvas.required_interactive_framework is None:
        pyplot.close(figure)
        raise InputError(f"Cannot open a window: there is no display, or no toolkit such as Tk. {advice}")
    return figure


def coloured_lines(segments: Sequence[Floats], values: Sequence[float]) -> "LineCollection":
    """On a scale of colours that starts at zero."""
    lines: LineCollection = _matplotlib("collections").LineCollection(segments, array=values, cmap="viridis", zorder=2)
    lines.set_clim(0, max(values))
    return lines


def show() -> None:
    _matplotlib("pyplot").show()


def rendered(figure: "Figure", file_format: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=file_format, dpi=_DOTS_PER_INCH)
    return buffer.getvalue()
