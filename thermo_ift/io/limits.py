"""How large a table may be. Each limit is far above real use, and bounds the time and memory that a file can take."""

from thermo_ift._errors import InputError

ROWS = 5_000_000
COLUMNS = 1_000
CELLS = 100_000_000
COMPONENTS = 100  # including the salts
BYTES = 1_000_000_000
LINES_ABOVE_HEADER = 100


def require_at_most(name: str, count: int, limit: int, what: str) -> None:
    """Raise an `InputError` if the table called `name` has more of `what`, such as "rows", than the limit."""
    if count > limit:
        raise InputError(f"{name} has more than {limit:,} {what}, which is the limit. Split it into smaller tables.")
