"""A campaign's tables about its range's qualification."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, PrivateAttr, ValidationInfo, model_validator

from boresight.core import fields
from boresight.core.document import Document, KeyProblem, Section
from boresight.core.errors import InputError
from boresight.core.files import Folder
from boresight.planner.qualifying.record import Record
from boresight.ranges.antenna_factors import FactorFile


class StoredQualification(Section):
    """`[qualification]`: the range's measured stray signals, for every budget that has them."""

    file: str
    """A database with a qualifying run in it, or a .toml file from `boresight qualify --save`."""
    run: Annotated[int, Field(ge=1)] | None = None
    """Defaults to the database's latest qualification."""
    valid_for: Annotated[fields.Duration, fields.POSITIVE] = 365 * 86400.0

    _record: Record = PrivateAttr()

    @model_validator(mode="wrap")
    @classmethod
    def _read(
        cls, table: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        """Of a database only the record is kept with the run, beside the campaign's other files."""
        stored = handler(table)
        if stored is table:
            return stored
        document = info.context if isinstance(info.context, Document) else None
        folder = document.folder if document else Folder(Path())
        name = folder.resolve(stored.file, getattr(table["file"], "origin", ""))
        try:
            if not name.lower().endswith(".toml"):
                database, name = name, f"{name}.qualification.toml"
                if name not in folder.kept and folder.root is not None:
                    record = Record.from_database(folder.root / database, stored.run)
                    folder.kept[name] = record.to_toml().encode()
        except InputError as error:
            raise KeyProblem("file", f"{stored.file}: {error.problem}") from None
        own = Document.load(name, folder)
        stored._record = own.check(Record, own.tables)
        return stored

    @property
    def record(self) -> Record:
        return self._record


class AntennaFactors(Section):
    """`[antenna_factors]`: each is a table of `frequency_hz`, `factor_db` and `u_db`."""

    transmit: FactorFile | None = None
    receive: FactorFile | None = None


class QualificationTables(Section):
    qualification: StoredQualification | None = None
    antenna_factors: AntennaFactors = AntennaFactors()
