"""Three more letters, which functions with three internal vertices can have.

With u = z z̄ and v = (1 − z)(1 − z̄), the *walls* are the circles u = 1 and v = 1 and the mid-line
u = v. On each, two sides of the triangle 0, 1, z are equally long. As a letter, a wall stands for
the z that solves its equation: 1/z̄, z̄/(z̄ − 1) or 1 − z̄. Like the real axis, a wall may also be a
denominator, and graphical functions are regular on it all the same.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly


class Wall(NamedTuple):
    """A polynomial in z and z̄, its text, and where else than at 0 and 1 it meets the real axis."""

    polynomial: Callable[[Any, Any], Any]
    text: str
    crossing: fmpq

    def slope(self, other: Any) -> Any:
        """The derivative in one variable, at this value of the other."""
        return self.polynomial(1, other) - self.polynomial(0, other)

    def mirror(self) -> tuple[fmpq_poly, fmpq_poly]:
        """The numerator and the denominator of z̄ on the wall, as polynomials in z."""
        z = fmpq_poly([0, 1])
        return -self.polynomial(0, z), self.slope(z)


WALLS = {
    "u": Wall(lambda z, zb: z * zb - 1, "z*zb - 1", fmpq(-1)),
    "v": Wall(lambda z, zb: z * zb - z - zb, "z*zb - z - zb", fmpq(2)),
    "m": Wall(lambda z, zb: z + zb - 1, "z + zb - 1", fmpq(1, 2)),
}
LETTERS = "01y" + "".join(WALLS)

# The wall that each becomes, and the sign of its polynomial; the second map divides by |1 − z|².
REFLECTED = {"u": ("v", 1), "v": ("u", 1), "m": ("m", -1)}
INVERTED = {"u": ("m", 1), "v": ("v", -1), "m": ("u", 1)}


def has_wall(letters: str) -> bool:
    """Whether a word has one of these letters."""
    return bool(letters.strip("01yz"))
