"""What every procedure with a radiometer does: connect it, let it settle, and read it."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Annotated

from pydantic import Field

from boresight.core import fields
from boresight.core.display import show
from boresight.measurements.radiometry.calibration import KnownTemperature
from boresight.measurements.radiometry.radiometer import FULLY_IN_DB
from boresight.measurements.radiometry.scene import ColdScene
from boresight.planner.campaign import Campaign
from boresight.planner.observing.station import Station
from boresight.planner.procedures.base import Procedure
from boresight.planner.procedures.noise.levels import FULLY_IN, ZERO
from boresight.planner.steps import (
    Acquire,
    Ask,
    Configure,
    MeterSettings,
    Ranging,
    Step,
    Switch,
    Tags,
    Wait,
    WaitUntil,
)


class RadiometerUser(Procedure):
    """A switch with the paths `antenna`, `hot` and `cold` changes the loads for the operator."""

    frequency: fields.Frequency | None = None
    """Defaults to the antenna's."""
    integration: Annotated[fields.Duration, fields.POSITIVE] = 0.2
    samples: Annotated[int, Field(ge=2, le=10_000)] = 25
    """In each reading. Their scatter gives its uncertainty."""
    settle: fields.Duration = 10.0
    """After the radiometer's input has been changed."""

    @property
    def dwell(self) -> float:
        return self.integration * self.samples

    def station(self, campaign: Campaign) -> Station:
        return Station(campaign, self.frequency or campaign.antenna.centre)

    def begin(self, campaign: Campaign) -> Iterator[Step]:
        frequency = self.station(campaign).frequency
        yield Configure("radiometer", MeterSettings(self.integration, self.samples, frequency))
        if campaign.radiometer.full_attenuation:
            yield Switch("attenuator", 0.0)

    def read(self, label: str) -> Iterator[Step]:
        yield Wait(self.settle, "for the radiometer to settle")
        yield Acquire("radiometer", label)

    def read_load(self, campaign: Campaign, name: str, load: KnownTemperature) -> Iterator[Step]:
        """`name` is "hot" or "cold", or "check" and a number."""
        port, words = name.split()[0], "in liquid nitrogen, once it has stopped boiling hard"
        if load.temperature:
            words = f"at {show(load.temperature.value, 'K')}"
        if port in _paths(campaign):
            text = f"See that the switch's {port} path has a matched load {words}."
            yield Ask(text, temperature_setup(port, load))
            yield from _through_switch(port)
        else:
            text = f"Connect the radiometer to the matched load {words}."
            yield Ask(text, {"radiometer": port, **temperature_setup(port, load)})
        yield from self.read(name)

    def read_loads(
        self, campaign: Campaign, hot: KnownTemperature, cold: KnownTemperature
    ) -> Iterator[Step]:
        yield from self.read_load(campaign, "hot", hot)
        yield from self.read_load(campaign, "cold", cold)

    def read_horn(self, label: str, efficiency: float, temperature: float) -> Iterator[Step]:
        setup = {"horn_efficiency": efficiency, "horn_temperature": temperature}
        text = "Put the reference horn on the radiometer's input, pointing at the zenith."
        yield Ask(text, {"radiometer": "horn", **setup})
        yield from self.read(label)

    def read_zero(self, campaign: Campaign) -> Iterator[Step]:
        """The detector with no noise on it, unless that has been typed."""
        radiometer = campaign.radiometer
        if radiometer.zero_reading is None and radiometer.kind == "total-power":
            yield Ask("Take the noise off the detector, to read its zero.", {"radiometer": "dark"})
            yield from self.read(ZERO)

    def read_fully_in(self, campaign: Campaign, label: str = FULLY_IN) -> Iterator[Step]:
        yield Switch("attenuator", campaign.radiometer.full_attenuation or 0.0)
        yield Acquire("radiometer", label)
        yield Switch("attenuator", 0.0)

    def connect_antenna(self, campaign: Campaign, words: str, setup: Tags) -> Iterator[Step]:
        """`words` end the request, and `setup` says what the antenna will look at."""
        frequency = self.station(campaign).frequency
        setup = {
            "antenna": "test",
            "receiver": "radiometer",
            "radiometer_frequency": frequency,
            "line_loss": 0.0,
            **setup,
        }
        if "antenna" in _paths(campaign):
            yield Ask(
                f"Connect {campaign.antenna.name} to the switch's antenna path, {words}.", setup
            )
            yield from _through_switch("antenna")
        else:
            text = f"Connect {campaign.antenna.name} to the radiometer, {words}."
            yield Ask(text, {**setup, "radiometer": "antenna"})

    def prepare_ranging(self, campaign: Campaign) -> Iterator[Step]:
        """The reading through which attenuated pieces are joined."""
        if campaign.radiometer.attenuator_step:
            yield from self.read_fully_in(campaign)

    def read_ranged(
        self, campaign: Campaign, label: str, tags: Tags | None = None
    ) -> Iterator[Step]:
        """With the least attenuation that keeps the detector linear.

        It starts from none each time. When to take attenuation out depends on the reading with
        the attenuator fully in, which a schedule cannot know.
        """
        radiometer = campaign.radiometer
        if not (radiometer.attenuator_step and radiometer.linear_range):
            yield Acquire("radiometer", label, tags or {})
            return
        weak, strong = (end.value for end in radiometer.linear_range)
        step, span = radiometer.attenuator_step, strong - weak
        most = step * (((radiometer.full_attenuation or 0.0) - FULLY_IN_DB) // step)
        ranging = Ranging(weak - span, strong - 0.05 * span, step, 0.0, most)
        yield Switch("attenuator", 0.0)
        yield Acquire("radiometer", label, {**(tags or {}), "ranged": 1.0}, ranging)


def _paths(campaign: Campaign) -> set[str]:
    switch = campaign.instruments.get("switch")
    return set(switch.paths) if switch and "antenna" in switch.paths else set()


def _through_switch(path: str) -> Iterator[Step]:
    yield Ask("Connect the radiometer to the switch.", {"radiometer": "switch"})
    yield Switch("switch", path)


def temperature_setup(name: str, known: KnownTemperature | ColdScene) -> Tags:
    """Zero stands for whichever of the temperature and the pressure is not stated."""
    temperature, pressure = known.temperature, known.liquid_nitrogen_at
    return {
        f"{name}_temperature": temperature.value if temperature else 0.0,
        f"{name}_nitrogen": pressure.value if pressure else 0.0,
    }


def wait_for(time: float, now: float, reason: str) -> Iterator[Step]:
    if time > now:
        yield WaitUntil(datetime.fromtimestamp(time, UTC), reason)
