"""Text from Satimo's and MVG's SatEnv, as a list or a matrix. Angles are in radians."""

import re
from dataclasses import replace

import numpy as np

from boresight.core.files import DataFile
from boresight.core.numerals import word_number
from boresight.core.tables import DataTable
from boresight.core.tables.cells import Cells
from boresight.core.tables.headings import heading
from boresight.measurements.formats import wide
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import stated_frequency
from boresight.measurements.formats.pattern_tables import ANGLES, samples
from boresight.measurements.formats.samples import Samples, assemble

_START = re.compile(
    r"\s*[1-4][ \t,;]*\n(?:\w+ ?=.*\n|[ \t,;]*\n)*\W?(?:phi|theta|freq|azim|elev|\w.*=)"
)
_LAYER = re.compile(r"(?i)e\((?:phi|theta)\) ?\. ")


def recognizes(file: DataFile) -> bool:
    head = file.head[:3000].lower()
    return bool(_START.match(head) or _LAYER.search(head) or head.startswith("trxv"))


def read(file: DataFile) -> Contents:
    if file.head[:4].upper() == "TRXV":
        raise file.error("a .trx file holds uncalibrated readings. Export text from SatEnv.")
    cells = Cells(file)
    table = DataTable(cells, _titles(cells))
    table = wide.melted(table) or table
    settings = "\n".join(line for line in cells.preamble if "=" in line and len(line) < 200)
    fixed = re.findall(r"(?im)^(theta|phi)=([-+.,\deE]+)\(?(\w*)", settings)
    if not any(map(table.has, ANGLES)):
        return Contents(table=table)
    constant = {
        name.lower(): word_number(value) * (np.pi / 180 if unit.lower()[:1] == "d" else 1)
        for name, value, unit in fixed
    }
    file.note("its angles are radians, and |E|² is gain, as SatEnv gives a calibrated far field.")
    frequency = stated_frequency(settings, "Hz")
    blocks = [
        replace(_continued(block), frequency=block.frequency or frequency, scale="gain")
        for block in samples(table, constant)
    ]
    return assemble(file, blocks)


def _titles(cells: Cells) -> list[str]:
    """With the units that SatEnv leaves out. In a matrix, a title holds until the next."""
    titles = list(cells.layout.titles)
    rows = {heading(title).stem for title in titles if "=" not in title}
    across = "frequency" if {"theta", "phi"} <= rows or not rows & {"theta", "phi"} else ""
    across = across or ("theta" if "phi" in rows else "phi")
    unit = {"frequency": "Hz"}.get(across, _angle_unit(cells))
    layer = ""
    for index, title in enumerate(titles):
        name, equals, value = title.rpartition("=")
        layer = name if equals else layer
        if layer and title:
            titles[index] = f"{layer} - {across}='{value}{unit}'"
        elif not heading(title).unit and heading(title).stem in (*ANGLES, "frequency"):
            hertz = heading(title).stem == "frequency"
            titles[index] += " Hz" if hertz else f" {_angle_unit(cells)}"
        elif heading(title).stem == "e" and heading(title).in_db:  # "E Total. dB"
            titles[index] = "level dB"
        elif not heading(title).unit and "phase" in title.lower():
            titles[index] += " rad" if np.nanmax(np.abs(cells.numbers(index))) < 7 else " deg"
    return titles


def _angle_unit(cells: Cells) -> str:
    angles = [
        np.nan_to_num(cells.numbers(index))
        for index, title in enumerate(cells.layout.titles[:3])
        if heading(title).stem in ANGLES
    ]
    return "deg" if any(np.abs(angle).max() > 7 for angle in angles) else "rad"


def _continued(block: Samples) -> Samples:
    """With fields that run on smoothly through the pole.

    SatEnv gives θ ≤ 0 in the unit vectors of the direction across the pole, which are reversed.
    Other versions may not, so the samples at and beside the pole have the last word.
    """
    theta, steps = block.theta, np.unique(block.theta.round(6))
    if block.fields is None or not block.phased or not steps[0] < 0 < steps[-1]:
        return block
    order = np.argsort(block.phi, kind="stable")
    below, pole, above = (
        block.fields[:, order[np.abs(theta[order] - at) < 2e-6]]
        for at in (steps[steps < 0][-1], 0, steps[steps > 0][0])
    )
    sign = np.where(theta < 1e-6, -1, 1)
    if below.shape == pole.shape == above.shape:
        strong = np.linalg.norm(pole) > 0.5 * np.linalg.norm(above)  # a null there tells nothing
        for side, chosen in ((below, theta < -1e-6), (pole, np.abs(theta) <= 1e-6)):
            if strong and np.vdot(side, above).real > 0:
                sign[chosen] = 1
    return replace(block, fields=block.fields * sign)
