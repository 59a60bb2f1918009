"""From a reader's lists of directions and values to patterns and cuts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar, cast

import numpy as np

from boresight.core import limits
from boresight.core.files import DataFile
from boresight.core.numeric import ComplexArray, FloatArray, power_db, wrap_angle
from boresight.measurements.components import linear, rotated
from boresight.measurements.cut import Cut
from boresight.measurements.formats.contents import Contents, T, is_solid
from boresight.measurements.sphere import Pattern, Scale

B = TypeVar("B")

_MOST_PLANES = 4
_SLACK = 2e-5  # radians
_SCALES: dict[Scale, str] = {
    "relative": "levels are relative, so there is no gain or efficiency; --scale says otherwise.",
    "directivity": "levels are directivity.",
    "gain": "levels are absolute gain.",
    "realized gain": "levels are absolute realized gain.",
    "eirp": "levels are absolute EIRP.",
}


@dataclass(frozen=True, eq=False)
class Samples:
    """One block of a file: radians as it has them, with `fields` as `[E_θ, E_φ]` or else power."""

    theta: FloatArray
    phi: FloatArray
    fields: ComplexArray | None = None
    given_power: FloatArray | None = None
    frequency: float | None = None
    scale: Scale = "relative"
    phased: bool = True

    @property
    def power(self) -> FloatArray:
        if self.fields is None:
            return np.asarray(self.given_power)
        return np.asarray((np.abs(self.fields) ** 2).sum(axis=0))

    def scaled_to(self, total: FloatArray, scale: Scale, file: DataFile) -> "Samples":
        """With the fields at the size that gives `total`, the power that the file also states."""
        own = self.power
        strong = (total > total.max() / 100) & (own > 0)
        if self.fields is not None and strong.any():
            ratio = total[strong] / own[strong]
            if np.ptp(np.quantile(power_db(ratio), [0.02, 0.98])) < 0.5:
                return replace(self, fields=self.fields * np.sqrt(np.median(ratio)), scale=scale)
        if total.any():
            file.warn("its field components do not add up to its total, so only the total is used.")
        return replace(self, fields=None, given_power=total, scale=scale)


def from_ludwig3(pair: ComplexArray, phi: FloatArray, circular: bool = False) -> ComplexArray:
    """E_θ and E_φ from the components along x and y, or from the right and left hands of those."""
    x, y = linear(pair[0], pair[1]) if circular else pair
    return np.array(rotated(x, y, phi))


def assemble(file: DataFile, blocks: Sequence[Samples]) -> Contents:
    """The patterns and cuts in `blocks`, with the user's options applied."""
    blocks = [_right_handed(file, _as_asked(file, block)) for block in chosen_blocks(file, blocks)]
    blocks.sort(key=lambda block: block.frequency or 0)
    patterns = [_pattern(file, block) for block in blocks]
    solid = [pattern for pattern in patterns if is_solid(pattern)]
    cuts: dict[str, dict[float | None, Cut]] = {}
    for block, pattern in zip(blocks, patterns, strict=True):
        if file.options.plane or not solid or (len(solid) == len(blocks) and pattern.phi.size < 7):
            for plane, cut in _planes(block, file.options.plane).items():
                cuts.setdefault(plane, {}).setdefault(cut.frequency, cut)
    if not (solid or cuts):
        raise file.error("it has too few directions for a cut or a sphere. Export more.")
    note_conventions(file, blocks[0].scale, blocks[0].fields is not None and blocks[0].phased)
    if blocks[0].fields is not None or solid:
        file.note("θ runs from +z, and φ from +x toward +y.")
    kept = one_for_each_frequency(file, solid or patterns, quiet=len(cuts) > 1 and not solid)
    return Contents(patterns=kept, cuts={name: tuple(c.values()) for name, c in cuts.items()})


def note_conventions(file: DataFile, scale: Scale, phased: bool) -> None:
    file.note(_SCALES[scale])
    if phased:
        sign = "−" if file.options.time_sign == "minus" else "+"
        file.note(f"its phases were taken to have the time factor exp({sign}jωt).")


def chosen_blocks(file: DataFile, blocks: Sequence[B]) -> Sequence[B]:
    if not blocks:
        raise file.error("it holds no far field. Export it again with one.")
    if len(blocks) > limits.FREQUENCIES:
        raise file.error(f"a file may hold {limits.FREQUENCIES:,} patterns. Export fewer.")
    if (block := file.options.block) is None:
        return blocks
    if block > len(blocks):
        raise file.error(f"it holds only {len(blocks)} block(s). Choose a lower --block.")
    return blocks[block - 1 : block]


def one_for_each_frequency(
    file: DataFile, items: Sequence[T], quiet: bool = False
) -> tuple[T, ...]:
    known = [item for item in items if item.frequency] or items
    first = {item.frequency or 0: item for item in reversed(known)}
    if len(first) < len(items) and not quiet:
        file.warn(
            f"it holds {len(items)} patterns that no frequency tells apart, and the first is "
            "used. Choose another with --block."
        )
    return tuple(first[frequency] for frequency in sorted(first))


