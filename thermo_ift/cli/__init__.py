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
from thermo_ift.cli import batch, coverage, fit, interfaces, plot, profile, tension

_EXIT_OK = 0
_EXIT_NO_ANSWER = 1
_EXIT_BAD_INPUT = 2

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_FLAGS_WITH_SIGNED_VALUES = ("-T", "-P", "--temperature", "--pressure")
_NEGATIVE_VALUE = re.compile(r"-[\d.]")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 0 with an answer, 1 where the state has none, 2 for bad input."""
    parser = _parser()
    if argv is None:  # The process is the command's own.
        _collect_garbage_less_often()
        argv = sys.argv[1:]
    arguments = parser.parse_args(_join_negative_values(argv))
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)  # Each command prints them from its result.
            status: int = arguments.run(arguments) or _EXIT_OK
            sys.stdout.flush()
    except InterfaceError as error:
        print(f"thermo-ift: {error}", file=sys.stderr)
        return _EXIT_BAD_INPUT if isinstance(error, InputError) else _EXIT_NO_ANSWER
    except BrokenPipeError:
        # The reader, such as head, has closed the pipe. Python's last flush would fail on it again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _EXIT_OK
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="thermo-ift", description="Tension of liquid interfaces.")
    parser.add_argument("--version", action="version", version=f"thermo-ift {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for module in (tension, interfaces, profile, plot, batch, fit, coverage):
        module.add_to(commands)
    return parser


def _collect_garbage_less_often() -> None:
    """Save the tenth of a command's time that goes on searching thermo's tables, which live as long as it does."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _join_negative_values(words: Sequence[str]) -> list[str]:
    """Return the words with "-T -5C" as "-T=-5C", since argparse would take the -5C for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in _FLAGS_WITH_SIGNED_VALUES and _NEGATIVE_VALUE.match(word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
