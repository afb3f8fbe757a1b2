"""``thermo-ift profile``: the inside of an interface, by gradient theory."""

import argparse
import csv
import io
from typing import Any

import numpy as np

from thermo_ift._results import Profile
from thermo_ift.cli import printing
from thermo_ift.cli.options import Request, add_state
from thermo_ift.io.output_file import OutputFile
from thermo_ift.plots.labels import NANO

_MICRO = 1e-6


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "profile",
        help="composition across an interface, its thickness and adsorption",
        description="The profile across an interface, by density gradient theory.",
        epilog="example: thermo-ift profile surface methane=0.2 decane=0.8 -T 310.93 --eos PR",
    )
    add_state(parser, None, methods=())
    parser.add_argument("--json", action="store_true", help="print the profile as JSON, in SI units")
    parser.add_argument("-o", "--output", metavar="FILE.csv", help="write z (nm), mole fractions and molar densities")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    request = Request.of(arguments)
    output = None if arguments.output is None else OutputFile(arguments.output, ["csv"])
    profile = profile_of(request, "profile")
    printing.warn(profile.warnings)
    if output:
        output.write(_as_csv(profile).encode())
    print(printing.as_json(profile) if arguments.json else _report(profile))


def profile_of(request: Request, command: str) -> Profile:
    with request.suggesting_surface(command):
        T, composition = request.T, request.composition()
        profile: Profile = request.system.profile(T, request.P, **composition)
    return profile


def _report(profile: Profile) -> str:
    columns = {f"x, {name}": printing.cells(xs) for name, xs in zip(profile.phase_names, profile.phases, strict=True)}
    columns["enrichment"] = printing.cells(profile.enrichment, 4)
    columns["relative adsorption, umol/m2"] = printing.cells(np.divide(profile.adsorption, _MICRO), 4)
    return "\n".join(
        [
            printing.headline(profile, profile.P),
            f"thickness {profile.thickness / NANO:.3g} nm",
            "",
            *printing.table("", profile.names, columns),
            "",
            *profile.sources,
        ]
    )


def _as_csv(profile: Profile) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["z (nm)", *(f"x {n}" for n in profile.names), *(f"rho {n} (mol/m3)" for n in profile.names)])
    writer.writerows(np.column_stack([profile.z / NANO, profile.xs, profile.rhos]).tolist())
    return text.getvalue()
