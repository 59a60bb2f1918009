"""Every driver, by the name that `driver =` gives. None is imported until it is used."""

import functools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Literal, TypeAlias

from boresight.core.document import KeyProblem
from boresight.core.errors import suggestion

Role: TypeAlias = Literal["analyzer", "positioner", "radiometer", "attenuator", "switch"]

ENTRY_POINTS = "boresight.drivers"


@dataclass(frozen=True)
class Driver:
    """`code` names the class, as "package.module:Class".

    It is called with a `Link` and a `Clock`; a positioner's also with its `Axis` on each channel.
    """

    role: Role
    code: str
    rotary: tuple[str, ...] = ()
    linear: tuple[str, ...] = ()
    """A positioner's channels that can turn, and those that can slide."""
    paced: bool = False
    """Whether a positioner's speed can be set."""
    poll: float = 0.05
    """The least seconds between looks at a moving positioner."""
    takes: tuple[str, ...] = ("options",)
    needs: tuple[str, ...] = ()
    """The keys of its table, beyond the connection's, that it may have and must have."""
    counterpart: str = ""
    """The class that plays it on the virtual range. Without one, another of its role does."""


def _ours(role: Role, code: str, counterpart: str, **traits: Any) -> Driver:
    return Driver(
        role,
        f"boresight.control.drivers.{code}",
        counterpart=f"boresight.control.simulator.instruments.{counterpart}",
        **{"takes": (), **traits},
    )


_AZ_EL = ("azimuth", "elevation")
_GRBL = tuple("xyzabcuv")
_NUMBERED = tuple(str(number) for number in range(16))


def _named(*kinds: str) -> tuple[str, ...]:
    return tuple(f"{kind}{number}" for kind in kinds for number in range(1, 5))


# The first of each role plays an instrument that a rehearsal's campaign does not list.
_BUILT_IN = {
    "keysight-pna": _ours("analyzer", "analyzers.pna:Pna", "pna:VirtualPna"),
    "keysight-ena": _ours("analyzer", "analyzers.ena:Ena", "ena:VirtualEna"),
    "copper-mountain": _ours("analyzer", "analyzers.ena:CopperMountain", "ena:VirtualCmt"),
    "rs-vna": _ours("analyzer", "analyzers.rohde_schwarz:RohdeSchwarz", "zna:VirtualZna"),
    "librevna": _ours("analyzer", "analyzers.librevna:LibreVna", "librevna:VirtualLibreVna"),
    "nanovna": _ours(
        "analyzer", "analyzers.nanovna:NanoVna", "nanovna:VirtualNanoVna", takes=("swap_ports",)
    ),
    "keysight-scalar": _ours(
        "analyzer", "analyzers.scalar:KeysightScalar", "scalar:VirtualXSeries", needs=("generator",)
    ),
    "rs-scalar": _ours(
        "analyzer", "analyzers.scalar:RohdeSchwarzScalar", "scalar:VirtualFsv", needs=("generator",)
    ),
    "rotctld": _ours(
        "positioner", "positioners.rotctld:Rotctld", "rotctld:VirtualRotctld", rotary=_AZ_EL
    ),
    "gs-232": _ours("positioner", "positioners.gs232:Gs232", "gs232:VirtualGs232", rotary=_AZ_EL),
    "grbl": _ours(
        "positioner",
        "positioners.grbl:Grbl",
        "grbl:VirtualGrbl",
        rotary=_GRBL,
        linear=_GRBL,
        paced=True,
        poll=0.2,
    ),
    "ets-2090": _ours(
        "positioner",
        "positioners.ets:Ets2090",
        "ets:Virtual2090",
        rotary=("device",),
        linear=("device",),
    ),
    "innco": _ours(
        "positioner",
        "positioners.innco:Innco",
        "innco:VirtualInnco",
        rotary=_named("DT", "DS"),
        linear=_named("MA", "X", "Y", "Z"),
        paced=True,
    ),
    "maturo": _ours(
        "positioner",
        "positioners.innco:Maturo",
        "innco:VirtualMaturo",
        rotary=_NUMBERED,
        linear=_NUMBERED,
    ),
    "diamond-d6050": _ours(
        "positioner",
        "positioners.diamond:Diamond",
        "diamond:VirtualDiamond",
        rotary=("x", "y"),
        takes=("setup",),
        needs=("steps_per_degree",),
    ),
    "scpi-voltmeter": _ours(
        "radiometer", "meters:Voltmeter", "meters:VirtualVoltmeter", takes=("range",)
    ),
    "keysight-power-meter": _ours(
        "radiometer", "meters:KeysightPowerMeter", "meters:VirtualU2000", takes=("frequency",)
    ),
    "rs-nrp": _ours(
        "radiometer", "meters:RohdeSchwarzNrp", "meters:VirtualNrp", takes=("frequency",)
    ),
    "keysight-11713": _ours(
        "attenuator", "switching:Keysight11713", "switching:Virtual11713", takes=("sections",)
    ),
    "minicircuits-attenuator": _ours(
        "attenuator", "switching:MiniCircuitsAttenuator", "switching:VirtualRcdat"
    ),
    "minicircuits-switch": _ours(
        "switch", "switching:MiniCircuitsSwitch", "switching:VirtualRelayBox", needs=("paths",)
    ),
}


class _Table(Mapping[str, Driver]):
    """Another package's entry point is loaded only when it is named, so a broken one harms none."""

    @functools.cached_property
    def _added(self) -> dict[str, EntryPoint]:
        return {point.name: point for point in entry_points(group=ENTRY_POINTS)}

    def __iter__(self) -> Iterator[str]:
        return iter(_BUILT_IN | self._added)

    def __len__(self) -> int:
        return len(_BUILT_IN | self._added)

    def __contains__(self, name: object) -> bool:
        return name in _BUILT_IN or name in self._added

    def __getitem__(self, name: str) -> Driver:
        if name in _BUILT_IN:
            return _BUILT_IN[name]
        point = self._added[name]
        with blaming_the_package(name):
            if not isinstance(driver := point.load(), Driver):
                raise TypeError(f"{point.value} is not a Driver")
        return driver


@functools.cache
def drivers() -> Mapping[str, Driver]:
    return _Table()


def driver_named(name: str) -> Driver:
    if name not in drivers():
        raise KeyProblem("driver", f'"{name}" is not a driver. {suggestion(name, drivers())}')
    return drivers()[name]


@contextmanager
def blaming_the_package(name: str) -> Iterator[None]:
    """While a driver's code is imported."""
    try:
        yield
    except Exception as error:
        raise KeyProblem(
            "driver",
            f'"{name}" cannot be loaded ({type(error).__name__}: {error}). '
            "Install its package again, or tell its author.",
        ) from error
