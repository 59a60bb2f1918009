"""Reading the user's files, remembering what was read, and writing without leaving half a file."""

import contextlib
import glob
import os
import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath

from boresight.core import limits
from boresight.core.errors import InputError, StorageError, suggestion
from boresight.core.numerals import plain_signs
from boresight.core.reading_options import ReadingOptions
from boresight.core.result import Result
from boresight.core.text import decode
from boresight.core.workbooks import is_workbook, sheet_text


@dataclass
class Remarks:
    """What readers assumed, and what they doubt. Add `as_result()` to the result that follows."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def as_result(self) -> Result:
        return Result("", warnings=tuple(self.warnings), notes=tuple(self.notes))


@dataclass(frozen=True)
class DataFile:
    """A file's bytes, under the name that messages should call it."""

    name: str
    content: bytes
    options: ReadingOptions = field(default_factory=ReadingOptions)
    remarks: Remarks = field(default_factory=Remarks, compare=False)

    @classmethod
    def read(
        cls, path: str | os.PathLike[str], options: ReadingOptions | None = None
    ) -> "DataFile":
        file = Path(path)
        try:
            content = _read_bytes(file)
        except FileNotFoundError:
            ending = glob.escape(file.suffix)
            similar = [p.name for p in file.parent.glob(f"*{ending}") if p.is_file()]
            hint = suggestion(file.name, similar)
            cure = hint if hint.endswith("?") else "Check the name and the folder."
            raise InputError(f"there is no such file. {cure}", str(path)) from None
        except InputError:
            raise
        except (OSError, ValueError) as error:
            cause = "this is a folder" if file.is_dir() else _reason(error)
            raise InputError(f"{cause}. Name a file that you may read.", str(path)) from None
        return cls(str(path), content, options or ReadingOptions())

    @cached_property
    def text(self) -> str:
        """The content as text with plain line ends, however it was saved."""
        if is_workbook(self.content):
            return sheet_text(self.content, self.name, self.options.sheet)
        text, guessed = decode(self.content, self.name, self.options.encoding)
        if guessed:
            self.note(f"it is not Unicode, and was read as {guessed}.")
        return text

    @cached_property
    def lines(self) -> list[str]:
        if self.text.count("\n") > 2 * limits.ROWS:
            raise self.error(f"a file may have {limits.ROWS:,} rows. Split it.")
        return self.text.split("\n")

    @cached_property
    def head(self) -> str:
        """Enough of the text to tell its format by."""
        return plain_signs(self.text[:20_000])

    def note(self, assumption: str) -> None:
        """Tell the user what was assumed in reading it."""
        self._remark(self.remarks.notes, assumption)

    def warn(self, doubt: str) -> None:
        self._remark(self.remarks.warnings, doubt)

    def warn_cut_short(self) -> None:
        self.warn(
            f"the last number, on line {len(self.lines)}, is shorter than those above it. "
            "The file may have been cut off."
        )

    def _remark(self, remarks: list[str], text: str) -> None:
        if (remark := f"{PurePath(self.name).name}: {text}") not in remarks:
            remarks.append(remark)

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(problem, self.name, f"line {line}" if line else "")


class Folder:
    """Where a document's relative paths lead: a folder on disk, or copies kept in a database.

    It keeps each file that it hands out, so that a run can store all that it depended on.
    """

    def __init__(self, root: Path | None, kept: Mapping[str, bytes] | None = None) -> None:
        self.root = root
        self.kept = dict(kept or {})
        self.remarks = Remarks()

    def read(self, name: str, beside: str = "") -> DataFile:
        """The file that the document `beside` calls `name`."""
        key = self.resolve(name, beside)
        if key not in self.kept:
            if self.root is None:
                raise InputError("this file was not stored with the run.", key)
            self.kept[key] = DataFile.read(self.root / key).content
        return DataFile(self.label(key), self.kept[key], remarks=self.remarks)

    def label(self, key: str) -> str:
        return key if self.root is None else str(self.root / key)

    @staticmethod
    def resolve(name: str, beside: str) -> str:
        path = name.replace("\\", "/")
        if path[1:2] == ":":  # a Windows drive
            return path
        return posixpath.normpath(posixpath.join(posixpath.dirname(beside), path))


def _read_bytes(file: Path) -> bytes:
    too_large = InputError(
        f"it is larger than {limits.FILE_BYTES // 10**6:,} MB, the most that is read. Split it.",
        str(file),
    )
    with file.open("rb") as stream:
        size = os.fstat(stream.fileno()).st_size
        if size > limits.FILE_BYTES:
            raise too_large
        content = stream.read(size or limits.FILE_BYTES + 1)  # a pipe has no size
    if len(content) > limits.FILE_BYTES:
        raise too_large
    return content


def write_file(path: Path, content: str | bytes, *, overwrite: bool = False) -> Path:
    """Write all of `content` or nothing. An existing file is kept unless `overwrite` is set."""
    return write_files({path: content}, overwrite=overwrite)[0]


def write_files(files: Mapping[Path, str | bytes], *, overwrite: bool = False) -> list[Path]:
    """The same for several. None takes its name until all are safely on the disk."""
    partials = {path: path.parent / f".{os.getpid()}-{n}.part" for n, path in enumerate(files)}
    try:
        for path in files:
            if path.is_dir() or (path.exists() and not overwrite):
                cure = "Name a file." if path.is_dir() else "Choose another name, or add --force."
                raise InputError(f"it exists already. {cure}", str(path))
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with partials[path].open("wb") as out:
                out.write(content.encode(errors="replace") if isinstance(content, str) else content)
                out.flush()
                os.fsync(out.fileno())
        for path, partial in partials.items():
            partial.replace(path)
    except OSError as error:
        raise StorageError(
            f"cannot write it ({_reason(error)}). Close any program that has it open, "
            "free some space or choose another place.",
            str(path),
        ) from error
    finally:
        for partial in partials.values():
            with contextlib.suppress(OSError):
                partial.unlink()
    return list(files)


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