def _as_asked(file: DataFile, block: Samples) -> Samples:
    options = file.options
    if options.time_sign == "minus" and block.fields is not None:
        block = replace(block, fields=block.fields.conj())
    if not (block.power.any() and block.power.max() < 1e130):
        raise file.error("its field is zero everywhere, or impossibly strong. Export it again.")
    if max(np.abs(block.theta).max(), np.abs(block.phi).max()) > 100:
        raise file.error("its angles run over many turns. Check their columns and --angle-unit.")
    scale = cast(Scale, options.scale or block.scale)
    return replace(block, frequency=block.frequency or options.frequency, scale=scale)


def _right_handed(file: DataFile, block: Samples) -> Samples:
    """θ = 0 is one direction, so its field must be one vector whatever φ it is given at."""
    pole = np.abs(block.theta) < _SLACK
    if block.fields is None or not block.phased or np.unique(block.phi[pole]).size < 4:
        return block
    if block.power[pole].mean() < 0.01 * block.power.max():
        return block
    along, around = block.fields[:, pole]
    vectors = (np.array(rotated(along, sign * around, -block.phi[pole])) for sign in (1, -1))
    kept, turned = (vector.var(axis=1).sum() / block.power[pole].mean() for vector in vectors)
    if kept > 0.25 and turned < 0.02:
        file.warn(
            "its θ and φ components are left-handed, so E-phi was reversed. If it is φ that runs "
            "backward, the pattern is a mirror image and the sense of polarization is opposite."
        )
        return replace(block, fields=block.fields * [[1], [-1]])
    if kept > 0.25:
        file.warn(
            "its field at θ = 0 changes with φ. Its components may not be those that it names, "
            "or its phase drifted: do not trust its polarization."
        )
    return block


def _pattern(file: DataFile, block: Samples) -> Pattern:
    e_theta, e_phi = (None, None) if block.fields is None else block.fields
    pattern = Pattern.from_samples(
        block.theta,
        block.phi,
        power=block.given_power if block.fields is None else None,
        e_theta=e_theta,
        e_phi=e_phi,
        frequency=block.frequency,
        scale=block.scale,
        phased=block.phased,
        name=file.name,
    )
    if is_solid(pattern):
        _check_grid(file, block, pattern)
    return pattern


def _check_grid(file: DataFile, block: Samples, pattern: Pattern) -> None:
    if missing := int(np.isnan(pattern.power).sum()):
        file.warn(
            f"{missing:,} of the {pattern.power.size:,} directions of its grid have no value. "
            "If the file was cut off, copy it again."
        )
    theta = wrap_angle(block.theta)
    across = (theta < -_SLACK) & (theta > _SLACK - np.pi)
    phi = (block.phi + np.pi * across + _SLACK) % (2 * np.pi)
    row = np.searchsorted(pattern.theta, np.abs(theta) + _SLACK) - 1
    merged = pattern.power[row, np.searchsorted(pattern.phi, phi) - 1]
    if (np.abs(merged - block.power) > 0.1 * block.power.max()).any():
        file.warn(
            "it gives some directions more than once, with values that disagree, and they were "
            "averaged. If it holds several patterns, keep one."
        )


def _planes(block: Samples, wanted: str | None) -> dict[str, Cut]:
    """The block's polar cuts or its conical ones, whichever are fewer; or the one `wanted`."""
    degrees = {"phi": np.degrees(block.phi).round(3), "theta": np.degrees(block.theta).round(3)}
    fixed = min(degrees, key=lambda name: np.unique(degrees[name]).size)
    values = list(dict.fromkeys(degrees[fixed]))
    if wanted and (named := re.fullmatch(r"(theta|phi)=(-?\d+(?:\.\d+)?)", wanted)):
        fixed, values = named[1], [float(named[2])]
    elif len(values) > 2 * _MOST_PLANES:
        return {}
    planes, level = {}, power_db(block.power)
    for at, value in enumerate(values):
        turn = (degrees[fixed] - value) % 360
        sign = np.where(turn < 1e-6, 1, 0)
        if fixed == "phi" and block.theta.min() > -_SLACK and block.theta.max() < np.pi + _SLACK:
            if any((value - earlier) % 180 == 0 for earlier in values[:at]):
                continue
            sign -= np.abs(turn - 180) < 1e-6  # the two halves of one plane
        angle = (sign * block.theta if fixed == "phi" else block.phi)[sign != 0]
        if np.unique(wrap_angle(angle).round(9)).size > 2:
            absolute = block.scale not in ("relative", "eirp")
            cut = Cut.from_samples(angle, level[sign != 0], block.frequency, absolute)
            planes[f"{fixed}={value + 0.0:g}"] = cut
    return planes


def scale_tag(scale: Scale, phased: bool = True) -> str:
    """Words for a free line of a format that cannot say what its levels are."""
    return f"levels: {scale}{'' if phased else ', without phase'}"


def tagged(block: Samples, text: str) -> Samples:
    """`block` as a `scale_tag` in `text` describes it."""
    if "without phase" in text:
        block = replace(block, fields=None, given_power=block.power)
    return replace(block, scale=tagged_scale(text) or block.scale)


def tagged_scale(text: str) -> Scale | None:
    return next((scale for scale in _SCALES if scale_tag(scale) in text), None)
