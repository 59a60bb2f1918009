"""A 34401A-style voltmeter on the radiometer's output."""

from boresight.control.simulator.instruments.scpi import ScpiInstrument
from boresight.control.simulator.world import SIGNATURE, World

_MAINS = 50.0


class VirtualVoltmeter(ScpiInstrument):
    def __init__(self, world: World) -> None:
        super().__init__(f"Keysight Technologies,34461A,{SIGNATURE},A.03.00")
        self._world = world
        self.function, self.trigger = "VOLT", "IMM"
        self.range, self.cycles, self.samples = 10.0, 10.0, 1
        self.choice("[SENSe:]FUNCtion", "function", "VOLT")
        self.choice("TRIGger:SOURce", "trigger", "IMM")
        self.number("[SENSe:]VOLTage[:DC]:RANGe", "range", 0.1, 1000)
        self.number("[SENSe:]VOLTage[:DC]:NPLCycles", "cycles", 0.02, 100)
        self.number("SAMPle:COUNt", "samples", 1, 50_000)
        self.on("READ?", lambda _: ",".join(self._sample() for _ in range(self.samples)))

    def _sample(self) -> str:
        seconds = self.cycles / _MAINS
        self._world.clock.sleep(seconds)
        volts = self._world.radiometer(seconds)
        return f"{volts if abs(volts) <= 1.2 * self.range else 9.9e37:+.8E}"
