"""Rohde & Schwarz ZNA, ZNB and ZVA network analyzers."""

from collections.abc import Sequence

from boresight.control.drivers.analyzers.scpi_analyzer import ScpiAnalyzer
from boresight.control.drivers.analyzers.sweeping import OURS, trace_name
from boresight.core.numeric import FloatArray


class RohdeSchwarz(ScpiAnalyzer):
    def identify(self) -> str:
        return self.scpi.identify(r"^Rohde[^,]*,\s*Z[NV]", "a ZNA, ZNB or ZVA")

    def hold(self) -> None:
        # A bare REAL would mean 32 bits.
        self.scpi.send("INIT1:CONT OFF", "TRIG1:SEQ:SOUR IMM", "FORM REAL,64", "FORM:BORD SWAP")

    def define(self, parameters: Sequence[str]) -> Sequence[str]:
        # Names are not case-sensitive, and need not come back as they were given.
        traces = {name.lower(): p for name, p in self.catalogue("CALC1:PAR:CAT?").items()}
        wanted = {trace_name(name): name for name in parameters}
        # Ours are added first, since a channel that loses its last trace is deleted.
        self.scpi.send(
            *(f"CALC1:PAR:SDEF '{n}','{p}'" for n, p in wanted.items() if n not in traces)
        )
        old = [name for name in traces if name.startswith(OURS) and name not in wanted]
        self.scpi.send(*(f"CALC1:PAR:DEL '{name}'" for name in old))
        self.scpi.send(f"CALC1:PAR:SEL '{trace_name(parameters[0])}'")
        return [*parameters, *(traces[name] for name in traces if name not in old)]

    def average(self, count: int) -> None:
        self.scpi.send(f"SENS1:SWE:COUN {count}")

    def corrected(self, parameters: Sequence[str]) -> bool:
        # The label is empty without a calibration, and "CAL OFF" with one that is not in use.
        label = self.link.expect("SENS1:CORR:SST?", r"""(["'])([\w ?.+-]*)\1""")[2]
        return bool(label.strip()) and "OFF" not in label.upper()

    def pass_time(self, passes: int) -> float:
        return super().pass_time(passes) / passes  # its sweep time covers every driven port

    def stimulus(self) -> FloatArray:
        return self.scpi.doubles("CALC1:DATA:STIM?", self.sweep.points)

    def take_sweep(self) -> None:
        self.scpi.send("INIT1:IMM")
        self.await_completion()

    def trace(self, parameter: str) -> FloatArray:
        self.link.write(f"CALC1:PAR:SEL '{trace_name(parameter)}'")
        return self.scpi.doubles("CALC1:DATA? SDAT", 2 * self.sweep.points)
