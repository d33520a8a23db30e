import pickle
from fractions import Fraction
from random import Random

import pytest
import random_values
import sympy
from flint import fmpq

from gfdb.algebra.numbers.mzv import zeta
from gfdb.algebra.numbers.number import Number
from gfdb.errors import BadInput


def test_arithmetic_is_that_of_sympy():
    rng = Random(1)
    for _ in range(25):
        a, b, c = (random_values.number(rng) for _ in range(3))
        x, y, z = a.to_sympy(), b.to_sympy(), c.to_sympy()
        assert (a * b - c**2 / 3 + 1).to_sympy() == sympy.expand(x * y - z**2 / 3 + 1)


def test_a_weighted_sum_of_texts_is_that_of_their_numbers():
    rng = Random(4)
    numbers = [random_values.number(rng) for _ in range(40)]
    weighted = [(fmpq(rng.randint(-9, 9), rng.randint(1, 9)), a) for a in numbers * 2]
    total = Number.sum_of_texts([(weight, str(a)) for weight, a in weighted])
    assert total == Number.sum(a * weight for weight, a in weighted) != Number.ZERO
    assert not Number.sum_of_texts([(fmpq(1), "zeta(3)/2"), (fmpq(-2), "zeta(3)/4")]).terms
    with pytest.raises(BadInput, match="not a stored exact value"):
        Number.sum_of_texts([(fmpq(1), "zeta(3) +")])


def test_no_zero_coefficient_survives():
    rng = Random(2)
    for _ in range(200):
        a, b = random_values.number(rng), random_values.number(rng)
        assert ((a + b) * (a - b)).terms == (a * a - b * b).terms
        assert not Number.sum([a, b, -a, -b]).terms
        assert not (a * 0).terms


def test_text_is_read_back_by_gfdb_and_by_sympy():
    rng = Random(3)
    for _ in range(100):
        a = random_values.number(rng)
        assert Number.from_text(str(a)) == pickle.loads(pickle.dumps(a)) == a
        assert sympy.sympify(str(a)) == a.to_sympy()


def test_a_coefficient_may_be_longer_than_python_prints():
    a = zeta(3) * fmpq(7) ** 9000
    assert Number.from_text(str(a)) == a


@pytest.mark.parametrize(
    "text", ["", "1/0", "pi", "zeta(3) + zeta(3)", "1.5", "2*", "zeta(3", "os.system(1)", "1+1"]
)
def test_other_text_is_no_stored_value(text):
    with pytest.raises(BadInput, match="not a stored exact value"):
        Number.from_text(text)


def test_rationals_of_all_types_are_equal_keys():
    half = Number.of(Fraction(1, 2))
    assert half == Fraction(1, 2) and half == fmpq(1, 2) and half != zeta(3)
    assert {Fraction(1, 2): "a", 3: "b"}[half] == "a"
    assert hash(zeta(2, 1) + 1) == hash(1 + zeta(3))


def test_floats_do_not_enter_exact_numbers():
    with pytest.raises(TypeError):
        zeta(3) * 0.5
    with pytest.raises(TypeError):
        zeta(3) + 0.5


def test_only_rationals_divide():
    assert Number.of(2) ** -3 == Fraction(1, 8)
    with pytest.raises(BadInput, match="not rational"):
        Number.ONE / zeta(3)


def test_substitution_is_simultaneous():
    a, b = Number.symbol("a"), Number.symbol("b")
    assert (a * a + b * zeta(3)).substitute({"a": b, "b": 2}) == b * b + 2 * zeta(3)


def test_weight_and_symbols():
    value = zeta(2) * zeta(5, 3) + Number.symbol("P711") * Number.symbol("n")
    assert (value.weight, value.symbols) == (11, {"P711", "n"})
    with pytest.raises(BadInput, match="no numerical value"):
        float(value)


def test_latex():
    value = Fraction(145, 8) - 12 * zeta(3) ** 2 + zeta(4) - Number.symbol("P711")
    assert value._repr_latex_() == r"$\frac{145}{8}+\frac{1}{90}\pi^{4}-12\zeta(3)^{2}-P_{7,11}$"
