"""``thermo-ift plot``: its three figures, and where they go."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from thermo_ift._errors import InputError, public_errors
from thermo_ift.cli import plot_diagram, plot_tension, printing
from thermo_ift.cli.options import ALL_METHODS, INTERFACIAL, Request, add_state
from thermo_ift.cli.profile import profile_of
from thermo_ift.io.output_file import OutputFile
from thermo_ift.methods.gradient.common import DGT
from thermo_ift.plots import canvas
from thermo_ift.plots.profile import draw

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "plot",
        help="draw a profile, a tension curve or a phase diagram",
        description='Figures. They need matplotlib: pip install ".[plot]" in a clone.',
    )
    figures = parser.add_subparsers(dest="figure", required=True, metavar="FIGURE")

    def add_figure(name: str, what: str, example: str, methods: Sequence[str], **options: Any) -> Any:
        parser = figures.add_parser(
            name, help=what, description=f"Draws {what}.", epilog=f"example: thermo-ift plot {name} {example}"
        )
        add_state(parser, None, methods, **options)
        parser.add_argument("-o", "--output", metavar="FILE", help="a .png, .svg or .pdf file (default: a window)")
        parser.set_defaults(run=run)
        return parser

    profile = add_figure("profile", "the composition across an interface", "water 1-butanol -o profile.png", [DGT])
    profile.set_defaults(draw=_draw_profile, size=canvas.ONE_PANEL)
    tension = add_figure(
        "tension",
        "the tension against temperature or composition",
        "water toluene -T 10C:90C -o tension.png",
        ALL_METHODS,
        temperature="a range such as 10C:90C; at one temperature the curve runs along composition",
        salts=True,
    )
    tension.add_argument("--vary", metavar="NAME", help="the component whose fraction is raised (default: the last)")
    tension.set_defaults(draw=plot_tension.draw, size=canvas.ONE_PANEL)
    diagram = add_figure(
        "diagram",
        "the liquid-liquid phase diagram of two or three components, with the tension",
        "water toluene acetone -T 25C -o diagram.png",
        INTERFACIAL.methods,
        temperature="for two components a range such as 10C:90C (default: that of their data); for three, one value",
    )
    diagram.set_defaults(draw=plot_diagram.draw, size=canvas.TWO_PANELS)


@public_errors()
def run(arguments: argparse.Namespace) -> None:
    request = Request.of(arguments)
    output = None if arguments.output is None else OutputFile(arguments.output, canvas.FORMATS)
    figure = canvas.off_screen(arguments.size) if output else canvas.in_window(arguments.size)
    printing.warn(arguments.draw(figure, request))
    if output:
        output.write(canvas.rendered(figure, output.format))
    else:
        canvas.show()


def _draw_profile(figure: "Figure", request: Request) -> Sequence[str]:
    if request.method is not None and request.method.upper() != DGT:
        raise InputError(f"Only gradient theory gives a profile, not {request.method!r}. Leave out --method.")
    profile = profile_of(request, "plot profile")
    draw(profile, figure.subplots())
    return profile.warnings
