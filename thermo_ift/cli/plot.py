"""``thermo-ift plot``: its three figures, and where they go."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from thermo_ift._errors import InputError, public_errors
from thermo_ift.cli import plot_diagram, plot_tension, printing
from thermo_ift.cli.options import ALL_METHODS, INTERFACIAL, Commands, add_state_options
from thermo_ift.cli.profile import solve_profile
from thermo_ift.cli.request import Request
from thermo_ift.io.output_file import OutputFile
from thermo_ift.methods.names import DGT
from thermo_ift.plots import canvas
from thermo_ift.plots import profile as profile_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_to(commands: Commands) -> None:
    """Add the command, with a subcommand for each figure."""
    parser = commands.add_parser(
        "plot",
        help="draw a profile, a tension curve or a phase diagram",
        description='Figures. They need matplotlib: pip install ".[plot]" in a clone.',
    )
    parser.set_defaults(run=run)
    figures = parser.add_subparsers(dest="figure", required=True, metavar="FIGURE")
    _add_profile(figures)
    _add_tension(figures)
    _add_diagram(figures)


def _add_profile(figures: Commands) -> None:
    parser = _add_figure(figures, "profile", "the composition across an interface", "water 1-butanol -o profile.png")
    add_state_options(parser, kind=None, methods=[DGT])
    _add_output_option(parser)
    parser.set_defaults(draw=_draw_profile, size=canvas.ONE_PANEL)


def _add_tension(figures: Commands) -> None:
    subject = "the tension against temperature, pressure or composition"
    parser = _add_figure(figures, "tension", subject, "water toluene -T 10C:90C -o tension.png")
    temperature_help = "a range such as 10C:90C; without a range the curve runs along composition"
    pressure_help = "one pressure such as 2bar, or a range such as 1bar:30MPa (default: enough to stay liquid)"
    add_state_options(
        parser, None, ALL_METHODS, temperature_help=temperature_help, salts=True, pressure_help=pressure_help
    )
    _add_output_option(parser)
    parser.add_argument("--vary", metavar="NAME", help="the component whose fraction is raised (default: the last)")
    parser.set_defaults(draw=plot_tension.draw, size=canvas.ONE_PANEL)


def _add_diagram(figures: Commands) -> None:
    parser = _add_figure(
        figures,
        "diagram",
        "the liquid-liquid phase diagram of two or three components, with the tension",
        "water toluene acetone -T 25C -o diagram.png",
    )
    temperature_help = "for two components a range such as 10C:90C (default: that of their data); for three, one value"
    add_state_options(parser, kind=None, methods=INTERFACIAL.methods, temperature_help=temperature_help, gas=False)
    _add_output_option(parser)
    parser.set_defaults(draw=plot_diagram.draw, size=canvas.TWO_PANELS)


def _add_figure(figures: Commands, name: str, subject: str, example: str) -> argparse.ArgumentParser:
    return figures.add_parser(
        name, help=subject, description=f"Draws {subject}.", epilog=f"example: thermo-ift plot {name} {example}"
    )


def _add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="a .png, .svg or .pdf file (default: a window)")


@public_errors()
def run(arguments: argparse.Namespace) -> None:
    """Draw the chosen figure, in a file or in a window."""
    request = Request.from_arguments(arguments)
    output = None if arguments.output is None else OutputFile(arguments.output, canvas.FORMATS)
    figure = canvas.in_window(arguments.size) if output is None else canvas.off_screen(arguments.size)
    warnings = arguments.draw(figure, request)
    printing.print_warnings(warnings)
    if output is None:
        canvas.show()
    else:
        output.write(canvas.render(figure, output.format))


def _draw_profile(figure: "Figure", request: Request) -> Sequence[str]:
    """Draw the profile, and return the warnings."""
    if request.method is not None and request.method.upper() != DGT:
        raise InputError(f"Only gradient theory gives a profile, not {request.method!r}. Leave out --method.")
    profile = solve_profile(request, "plot profile")
    profile_plot.draw(profile, figure.subplots())
    return profile.warnings
