"""A campaign file: the antenna, the range, the bench and what to measure."""

import os
from typing import Annotated, Any

from pydantic import Field, PrivateAttr

from boresight.core import fields
from boresight.core.document import Document
from boresight.core.errors import InputError
from boresight.measurements.reduction import Accuracy
from boresight.planner.antenna import Antenna, Standard
from boresight.planner.design.tables import DesignTables
from boresight.planner.equipment import BenchTables
from boresight.planner.observing.tables import SkyTables
from boresight.planner.qualifying.tables import QualificationTables


class Campaign(DesignTables, BenchTables, SkyTables, QualificationTables):
    """Read one with `Campaign.read("campaign.toml")`."""

    title: str = ""
    operator: str = ""
    customer: str = ""
    antenna_table: Antenna | None = Field(None, alias="antenna")
    standard: Standard | None = None
    accuracy: Accuracy = Accuracy()
    measure: Annotated[tuple[dict[str, Any], ...], fields.ONE_OR_MORE] = ()
    """Each entry is checked by its method's procedure."""
    simulation: dict[str, Any] = Field(default_factory=dict)
    """The virtual range's hidden truth. Only the virtual range reads it."""

    _document: Document = PrivateAttr()

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Campaign":
        return cls.of(Document.read(path))

    @classmethod
    def given(cls, campaign: "CampaignOrPath") -> "Campaign":
        return campaign if isinstance(campaign, Campaign) else cls.read(campaign)

    @classmethod
    def of(cls, document: Document) -> "Campaign":
        if "method" in document.tables:
            raise document.error("method", "this is a file for `boresight reduce`. Use that.")
        campaign = document.check(cls, document.tables)
        campaign._document = document
        return campaign

    @property
    def document(self) -> Document:
        return self._document

    @property
    def antenna(self) -> Antenna:
        if self.antenna_table is None:
            raise self.error(
                "antenna", "this is needed. Add [antenna] with an aperture and a frequency."
            )
        return self.antenna_table

    @property
    def name(self) -> str:
        """What to call the campaign in lists and reports."""
        return self.title or (self.antenna_table.name if self.antenna_table else self.document.name)

    def error(self, key: str, problem: str) -> InputError:
        return self.document.error(key, problem)


CampaignOrPath = Campaign | str | os.PathLike[str]
