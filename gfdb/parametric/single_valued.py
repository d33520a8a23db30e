"""The last stage of a graphical function, in the words L_w and their prefactors.

The stage holds pure functions of z and z̄ by their differentials. The derivatives in z alone spell
out the words, and the values at the base point z ≪ z̄ ≪ 1 are their coefficients.
"""

from collections import defaultdict
from collections.abc import Iterator

from gfdb.algebra.functions.prefactor import UNIT, Powers, Prefactor, bases, product
from gfdb.algebra.functions.walls import WALLS
from gfdb.algebra.numbers.monomials import Monomial
from gfdb.parametric.alphabet import coefficients
from gfdb.parametric.base_numbers import BaseNumbers
from gfdb.parametric.limits import Stopped
from gfdb.parametric.rational import RationalFunction, lowest_terms
from gfdb.parametric.stage import Stage

Term = tuple[int, Prefactor, str, Monomial]
"""A power of ε, a prefactor, a word and a monomial."""
_Words = dict[tuple[str, int], int]
"""Remainders by word and by the column of a monomial."""

_IN_WORDS = {"z": "0", "z1": "1", "t": "y", **{wall: wall for wall in WALLS}}


def letter_names(stage: Stage) -> dict[int, str]:
    """Each letter as a field of `Powers` or a wall. Any other stops the integration."""
    alphabet = stage.alphabet
    z, zb = alphabet.integers.gens()[alphabet.size - 2 : alphabet.size]
    known = dict(zip(Powers._fields, bases(z, zb), strict=True))
    known |= {name: wall.polynomial(z, zb) for name, wall in WALLS.items()}
    names = {}
    for p in stage.letters.difference(range(alphabet.size - 2)):  # The last parameter is 1.
        name = next((name for name, letter in known.items() if letter == alphabet.letters[p]), "")
        if not name:
            text = str(alphabet.letters[p]).replace(str(zb), "zb").replace(str(z), "z")
            raise Stopped(f"its function has the letter {text[:80]}, which no L_w has")
        names[p] = name
    return names


def last_function(stage: Stage, numbers: BaseNumbers) -> dict[Term, int]:
    """The remainders of all terms."""
    assert stage.regions
    prime, poles, names = numbers.field.prime, stage.regions.poles, letter_names(stage)
    found: dict[Term, int] = defaultdict(int)
    for terms, basis in zip(stage.terms, _words(stage, names), strict=False):
        for ratio, f in terms:
            pure: _Words = defaultdict(int)
            for i, c in f.items():
                for key, value in basis[i].items():
                    pure[key] += c * value
            for (power, factor), c in _prefactors(ratio, stage, names).items():
                for (word, column), value in pure.items():
                    term = power - poles, factor, word, numbers.monomials[column]
                    found[term] = (found[term] + c * value) % prime
    return found


def _words(stage: Stage, names: dict[int, str]) -> Iterator[dict[int, _Words]]:
    """The basis functions of each weight."""
    space, prime = stage.space, stage.alphabet.field.prime
    letters = [_IN_WORDS.get(names.get(p, "")) for p in space.letters]
    below: dict[int, _Words] = {}
    for differentials, values in zip(space.differentials, space.values, strict=True):
        basis: dict[int, _Words] = defaultdict(lambda: defaultdict(int))
        for i, number in values.vectors().items():
            basis[i].update({("", column): c for column, c in number.items()})
        for i, row in differentials.vectors().items():
            for column, c in row.items():
                k, j = divmod(column, space.stride)
                if letter := letters[k]:
                    for (word, m), value in below[j].items():
                        basis[i][word + letter, m] += c * value
        below = defaultdict(dict)
        for i, words in basis.items():
            below[i] = {key: c % prime for key, c in words.items() if c % prime}
        yield below


def _prefactors(
    ratio: RationalFunction, stage: Stage, names: dict[int, str]
) -> dict[tuple[int, Prefactor], int]:
    """The normal form of each power of ε."""
    alphabet, remainder = stage.alphabet, stage.alphabet.field.of
    found: dict[tuple[int, Prefactor], int] = defaultdict(int)
    for power, numerator in enumerate(coefficients(ratio.numerator, alphabet.size)):
        part = lowest_terms(RationalFunction(numerator, ratio.product), alphabet)
        numerator, below = part.numerator, {}
        for p, exponent in part.product.powers.items():
            if exponent > 0:
                numerator = alphabet.times(numerator, alphabet.reduced(p), exponent)
            elif p in names:
                below[names[p]] = exponent
        walls = [(wall, -below.pop(wall)) for wall in WALLS if wall in below] or [("", 0)]
        if len(walls) > 1:
            raise Stopped("a term of its function has two walls in the denominator")
        for (*_, i, j, _), c in numerator.terms():
            powers = Powers(**below).times(Powers(z=int(i), zb=int(j)))
            for factor, multiple in product(UNIT, powers, *walls[0]).items():
                found[power, factor] += remainder(c * part.product.constant * multiple)
    return found
