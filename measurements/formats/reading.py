"""Telling one format from another, and the types of keys that name a data file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated

from boresight.core.errors import located, suggestion
from boresight.core.fields import from_file
from boresight.core.files import DataFile
from boresight.measurements.cut import Cut
from boresight.measurements.formats import (
    asysol,
    cst,
    feko,
    grasp_cut,
    grasp_sph,
    hfss,
    msi,
    nec,
    satimo,
    tabular,
    touchstone,
)
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.planes import estimated_spheres
from boresight.measurements.network import Network
from boresight.measurements.sphere import Pattern


@dataclass(frozen=True)
class Format:
    title: str
    recognizes: Callable[[DataFile], bool]
    read: Callable[[DataFile], Contents]


# The first that recognizes a file reads it.
FORMATS = {
    "ffs": Format("CST far-field source", cst.recognizes_source, cst.read_source),
    "ffe": Format("FEKO far field", feko.recognizes, feko.read),
    "nec": Format("NEC-2 output", nec.recognizes, nec.read),
    "msi": Format("MSI/Planet", msi.recognizes, msi.read),
    "touchstone": Format("Touchstone", touchstone.recognizes, touchstone.read),
    "sph": Format("GRASP spherical waves", grasp_sph.recognizes, grasp_sph.read),
    "cut": Format("GRASP cuts", grasp_cut.recognizes, grasp_cut.read),
    "ffd": Format("HFSS far-field data", hfss.recognizes, hfss.read),
    "cst": Format("CST ASCII far field", cst.recognizes_ascii, cst.read_ascii),
    "asysol": Format("ASYSOL export", asysol.recognizes, asysol.read),
    "satimo": Format("Satimo/MVG text", satimo.recognizes, satimo.read),
    "table": Format("table", lambda file: True, tabular.read),
}


def read(file: DataFile) -> Contents:
    """All that a file holds. What was assumed, and any doubt, goes into `file.remarks`."""
    name = file.options.format or ("table" if file.options.columns else None)
    if name and name.lower() not in FORMATS:
        raise file.error(f'"{name}" is not a format. {suggestion(name, FORMATS)}')
    if not file.text.strip():
        raise file.error("it is empty. Export or copy it again.")
    found = (
        FORMATS[name.lower()] if name else next(f for f in FORMATS.values() if f.recognizes(file))
    )
    with located(file.name):
        contents = replace(found.read(file), format=found.title)
    if plane := file.options.plane:
        cuts = {n: c for n, c in contents.cuts.items() if n.lower().replace(" ", "") == plane}
        if not cuts:
            known = suggestion(plane, contents.cuts) if contents.cuts else "Choose one on its grid."
            raise file.error(f'it has no plane "{plane}". {known}')
        return Contents(cuts={"": next(iter(cuts.values()))}, format=found.title)
    return contents


def read_network(file: DataFile) -> Network:
    network = read(file).network
    if network is None:
        raise file.error(
            "this is not a sweep. Name a Touchstone file, or a table of frequency_hz, s11_re "
            "and s11_im."
        )
    return network


def read_cuts(file: DataFile) -> tuple[Cut, ...]:
    contents = _at_frequency(file)
    if len(contents.cuts) == 1:
        return next(iter(contents.cuts.values()))
    if contents.cuts or contents.patterns:
        example = next(iter(contents.cuts), "phi=0")
        raise file.error(f'it holds several planes. Choose one, as with plane = "{example}".')
    raise file.error("this is not a cut. Name a table of angle_deg and level_db.")


def read_patterns(file: DataFile) -> tuple[Pattern, ...]:
    contents = _at_frequency(file)
    return contents.patterns or estimated_spheres(file, contents)


def read_spheres(file: DataFile) -> tuple[Pattern, ...]:
    """As `read_patterns`, but a plane or two of a sphere are filled out too."""
    contents = _at_frequency(file)
    return contents.patterns if contents.solid else estimated_spheres(file, contents)


def _at_frequency(file: DataFile) -> Contents:
    with located(file.name):
        return read(file).at(file.options.frequency)


NetworkFile = Annotated[Network, from_file(Network, read_network)]
CutsFile = Annotated[tuple[Cut, ...], from_file(tuple, read_cuts)]
PatternsFile = Annotated[tuple[Pattern, ...], from_file(tuple, read_patterns)]
