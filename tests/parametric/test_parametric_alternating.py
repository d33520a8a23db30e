"""Integrals that meet alternating sums, against numerical integration."""

from itertools import product
from random import Random

import mpmath
import pytest

from gfdb.algebra.numbers.alternating import integrals
from gfdb.algebra.numbers.mzv import word_value
from gfdb.algebra.numbers.number import Number
from gfdb.parametric.alphabet import Alphabet
from gfdb.parametric.base_numbers import BaseNumbers
from gfdb.parametric.integration import short_fraction
from gfdb.parametric.limits import Limits, StepCount, Stopped
from gfdb.parametric.matrices import EMPTY, PrimeField, primes
from gfdb.parametric.period import last_value
from gfdb.parametric.rational import RationalFunction
from gfdb.parametric.space import PureSpace
from gfdb.parametric.stage import Stage


@pytest.fixture(scope="module")
def sums():
    return BaseNumbers(PrimeField(next(primes()), StepCount(Limits(10**12))))


def remainders(sums, number):
    return {m: sums.field.of(c) for m, c in number.terms.items()}


def evaluated(sums, evaluate, base, words):
    rows = [(i, {int("1" + word.replace("-", "2"), base): 1}) for i, word in enumerate(words)]
    found = evaluate(sums.field.from_rows(rows), max(map(len, words))).vectors()
    return [{sums.monomials[m]: c for m, c in found.get(i, {}).items()} for i, _ in rows]


def test_the_tables_modulo_a_prime_agree_with_the_exact_reductions(sums):
    words = ["".join(word) for n in range(8) for word in product("01", repeat=n)]
    expected = [remainders(sums, word_value(word)) for word in words]
    assert evaluated(sums, sums.zeta_values, 2, words) == expected
    random = Random(0)
    words = ["".join(random.choices("01-", k=n)) for n in range(1, 8) for _ in range(12)]
    expected = [remainders(sums, value) for value in integrals([{word: 1} for word in words])]
    assert evaluated(sums, sums.alternating_sums, 3, words) == expected


def test_a_weight_past_the_limit_is_refused(sums):
    with pytest.raises(Stopped, match="past weight 11"):
        evaluated(sums, sums.alternating_sums, 3, ["-" * 12])


def logarithmic_integral(sums, logarithm, poles):
    """∫₀^∞ dx L³/3! / Π(x + s), for L = k log 2 + Σ e log(x + s); k is the entry of None."""
    field = sums.field
    alphabet = Alphabet(2, field)
    x, y, _ = alphabet.integers.gens()
    powers = {s: e for s, e in logarithm.items() if s is not None}
    letters = [p for s in powers for p in alphabet.factor(x + s * y).powers]
    row = field.from_rows([(0, dict(enumerate(powers.values())))])
    start = logarithm.get(None, 0) + sum(e * (s // 2) for s, e in powers.items())
    values = [sums.powers(field.from_rows([(0, {2**w: 1})]), 3, start) for w in range(4)]
    denominator = alphabet.integers.constant(1)
    for s in poles:
        denominator *= x + s * y
    ratio = RationalFunction(
        alphabet.reduced(1) ** (len(poles) - 2), alphabet.factor(denominator) ** -1
    )
    space = PureSpace(letters, 1, [EMPTY, row, row, row], values)
    stage = Stage(alphabet, space, [[], [], [], [(ratio, {0: 1})]]).integrated(0, sums)
    found = last_value(stage, sums)
    return Number({m: short_fraction(r, field.prime) for (_, m), r in found.items()})


@pytest.mark.parametrize(
    "logarithm, poles",
    [
        ({0: 1, 1: -1}, (1, 2)),
        ({2: 1, 1: -1}, (1, 2, 2)),
        ({0: 1, 4: -1}, (2, 4)),
        ({0: 1, 2: -1}, (2, 2)),
        ({4: 1, 2: -1}, (2, 2, 2)),
        ({0: 1, 1: -1, None: 1}, (1, -1)),  # L vanishes at these poles on the path
        ({0: 1, 2: -1, None: 1}, (2, -2, -2)),
        ({0: 1, None: -1}, (-2, -2, 2)),
    ],
)
def test_integrals_with_two_roots_agree_with_quadrature(sums, logarithm, poles):
    def integrand(x):
        total = sum(e * mpmath.log(2 if s is None else x + s) for s, e in logarithm.items())
        return total**3 / 6 / mpmath.fprod(x + s for s in poles)

    expected = float(mpmath.quad(integrand, [0, 0.7, 3, mpmath.inf]))
    assert float(logarithmic_integral(sums, logarithm, poles)) == pytest.approx(expected)


def test_roots_that_are_not_harmonic_are_refused(sums):
    with pytest.raises(Stopped, match="not alternating sums"):
        logarithmic_integral(sums, {0: 1, 1: -1}, (1, 3))
