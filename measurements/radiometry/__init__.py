"""Measurements made with noise."""

from boresight.measurements.radiometry.efficiency import RadiometricEfficiency

__all__ = ["RadiometricEfficiency"]
