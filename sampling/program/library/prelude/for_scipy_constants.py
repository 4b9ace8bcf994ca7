"""`scipy.constants`."""

from math import pi

__all__ = ["pi"]
