"""GRASP .sph files: coefficients of spherical waves, from TICRA's programs, FEKO and others."""

import re
from dataclasses import replace
from typing import cast

import numpy as np

from boresight.core.files import DataFile
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import Lines, format_rows, pairs, parts, stated_frequency
from boresight.measurements.formats.samples import (
    chosen_blocks,
    note_conventions,
    one_for_each_frequency,
    scale_tag,
    tagged_scale,
)
from boresight.measurements.sphere import Pattern, Scale
from boresight.measurements.waves import Modes
from boresight.measurements.waves.wigner import MOST_DEGREE

_COUNTS = re.compile(r"\s*(?:\d+[\s,;]+){3,4}\d+[\s,;]*")
_FIRST_ORDER = re.compile(r"\s*0[\s,;]+[-+]?[\d.,]+(?:[eEdD]?[-+]?\d+)?[\s,;]*")


def recognizes(file: DataFile) -> bool:
    head = [line[:200] for line in file.head.split("\n", 14)[:14]]
    counts = [at for at, line in enumerate(head[:5]) if _COUNTS.fullmatch(line)]
    opened = counts and any(map(_FIRST_ORDER.fullmatch, head[counts[0] + 3 : counts[0] + 7]))
    return bool(opened or (counts and file.name.lower().endswith(".sph")))


def read(file: DataFile) -> Contents:
    lines, blocks = Lines(file), []
    while lines.more():
        blocks.append(_block(lines))
    lines.finish()
    modes = one_for_each_frequency(file, chosen_blocks(file, blocks))
    if file.options.time_sign == "minus":
        raise file.error("the format fixes its time factor. Leave out --time-sign.")
    note_conventions(file, modes[0].scale, phased=True)
    step = 1 if len(modes) < 20 else 2  # degrees
    return Contents(patterns=tuple(_far_field(block, step) for block in modes), modes=modes)


def _far_field(modes: Modes, step: int) -> Pattern:
    modes = modes.trimmed()
    steps = max(180 // step, 180 * (modes.degree // 90))
    return modes.pattern(np.linspace(0, np.pi, steps + 1), np.arange(2 * steps) * np.pi / steps)


def _block(lines: Lines) -> Modes:
    text = _text_until(lines, _COUNTS, 3)
    counts = lines.values("NTHE, NPHI, NMAX and MMAX", 4, 5)
    degree = lines.count(counts[2], "as NMAX", MOST_DEGREE)
    order = lines.count(counts[3], "as MMAX", degree, least=0)
    text += _text_until(lines, _FIRST_ORDER, 6)
    rows = degree + order * (2 * degree - order + 1)
    if rows > len(lines.lines) - lines.at:
        raise lines.cut_off(f"the {rows:,} coefficients that it declares")
    q = np.zeros((2, degree + 1, 2 * order + 1), dtype=np.complex128)
    stated = 0.0
    for m in range(order + 1):
        found, power = lines.values("an order and its power", 2)
        if found != m:
            raise lines.error(f"expected the order {m}, and found {found:g}. Export it again.")
        first, stated = max(m, 1), stated + 2 * power
        values = pairs(lines.block((degree + 1 - first) * (2 if m else 1), 4))
        q[:, first:, order - m], q[:, first:, order + m] = (
            (values[:, 0::2], values[:, 1::2]) if m else (values, values)
        )
    total, file = float((np.abs(q) ** 2).sum()), lines.file
    if not total:
        raise lines.error("every coefficient is zero. Export it again.")
    if abs(stated / total - 1) > 0.01:
        file.warn(f"the power that it states is {stated / total:.3g} times that of its modes.")
    # TICRA scales to gain. FEKO, and a range, keep the source's own size.
    is_gain = 0.01 < total < 1.02 and "feko" not in text.lower()
    scale = file.options.scale or tagged_scale(text) or ("gain" if is_gain else "relative")
    modes = Modes.from_hansen(q, stated_frequency(text), cast(Scale, scale), file.name)
    return replace(modes, frequency=modes.frequency or file.options.frequency)


def _text_until(lines: Lines, pattern: re.Pattern[str], most: int) -> str:
    """The free lines above the next that fits `pattern`."""
    taken: list[str] = []
    while len(taken) < most and not pattern.fullmatch(lines.peek()[:200]):
        taken.append(lines.take("the rest of its header"))
    return "\n".join(taken) + "\n"


def write(modes: Modes) -> str:
    q, degree, order = modes.to_hansen(), modes.degree, modes.order
    frequency = f", Freq [GHz]: {modes.frequency / 1e9:.12g}" if modes.frequency else ""
    limits = "  0.0000      180.00      0.0000      359.99      0.00000\n"
    text = [
        f"Spherical waves from Boresight{frequency}\n{scale_tag(modes.scale)}\n"
        f"{2 * degree + 2:6d}{max(2 * order + 2, 4):6d}{degree:6d}{order:6d}\n"
        f"Rotation angles (Theta, Phi, Chi)=(0.0, 0.0, 0.0)\n{limits}{limits}none\nnone\n"
    ]
    for m in range(order + 1):
        block = q[:, max(m, 1) :, [order - m, order + m] if m else [order]]
        text += [f"{m:6d} {(np.abs(block) ** 2).sum() / 2: .9E}\n", format_rows(parts(*block))]
    return "".join(text)
