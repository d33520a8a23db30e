"""The letters and denominators z z̄ − 1, z z̄ − z − z̄ and z + z̄ − 1."""

from fractions import Fraction
from random import Random

import mpmath
import pytest
import sympy

from gfdb.algebra.functions import prefactor
from gfdb.algebra.functions.function import Function
from gfdb.algebra.functions.prefactor import UNIT, Powers
from gfdb.algebra.functions.walls import WALLS
from gfdb.algebra.numbers.number import Number
from gfdb.errors import BadInput, OutOfReach
from gfdb.formats import dialects
from gfdb.formats.values import parse_value
from gfdb.numerics.grid import values_on
from gfdb.numerics.point import Point
from gfdb.numerics.values import FunctionValues

L = Function.word
# L_0 vanishes on |z| = 1, so that both are single-valued and regular there.
OVER_WALL = L("0") * Function({(("z", 0, "u", -1), ""): Number.ONE})
PRIMITIVE = L("0u")
# They are log(u)/(u − 1) and ζ(2) − Li₂(1 − u), with u = z z̄.
CLOSED_FORMS = [
    (OVER_WALL, lambda u: mpmath.log(u) / (u - 1) if u != 1 else mpmath.mpf(1)),
    (PRIMITIVE, lambda u: mpmath.zeta(2) - mpmath.polylog(2, 1 - u)),
]


@pytest.fixture(params=range(6))
def f(request):
    """Products of those with ordinary functions, in each of the three positions of the wall."""
    rng = Random(request.param)
    total = PRIMITIVE * L(rng.choice(["1", "01", "10"])) + OVER_WALL * (L("01") - L("10"))
    total = total.times(Powers(*(rng.randint(-2, 1) for _ in range(5))))
    return [total, total.reflect(), total.invert()][request.param % 3]


@pytest.mark.parametrize("wall", WALLS)
def test_the_normal_form_is_the_same_rational_function_and_is_unique(wall):
    rng, z, zb = Random(wall), Fraction(2, 7), Fraction(-5, 3)
    polynomial = WALLS[wall].polynomial(z, zb)
    for _ in range(20):
        powers, depth = Powers(*(rng.randint(-2, 2) for _ in range(5))), rng.randint(1, 2)
        expected = polynomial**-depth
        for base, k in zip(prefactor.bases(z, zb), powers, strict=True):
            expected *= base**k
        fractions = prefactor.product(UNIT, powers, wall, depth)
        assert expected == sum(
            Fraction(str(c)) * prefactor.value(p, z, zb) for p, c in fractions.items()
        )
    text = WALLS[wall].text
    assert parse_value(f"({text})*L_0/({text})/(z - zb)").function() == L("0").times(Powers(t=-1))


def test_the_maps_form_a_group_and_commute_with_derivatives(f):
    assert f.has_walls
    assert f.reflect().reflect() == f.invert().invert() == f.conjugate().conjugate() == f
    assert f.reflect().invert().reflect() == f.invert().reflect().invert()
    assert f.conjugate().reflect() == f.reflect().conjugate()
    assert f.dz().dzb() == f.dzb().dz()
    assert f.conjugate().dz() == f.dzb().conjugate()
    assert f.reflect().dz() == -f.dz().reflect()
    assert f.invert().dz() == -f.dz().invert().times(Powers(z1=-2))


def test_every_text_is_read_back(f):
    assert Function.from_text(str(f)) == f == parse_value(str(f)).function()
    for dialect in dialects.DIALECTS:
        assert parse_value(dialects.write(f, dialect)).function() == f
    assert parse_value(f.latex()).function() == f


def test_sympy_differentiates_them():
    z, zb = sympy.symbols("z zb")
    for f in PRIMITIVE.reflect(), PRIMITIVE.invert(), OVER_WALL:
        assert sympy.simplify(f.to_sympy().diff(z) - f.dz().to_sympy()) == 0
        assert sympy.simplify(f.to_sympy().diff(zb) - f.dzb().to_sympy()) == 0


@pytest.mark.parametrize(
    "z", [0.1 + 0.05j, -0.01 + 0.9j, 1j, 0.5 + 2j, 0.7 + 0.2j, -0.9 + 0.1j, -1, 2, 3 - 4j]
)
@pytest.mark.parametrize(("function", "closed_form"), CLOSED_FORMS, ids=["quotient", "primitive"])
def test_values_on_and_across_each_wall(function, closed_form, z):
    images = {function: z, function.reflect(): 1 - z, function.invert(): z / (z - 1)}
    for image, w in images.items():
        expected = float(mpmath.re(closed_form(mpmath.mpf(abs(w)) ** 2)))
        exact = complex(FunctionValues(image).at(Point.of(z), 14))
        assert exact == pytest.approx(expected, rel=1e-12)
        assert values_on(image, [z], 7)[0] == pytest.approx(expected, rel=1e-6)


def test_what_has_no_form_is_refused():
    with pytest.raises(OutOfReach, match="both the denominators"):
        OVER_WALL * OVER_WALL.reflect()
    with pytest.raises(BadInput, match="both the denominators"):
        parse_value("L_0/(z*zb - 1)/(z + zb - 1)")
    with pytest.raises(OutOfReach, match="not written in classical polylogarithms"):
        PRIMITIVE.polylogs()
    with pytest.raises(OutOfReach, match="real axis"):
        OVER_WALL.on_axis()
