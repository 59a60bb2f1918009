"""The signal and the noise at the receiver, and how far down a pattern they let one read."""

import math
from collections.abc import Iterator

from boresight.core.display import show
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.planner.design.base import across_band
from boresight.planner.design.study import Study
from boresight.ranges.link import Link, lowest_readable_db

_USUAL_ERROR_DB = 1.0


def link_verdicts(study: Study) -> Iterator[Verdict]:
    link = study.link
    if link and link.min_dynamic_range:
        least, at = _least_dynamic_range(study, link)
        short = link.min_dynamic_range - least
        narrower = link.if_bandwidth / 10 ** (max(min(short, 200), 0) / 10)
        advice = f"Add {short:.1f} dB of signal, or narrow the IF bandwidth to {narrower:.2g} Hz."
        yield Verdict("Dynamic range", least, "at least", link.min_dynamic_range, "dB", advice, at)


def _least_dynamic_range(study: Study, link: Link) -> tuple[float, float]:
    band = across_band(study.design.antenna, 3)
    return min((study.levels(link, f).dynamic_range, f) for f in band)


def link_budget(study: Study) -> Result:
    link, antenna = study.link, study.design.antenna
    if link is None:
        return Result("")
    least, at = _least_dynamic_range(study, link)
    levels, place = study.levels(link, at), antenna.place_in_band(at)
    error = (study.targets and study.targets.sidelobe_error) or _USUAL_ERROR_DB
    lowest = lowest_readable_db(least, error)
    strongest, loud = max((study.levels(link, f).signal, f) for f in across_band(antenna, 3))
    figures = (
        Figure("received_power_dbm", "Signal at the receiver", levels.signal, frequency=at),
        Figure("noise_power_dbm", "Noise at the receiver", levels.noise, frequency=at),
        Figure("dynamic_range_db", "Dynamic range", least, frequency=at),
        Figure(
            "lowest_sidelobe_db",
            f"Noise lets one read to {error:g} dB down to",
            min(lowest, 0),
            None,
            at,
        ),
        Figure(
            "compression_margin_db",
            "Margin to compression",
            link.compression - strongest,
            None,
            loud,
        ),
    )
    warnings = []
    if strongest > link.compression:
        warnings.append(
            f"At {show(loud, 'Hz')} the beam's peak brings {show(strongest, 'dBm')}, which drives "
            "the receiver into compression: gain will read low and sidelobes high. Take "
            f"{math.ceil(strongest - link.compression)} dB out."
        )
    if lowest >= 0:
        warnings.append(f"Even the beam's peak is too near the noise to be read to {error:g} dB.")
    rows = (
        ("Into the source, dBm", link.radiated(place)),
        ("Source's gain", study.source_gain_dbi(link, at)),
        ("Path", study.design.transfer_db(at)),
        ("Antenna's gain", study.antenna_gain_dbi(at)),
        ("Preamplifier and cable", link.receiving_gain(place)),
        ("At the receiver, dBm", levels.signal),
    )
    table = Table(
        f"Link budget at {show(at, 'Hz')}",
        {"stage": "Stage", "decibels": "Decibels"},
        tuple((stage, round(level, 1)) for stage, level in rows),
    )
    return Result("", figures, warnings=tuple(warnings), tables=(table,))
