"""The folder that the page serves. Nothing outside it is read."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from boresight.control import Run, open_run
from boresight.control.record import list_runs
from boresight.core.document import Document
from boresight.core.errors import BoresightError, InputError
from boresight.core.files import DataFile, Folder
from boresight.planner import Campaign

_DEEPEST = 3
_DATABASES = (".sqlite", ".sqlite3", ".db")
_A_CAMPAIGN = re.compile(r"^\s*(\[\s*(antenna|axes)\b|(antenna|axes|include)\s*[.=])", re.MULTILINE)
_A_REDUCTION = re.compile(r"\A(?:(?!\s*\[).*\n)*?\s*method\s*=")


class Shelf:
    """Files are named by their paths from `root`. New runs go into `database`."""

    def __init__(self, root: Path, database: Path) -> None:
        if not root.is_dir():
            raise InputError("there is no such folder. Name the one with your files.", str(root))
        self.root = root.resolve()
        self.database = self.path(str(database)).relative_to(self.root).as_posix()

    def path(self, name: str | Path) -> Path:
        try:
            path = (self.root / name).resolve()
        except (OSError, ValueError, RuntimeError):
            raise InputError("this is not a file's name.", repr(name)) from None
        if not path.is_relative_to(self.root):
            raise InputError(
                "it lies outside the folder that is served. Start `boresight serve` in a folder "
                "that holds it.",
                str(name),
            )
        return path

    def campaigns(self) -> list[str]:
        found = []
        for name in self._files((".toml",)):
            with suppress(InputError):
                text = DataFile.read(self.path(name)).text
                if _A_CAMPAIGN.search(text) and not _A_REDUCTION.match(text):
                    found.append(name)
        return found

    def campaign(self, name: str) -> Campaign:
        path = self.path(name)
        return Campaign.of(Document.load(path.name, _Within(path.parent, self)))

    def runs(self) -> list[tuple[str, Run]]:
        """Every run with its database's name, the newest of each database first."""
        found = []
        for name in dict.fromkeys([self.database, *self._files(_DATABASES)]):
            with suppress(BoresightError):  # another program's, or not made yet
                found += [(name, run) for run in reversed(list_runs(self.path(name)))]
        return found

    def run(self, database: str, number: int) -> Run:
        return open_run(self.path(database), number)

    def holds_files_of(self, run: Run) -> bool:
        """Whether they may be read again, to see that they have not changed."""
        if run.folder is None or not run.folder.is_relative_to(self.root):
            return False
        if (file := run.folder / run.campaign.document.name).is_file():
            self.campaign(str(file))  # refuses one that now names a file outside
        return True

    def _files(self, endings: tuple[str, ...]) -> Iterator[str]:
        for folder, folders, files in os.walk(self.root):
            place = Path(folder).relative_to(self.root)
            deeper = len(place.parts) < _DEEPEST
            folders[:] = sorted(name for name in folders if deeper and not name.startswith("."))
            for name in sorted(files):
                if name.lower().endswith(endings):
                    yield (place / name).as_posix()


class _Within(Folder):
    """A campaign's folder, whose files must lie on the shelf."""

    def __init__(self, root: Path, shelf: Shelf) -> None:
        super().__init__(root)
        self._shelf, self._place = shelf, root.relative_to(shelf.root)

    def resolve(self, name: str, beside: str) -> str:  # type: ignore[override]
        key = super().resolve(name, beside)
        self._shelf.path(self._place / key)
        return key


def fingerprint(campaign: Campaign) -> str:
    """Changes with the campaign's text, so that what starts is what the operator was shown."""
    kept = campaign.document.folder.kept
    texts = [kept[name] for name in sorted(kept) if name.lower().endswith(".toml")]
    return hashlib.sha256(b"\0".join(texts)).hexdigest()
