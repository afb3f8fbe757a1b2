"""``thermo-ift profile``: the inside of an interface, by density gradient theory."""

import argparse
import csv
import io

import numpy as np

from thermo_ift._results import Profile
from thermo_ift.cli import printing
from thermo_ift.cli.options import Commands, add_state_options
from thermo_ift.cli.request import Request
from thermo_ift.io.output_file import OutputFile
from thermo_ift.plots.labels import MICRO, NANO


def add_to(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = commands.add_parser(
        "profile",
        help="composition across an interface, its thickness and adsorption",
        description="The profile across an interface, by density gradient theory.",
        epilog="example: thermo-ift profile surface methane=0.2 decane=0.8 -T 310.93 --eos PR",
    )
    add_state_options(parser, kind=None, methods=())
    parser.add_argument("--json", action="store_true", help="print the profile as JSON, in SI units")
    parser.add_argument("-o", "--output", metavar="FILE.csv", help="write z (nm), mole fractions and molar densities")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Print a summary of the profile, and save its points if that is asked for."""
    request = Request.from_arguments(arguments)
    output = None if arguments.output is None else OutputFile(arguments.output, ["csv"])
    profile = solve_profile(request, "profile")
    printing.print_warnings(profile.warnings)
    if output is not None:
        output.write(_as_csv(profile).encode())
    print(printing.as_json(profile) if arguments.json else _report(profile))


def solve_profile(request: Request, command: str) -> Profile:
    """Return the profile that was asked for. `command` is what the user typed, for the hint in an error."""
    with request.suggesting_surface(command):
        T = request.T
        composition = request.composition()
        return request.system.profile(T, request.P, gas=request.gas, **composition)


def _report(profile: Profile) -> str:
    columns = {}
    for phase_name, xs in zip(profile.phase_names, profile.phases, strict=True):
        columns[f"x, {phase_name}"] = printing.format_numbers(xs)
    columns["enrichment"] = printing.format_numbers(profile.enrichment, digits=4)
    columns["relative adsorption, umol/m2"] = printing.format_numbers(np.divide(profile.adsorption, MICRO), digits=4)
    lines = [
        printing.headline(profile, profile.P),
        f"thickness {profile.thickness / NANO:.3g} nm",
        "",
        *printing.table_lines("", profile.names, columns),
        "",
        *profile.sources,
    ]
    return "\n".join(lines)


def _as_csv(profile: Profile) -> str:
    fraction_headers = [f"x {name}" for name in profile.names]
    density_headers = [f"rho {name} (mol/m3)" for name in profile.names]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["z (nm)", *fraction_headers, *density_headers])
    writer.writerows(np.column_stack([profile.z / NANO, profile.xs, profile.rhos]).tolist())
    return text.getvalue()
