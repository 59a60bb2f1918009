"""Telling one format from another, and the types of keys that name a data file."""

from typing import Annotated

from boresight.core.errors import InputError, located
from boresight.core.fields import from_file
from boresight.core.files import DataFile
from boresight.core.tables import read_table
from boresight.measurements.cut import Cut
from boresight.measurements.formats import tabular, touchstone
from boresight.measurements.network import Network
from boresight.measurements.sphere import Pattern


def read(file: DataFile) -> Network | tuple[Cut, ...]:
    """A sweep, or cuts at one or more frequencies."""
    with located(file.name):
        if touchstone.recognizes(file):
            return touchstone.read(file)
        table = read_table(file)
        return tabular.network(table) if table.has("s11") else tabular.cuts(table)


def _network(file: DataFile) -> Network:
    data = read(file)
    if not isinstance(data, Network):
        raise InputError("this is not a sweep. Name a Touchstone file.", file.name)
    return data


def _cuts(file: DataFile) -> tuple[Cut, ...]:
    data = read(file)
    if not isinstance(data, tuple):
        raise InputError("this is not a cut. Name a table of angle_deg and level_db.", file.name)
    return data


def read_patterns(file: DataFile) -> tuple[Pattern, ...]:
    return tabular.patterns(read_table(file))


PatternsFile = Annotated[tuple[Pattern, ...], from_file(tuple, read_patterns)]
NetworkFile = Annotated[Network, from_file(Network, _network)]
CutsFile = Annotated[tuple[Cut, ...], from_file(tuple, _cuts)]
