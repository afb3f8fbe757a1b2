"""The ``thermo-ift`` command. Its flags are public; these modules are not."""

import argparse
import atexit
import gc
import os
import re
import sys
import warnings
from collections.abc import Sequence

from thermo_ift import __version__
from thermo_ift._errors import AccuracyWarning, InputError, InterfaceError
from thermo_ift.cli import batch, coverage, fit, plot, profile, tension

_BETWEEN_COLLECTIONS = 50_000  # objects


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 with an answer, 1 where the state has none, 2 for bad input."""
    parser = argparse.ArgumentParser(prog="thermo-ift", description="Tension of liquid interfaces.")
    parser.add_argument("--version", action="version", version=f"thermo-ift {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command in (tension, profile, plot, batch, fit, coverage):
        command.add_to(commands)
    if argv is None:
        _spare_the_collector()
    arguments = parser.parse_args(_with_negative_values(sys.argv[1:] if argv is None else argv))
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)  # each command prints them from its result
            status: int = arguments.run(arguments) or 0
            sys.stdout.flush()
    except InterfaceError as error:
        print(f"thermo-ift: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def _spare_the_collector() -> None:
    """thermo's tables live as long as the command does, and searching them for garbage takes a tenth of its time."""
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _with_negative_values(words: Sequence[str]) -> list[str]:
    """argparse would take the -5C of "-T -5C" for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("-T", "-P", "--temperature", "--pressure") and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
