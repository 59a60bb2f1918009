"""The figures and plots that suit a data file's content."""

import os
from dataclasses import replace

from boresight.core.errors import located
from boresight.core.files import DataFile
from boresight.core.result import Result
from boresight.measurements import formats
from boresight.measurements.impedance import Impedance
from boresight.measurements.network import Network
from boresight.measurements.pattern import PatternCuts


def inspect(path: str | os.PathLike[str], port: int = 1) -> Result:
    """The match of a sweep's `port`, or the beam of a cut."""
    file = DataFile.read(path)
    data = formats.read(file)
    with located(file.name):
        if isinstance(data, Network):
            result = Impedance(sweep=data, port=port).reduce()
        else:
            result = PatternCuts(cuts=data).reduce()
    return replace(result, title=f"{result.title}: {file.name}")
