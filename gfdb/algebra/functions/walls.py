"""Three more letters, which functions with three internal vertices can have.

With u = z z̄ and v = (1 − z)(1 − z̄), the *walls* are the circles u = 1 and v = 1 and the mid-line
u = v. On each, two sides of the triangle 0, 1, z are equally long. As a letter, a wall stands for
the z that solves its equation: 1/z̄, z̄/(z̄ − 1) or 1 − z̄. Like the real axis, a wall may also be a
denominator, and graphical functions are regular on it all the same.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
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

    def partial_fractions(self, powers: Sequence[int]) -> dict[tuple[str, int], fmpq]:
        """A product of powers of z, z − 1, t, z̄ and z̄ − 1 on the wall, as a sum of those of the
        first three. The powers of t = z − z̄ take the pole on the real axis.
        """
        z, one = fmpq_poly([0, 1]), fmpq_poly([1])
        zb, below = -self.polynomial(0, z), self.slope(z)  # z̄ is their quotient.
        ratios = (z, one), (z - 1, one), (z * below - zb, below), (zb, below), (zb - below, below)
        top, bottom, found = one, one, {}
        for (a, b), k in zip(ratios, powers, strict=True):
            top, bottom = (top * a**k, bottom * b**k) if k > 0 else (top * b**-k, bottom * a**-k)
        poles = self.crossing, fmpq(1), fmpq(0)
        for p, point, (a, b) in zip("t1z", poles, ratios[2::-1], strict=True):
            while True:
                common = top.gcd(bottom)
                top, bottom, order = top // common, bottom // common, 0
                while bottom % (z - point) ** (order + 1) == 0:
                    order += 1
                if not order:
                    break
                pole = (z - point) ** order
                c = (top * (a**order // pole))(point) / (bottom // pole * b**order)(point)
                found[p, -order] = c
                top, bottom = top * a**order - c * b**order * bottom, bottom * a**order
        return found | {("z", i): c for i, c in enumerate((top // bottom).coeffs()) if c}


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
