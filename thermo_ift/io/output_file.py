"""A file to be written: checked before the work begins, and replaced only by a complete one."""

import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from thermo_ift._errors import InputError


class OutputFile:
    """A path that is known to be writable, and whose extension is one of `formats`. `format` is that extension."""

    def __init__(self, name: str, formats: Sequence[str]) -> None:
        self.format = Path(name).suffix[1:].lower()
        if self.format not in formats:
            extensions = ", ".join(f".{extension}" for extension in formats)
            raise InputError(f"Cannot tell the format of {name!r} from its extension. Use {extensions}.")
        self._name = name
        self._path = Path(os.path.realpath(os.path.expanduser(name)))
        with self._draft():  # Making one shows that the folder is writable.
            if self._path.exists() and not (self._path.is_file() and os.access(self._path, os.W_OK)):
                raise InputError(f"Cannot write {name!r}: it is read-only, or not a file. Choose another path.")

    def write(self, content: bytes) -> None:
        """Replace the file by one with this content."""
        with self.replacing() as draft:
            draft.write_bytes(content)

    def is_same_file(self, name: str) -> bool:
        """Return whether the file exists and the path `name` leads to it too."""
        other = Path(os.path.expanduser(name))
        return self._path.exists() and other.exists() and self._path.samefile(other)

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """Yield the path of a draft to fill, which takes the file's place if no error occurs."""
        with self._draft() as draft:
            yield draft
            if self._path.exists():
                shutil.copymode(self._path, draft)
            draft.replace(self._path)

    @contextmanager
    def _draft(self) -> Iterator[Path]:
        """Yield a temporary empty file. It is in the same folder, because only there is a rename atomic."""
        draft = self._path.with_name(f".thermo-ift-{os.urandom(6).hex()}")
        try:
            draft.touch(exist_ok=False)
            try:
                yield draft
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write {self._name!r}: {error.strerror}. Choose another path.") from None
