"""A file to be written: checked before the work begins, and replaced only by a complete one."""

import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from thermo_ift._errors import InputError


class OutputFile:
    def __init__(self, name: str, formats: Sequence[str]) -> None:
        self._name, self.format = name, Path(name).suffix[1:].lower()
        if self.format not in formats:
            endings = ", ".join(f".{ending}" for ending in formats)
            raise InputError(f"Cannot tell the format of {name!r} from its extension. Use {endings}.")
        self._path = Path(os.path.realpath(os.path.expanduser(name)))
        with self._draft():
            if self._path.exists() and not (self._path.is_file() and os.access(self._path, os.W_OK)):
                raise InputError(f"Cannot write {name!r}: it is read-only, or not a file. Choose another path.")

    def write(self, content: bytes) -> None:
        with self.replacing() as draft:
            draft.write_bytes(content)

    def is_at(self, name: str) -> bool:
        path = Path(os.path.expanduser(name))
        return self._path.exists() and path.exists() and self._path.samefile(path)

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """A draft to fill, which takes the file's place if no error occurs."""
        with self._draft() as draft:
            yield draft
            if self._path.exists():
                shutil.copymode(self._path, draft)
            draft.replace(self._path)

    @contextmanager
    def _draft(self) -> Iterator[Path]:
        """An empty file in the same folder, from where a rename is atomic."""
        draft = self._path.with_name(f".thermo-ift-{os.urandom(6).hex()}")
        try:
            draft.touch(exist_ok=False)
            try:
                yield draft
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write {self._name!r}: {error.strerror}. Choose another path.") from None
