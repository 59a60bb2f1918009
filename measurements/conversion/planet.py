"""Patterns for radio planning tools, which want a horizontal and a vertical cut."""

from pathlib import PurePath

import numpy as np

from boresight.core.display import show, show_angle
from boresight.core.files import Remarks
from boresight.core.numeric import power_db
from boresight.measurements.cut import Cut
from boresight.measurements.formats import Contents, msi
from boresight.measurements.formats.planes import level_at, upright_planes
from boresight.measurements.pattern import Interpolator, PatternCuts
from boresight.measurements.sphere import Pattern

_DEGREES = np.radians(np.arange(360.0))
_DEEPEST_DB = 99.0


def write(contents: Contents, remarks: Remarks) -> str:
    first_plane = next(iter(contents.cuts.values()), ())
    frequencies = [p.frequency for p in contents.patterns] or [c.frequency for c in first_plane]
    if len(frequencies) > 1:
        contents = contents.at(kept := frequencies[(len(frequencies) - 1) // 2])
        remarks.warnings.append(
            f"An MSI file holds one frequency, so all but {show(kept, 'Hz')} are dropped. "
            "Choose another with --frequency."
        )
    if contents.solid:
        cuts, peak = _through_peak(contents.patterns[0], remarks)
    else:
        cuts = _as_given(contents, remarks)
        peak = contents.stated.get("peak_gain_dbi", max(c.level_db.max() for c in cuts.values()))
    if any(pattern.e_theta is not None for pattern in contents.patterns):
        remarks.warnings.append("The conversion drops the phase and the polarization.")
    first = next(iter(cuts.values()))
    if not first.absolute:
        remarks.warnings.append("Its levels are relative, so the file has no GAIN. Add it by hand.")
    if not all(cut.closed for cut in cuts.values()):
        remarks.warnings.append("Angles that it does not cover are written 60 dB or more down.")
    attenuation = {
        n: np.clip(peak - level_at(c, _DEGREES), 0, _DEEPEST_DB) for n, c in cuts.items()
    }
    name = PurePath(contents.patterns[0].name).stem if contents.patterns else ""
    keys = {"name": name or "antenna", **contents.labels, **_figures(cuts, remarks)}
    return msi.write(attenuation, peak if first.absolute else None, first.frequency, keys)


def _as_given(contents: Contents, remarks: Remarks) -> dict[str, Cut]:
    polar = any(name.startswith("phi=") for name in contents.cuts)
    cuts = [plane[0] for plane in upright_planes(contents, polar)]
    if contents.cuts.keys() <= set(msi.PLANES):
        return dict(zip(contents.cuts, cuts, strict=True))
    if len(cuts) == 1:
        remarks.warnings.append("Its one cut is written as the horizontal; there is no vertical.")
    else:
        remarks.notes.append("Its first plane is written as the horizontal, and the next upright.")
    if len(contents.cuts) > 2:
        remarks.warnings.append("The conversion drops all but two of its cuts.")
    return dict(zip(msi.PLANES, cuts, strict=False))


def _through_peak(pattern: Pattern, remarks: Remarks) -> tuple[dict[str, Cut], float]:
    """The two cuts of a sphere, and its peak. Without a gain, its directivity stands for one."""
    between = Interpolator(pattern)
    peak, turn = between.peak, between.turn()
    if abs(np.cos(peak.theta)) > np.sqrt(0.5):  # as on a range, it faces along z
        front = 0.0 if peak.theta < np.pi / 2 else np.pi
        paths = [(front - turn, 0 * turn), (front - turn * np.cos(front), np.pi / 2 + 0 * turn)]
        remarks.notes.append(f"The front was taken as {'−' if front else '+'}z, and up as +y.")
    else:
        paths = [(peak.theta + 0 * turn, peak.phi - turn), (np.pi / 2 + turn, peak.phi + 0 * turn)]
        remarks.notes.append(
            f"Up was taken as +z, and the front as φ = {show_angle(peak.phi)}. The horizontal cut "
            "is the cone through the peak."
        )
    remarks.warnings.append("An MSI file holds two cuts, so the rest of the sphere is dropped.")
    offset = 0.0
    if pattern.scale in ("relative", "eirp"):
        offset = -float(power_db(between.grid.mean))
        remarks.warnings.append("It states no gain, so GAIN is its directivity, with no loss.")
    cuts = {}
    for name, path in zip(msi.PLANES, paths, strict=True):
        if cut := between.cut(turn, *path):
            cuts[name] = Cut.from_samples(cut.angle, cut.level_db + offset, cut.frequency, True)
    return cuts, float(power_db(peak.power)) + offset


def _figures(cuts: dict[str, Cut], remarks: Remarks) -> dict[str, str]:
    keys = {}
    for name, cut in cuts.items():
        result = PatternCuts(cuts=(cut,)).reduce()
        if (width := result["hpbw_deg"]) is not None:
            keys[f"{name[0]}_width"] = f"{width:.1f}"
            if width < 3:
                remarks.warnings.append(f"Steps of 1° are too coarse for its {name} beam.")
        if name == "horizontal" and result["front_to_back_db"] is not None:
            keys["front_to_back"] = f"{min(result['front_to_back_db'], _DEEPEST_DB):.1f}"
    return keys
