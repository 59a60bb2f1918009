"""The formats that can be written, chosen by the ending of a file's name."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from boresight.core.errors import InputError, located
from boresight.core.files import DataFile, Remarks, write_file
from boresight.core.reading_options import ReadingOptions
from boresight.core.result import Figure, Result
from boresight.core.tables import format_table, format_workbook
from boresight.measurements import formats
from boresight.measurements.conversion import far_fields, planet
from boresight.measurements.cut import Cut
from boresight.measurements.formats import Contents, pattern_tables, sweeps, tabular, touchstone
from boresight.measurements.formats.planes import estimated_spheres
from boresight.measurements.sphere import Pattern

Writer = Callable[[Contents, Remarks], str | bytes]
_TOUCHSTONE = re.compile(r"\.(?:ts|s(\d+)p)")


def _columns(contents: Contents, remarks: Remarks) -> Mapping[str, Iterable[object]]:
    if contents.table is not None:
        table = contents.table
        return {str(found): table.values_at(index) for index, found in table.columns.items()}
    if contents.patterns:
        return pattern_tables.columns(contents.patterns)
    if contents.cuts:
        return tabular.cut_columns(contents.cuts)
    network = contents.network
    assert network is not None
    if network.references or network.reference != 50:
        ohms = ", ".join(f"{value:g}" for value in network.references or [network.reference])
        remarks.warnings.append(f"A table drops the reference of {ohms} Ω, and reads back as 50 Ω.")
    return sweeps.columns(network)


WRITERS: dict[str, Writer] = {
    ".csv": lambda contents, remarks: format_table(_columns(contents, remarks)),
    ".xlsx": lambda contents, remarks: format_workbook({"data": _columns(contents, remarks)}),
    ".msi": planet.write,
    ".pln": planet.write,
    ".cut": far_fields.cut,
    ".sph": far_fields.sph,
    ".ffs": far_fields.ffs,
    ".ffd": far_fields.ffd,
}


def is_writable(path: Path) -> bool:
    ending = path.suffix.lower()
    return ending in WRITERS or bool(_TOUCHSTONE.fullmatch(ending))


def render(contents: Contents, ending: str, remarks: Remarks) -> str | bytes:
    """A file of the format that `ending` names. What it loses is added to `remarks`."""
    lost = list(contents.unkept)
    if ports := _TOUCHSTONE.fullmatch(ending):
        content: str | bytes = _touchstone(contents, ports[1], remarks)
        lost += ["pattern"] * bool(contents.patterns or contents.cuts)
    else:
        if not (contents.patterns or contents.cuts or ending in (".csv", ".xlsx")):
            raise InputError(f"a {ending} file holds a pattern, and this is none. Write .csv.")
        if ending in (".ffs", ".ffd") and not contents.patterns:
            raise InputError(f"a {ending} file needs a sphere, and this is a cut. Write .cut.")
        content = WRITERS[ending](contents, remarks)
        lost += ["impedance"] * bool(contents.network and (contents.patterns or contents.cuts))
    if contents.labels and ending not in (".msi", ".pln"):
        lost.append(f"header ({', '.join(contents.labels)})")
    remarks.warnings += [f"The conversion drops the {what}." for what in lost]
    return content


def _touchstone(contents: Contents, ports: str | None, remarks: Remarks) -> str:
    network = contents.network
    if network is None:
        raise InputError("Touchstone holds a sweep, and this is none. Write .csv, .cut or .msi.")
    if ports and not 0 < int(ports) <= network.ports:
        raise InputError(f"it has {network.ports} port(s). End the name in .s{network.ports}p.")
    if ports and (count := int(ports)) < network.ports:
        remarks.warnings.append(f"The conversion drops every port after port {count}.")
        network = replace(
            network, s=network.s[:, :count, :count], references=network.references[:count]
        )
    if not network.phased:
        remarks.warnings.append("It has no phase, and 0° is written: impedances will be wrong.")
    if unmeasured := touchstone.unmeasured(network):
        remarks.warnings.append(f"{unmeasured} were not measured, and are written as 0.")
    return touchstone.write(network, version=1 if ports else 2)


def convert(
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    options: ReadingOptions | None = None,
    *,
    overwrite: bool = False,
) -> Result:
    """Write `source` in the format that `target`'s ending names. Warnings say what is lost."""
    path, file = Path(target), DataFile.read(source, options)
    if not is_writable(path):
        raise InputError(
            f"end the name in .s1p, .s2p or the like, .ts, {', '.join(WRITERS)}; or for a plot in "
            ".png, .svg, .pdf or .html.",
            str(path),
        )
    if path.exists() and path.samefile(source):
        raise InputError("this is the file being converted. Choose another name.", str(path))
    ending = path.suffix.lower()
    with located(file.name):
        contents = formats.read(file).at(file.options.frequency)
        thin = not (contents.patterns if ending == ".ffd" else contents.solid)
        if ending in (".ffs", ".ffd") and contents.cuts and thin:
            contents = replace(contents, patterns=estimated_spheres(file, contents))
        content = render(contents, ending, file.remarks)
    write_file(path, content, overwrite=overwrite)
    figures = (Figure("format", "Read as", contents.format), Figure("file", "Wrote", str(path)))
    return Result("Conversion", figures) + file.remarks.as_result()


def of_products(products: Sequence[object]) -> Contents | None:
    """The spheres among a result's products or else its cuts, if there are any."""
    patterns = [product for product in products if isinstance(product, Pattern)]
    cuts = [product for product in products if isinstance(product, Cut)]
    if patterns:
        return Contents(patterns=tuple(sorted(patterns, key=lambda p: p.frequency or 0)))
    return (
        Contents(cuts={"": tuple(sorted(cuts, key=lambda c: c.frequency or 0))}) if cuts else None
    )


def write_products(result: Result, path: Path, *, overwrite: bool = False) -> Result:
    """Write the far field that a reduction made. It returns `result`, with what was lost."""
    contents, remarks = of_products(result.products), Remarks()
    if contents is None:
        raise InputError("this result has no far field. Write it as .html or .png.", str(path))
    with located(str(path)):
        content = render(contents, path.suffix.lower(), remarks)
    write_file(path, content, overwrite=overwrite)
    return result + remarks.as_result()
