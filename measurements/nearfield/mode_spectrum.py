"""How a scan's power is shared among its modes, and which of them the antenna can have made."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from boresight.core.charts import LineChart, Trace
from boresight.core.display import show, show_angle
from boresight.core.numeric import FloatArray, power_db
from boresight.core.result import Figure, Result
from boresight.measurements.nearfield.scan import Scan
from boresight.measurements.waves import mode_count

_NOTICEABLE = 1e-3  # of the power


@dataclass(frozen=True, eq=False)
class ModeSpectrum:
    """`power` and `counts` of the measured modes, summed for each value of the index `symbol`."""

    symbol: str
    power: FloatArray
    counts: np.ndarray
    scan: Scan
    antenna_radius: float | None
    modes: int | None

    @cached_property
    def kept(self) -> int:
        """The highest index that is kept. Those above it are echoes and noise."""
        highest = self.power.size - 1
        if self.modes or self.antenna_radius is None:
            return min(self.modes or highest, highest)
        n = min(mode_count(self.antenna_radius, self.scan.wavelength), highest)
        # Echoes and noise make a level floor. What still falls steeply is the antenna's own.
        while (
            n < highest and self.power[n + 1 : n + 3].mean() < self.power[n - 1 : n + 1].mean() / 4
        ):
            n += 1
        return n

    @cached_property
    def radius(self) -> float:
        """The antenna's, or else what its spectrum suggests."""
        held = np.searchsorted(np.cumsum(self.power), (1 - _NOTICEABLE) * self.power.sum())
        return self.antenna_radius or max(int(held), 1) / self.scan.k

    @property
    def dropped(self) -> float:
        return float(self.power[self.kept + 1 :].sum() / self.power.sum())

    def floors(self) -> dict[str, float]:
        """The highest modes show what folds over, and the dropped ones the floor under the rest."""
        floors = {"aliasing": float(self.power[-2:].mean() / self.power.sum())}
        if self.kept + 2 < self.power.size:
            below, above = np.split(self.counts, [self.kept + 1])
            floors["room_scattering"] = float(self.dropped * below.sum() / above.sum())
        return floors

    def doubts(self) -> Iterator[str]:
        if self.dropped > 10 * _NOTICEABLE:
            yield (
                f"The modes above {self.symbol} = {self.kept} were dropped, and they hold "
                f"{100 * self.dropped:.0f} % of the power. Either the echoes are strong, or "
                "antenna_radius or modes is too small: the radius is taken from the axes' centre."
            )
        elif (top := self.floors()["aliasing"]) > _NOTICEABLE / 10:
            yield (
                f"The highest modes that the steps resolve are only "
                f"{show(round(-float(power_db(top))), 'dB')} below the total, so higher ones may "
                "be aliased onto the pattern. Use a smaller angular step."
            )

    def details(self) -> Result:
        index, level = (
            np.arange(self.power.size, dtype=np.float64),
            power_db(self.power / self.power.sum()),
        )
        used = self.counts > 0
        floor = max(10 * math.floor(level[used].min() / 10), -160)
        chart = LineChart(
            "Mode spectrum",
            f"Index {self.symbol}",
            "Share of the received power (dB)",
            (Trace(index[used], level[used]),),
            (floor, 0),
            spans=((self.kept + 0.5, index[-1], "dropped"),) if self.kept < index[-1] else (),
        )
        dropped = float(power_db(self.dropped)) if self.dropped else None
        figures = (
            Figure("mode_count", "Highest mode kept", self.kept),
            Figure("dropped_power_db", "Power in the dropped modes", dropped),
        )
        return Result("", figures, charts=(chart,))


def angular_aliasing(
    scan: Scan, antenna_radius: float | None, resolved: Mapping[str, int]
) -> Iterator[str]:
    """A warning if the steps of an angle resolve fewer modes than the usual kr + 10."""
    needed = math.ceil(scan.k * antenna_radius - 1e-9) + 10 if antenna_radius else 0
    short = [symbol for symbol, highest in resolved.items() if highest < needed]
    if short:
        yield (
            f"An antenna of this radius has modes up to {needed}, but the step of "
            f"{' and '.join(short)} resolves only {min(resolved.values())}, so the rest are "
            f"aliased. Use a step of {show_angle(math.pi / (needed + 1))} or less."
        )
