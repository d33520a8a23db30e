"""The bound on one parametric integration. It counts steps, so no result depends on the machine.

A step is about one operation on an entry of a matrix or a term of a polynomial. Memory is bounded
too, since no single matrix or product of polynomials may be vast.
"""

from dataclasses import dataclass

from gfdb.errors import OutOfReach

STEPS_PER_SECOND = 5 * 10**7
"""Roughly, on one core. It serves only to estimate costs."""
CALL = 1000
"""The steps that a small operation in Python counts as."""


class Stopped(OutOfReach):
    """The integration cannot go on. The message is the cause, without the place."""


@dataclass(frozen=True)
class Limits:
    """The most steps that a search or an integration may take."""

    steps: int


SEARCH_LIMITS = Limits(steps=15 * 10**7)
"""For the search for the order in which to integrate a period."""
FUNCTION_LIMITS = Limits(steps=5 * 10**8)
"""The same for a function."""
GENEROUS_LIMITS = Limits(steps=3 * 10**9)
"""For the last search for a function, or for an open constant of a whole loop order."""
LIMITS = Limits(steps=2 * 10**10)
"""For the integration itself."""


class StepCount:
    """The steps that are left of a limit."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.left = limits.steps

    def spend(self, steps: int) -> None:
        """Count these steps, and raise if the limit is passed."""
        self.left -= steps
        if self.left < 0:
            raise Stopped(f"it passed the limit of {self.limits.steps:,} steps")
