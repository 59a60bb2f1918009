"""The virtual range: physics behind instruments that speak their real protocols.

It works forward from currents, images and noise, and shares no code with any reduction, so that
recovering its hidden truth proves something.
"""

from collections.abc import Mapping
from typing import Any

from boresight.control.clock import Clock
from boresight.control.simulator.world import SIGNATURE, Feature, Layout, Simulation, World
from boresight.core.document import Document
from boresight.core.errors import located, suggestion
from boresight.core.plugins import modules_of

__all__ = ["SIGNATURE"]


def feature_tables() -> dict[str, type[Feature]]:
    """The part of the world that each `[simulation.NAME]` table describes."""
    found = {
        module.__name__.rpartition(".")[2]: module.Settings
        for module in modules_of(f"{__name__}.features")
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))


def build_world(
    layout: Layout, tables: Mapping[str, Any], document: Document, clock: Clock
) -> World:
    """Every feature is installed, with its defaults if the campaign has no table for it."""
    known = feature_tables()
    for key in tables.keys() - known.keys() - Simulation.model_fields.keys():
        cure = suggestion(key, [*known, *Simulation.model_fields])
        raise document.error(f"simulation.{key}", f"this key is not known. {cure}")
    general = {key: value for key, value in tables.items() if key not in known}
    world = World(layout, document.check(Simulation, general, "simulation"), clock)
    for name, feature in known.items():
        settings = document.check(feature, tables.get(name, {}), f"simulation.{name}")
        with located(document.label, f"simulation.{name}"):
            settings.install(world)
    return world
