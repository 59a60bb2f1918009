"""The rules, echoes, drawings and proportions of each kind of range."""

from typing import Any

from boresight.planner.design.base import Design
from boresight.planner.design.kinds.chamber import ChamberDesign
from boresight.planner.design.kinds.compact import CompactDesign
from boresight.planner.design.kinds.focused import FocusedDesign
from boresight.planner.design.kinds.ground_reflection import GroundReflectionDesign
from boresight.planner.design.kinds.planar import PlanarDesign
from boresight.planner.design.kinds.tapered import TaperedDesign
from boresight.planner.design.kinds.towers import ElevatedDesign, SlantDesign
from boresight.planner.design.kinds.turning import CylindricalDesign, SphericalDesign

__all__: list[str] = []

DESIGNS: dict[str, type[Design[Any]]] = {
    "elevated": ElevatedDesign,
    "slant": SlantDesign,
    "ground-reflection": GroundReflectionDesign,
    "focused": FocusedDesign,
    "chamber": ChamberDesign,
    "tapered-chamber": TaperedDesign,
    "compact": CompactDesign,
    "planar-scanner": PlanarDesign,
    "cylindrical-scanner": CylindricalDesign,
    "spherical-scanner": SphericalDesign,
}
