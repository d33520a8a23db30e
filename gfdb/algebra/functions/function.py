"""Exact single-valued functions of z: sums of rational prefactors times the L_w.

This is the plain algorithm that the compiled kernel is tested against. The words are described
in `words`, the prefactors in `prefactor`; t = z − z̄.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache, partial
from typing import TYPE_CHECKING, ClassVar

from flint import fmpq

from gfdb.algebra.functions import axis, function_text, prefactor, words
from gfdb.algebra.functions.prefactor import UNIT, PartialFractions, Powers, Prefactor, product
from gfdb.algebra.functions.walls import LETTERS, has_wall
from gfdb.algebra.functions.words import Pure, accumulate
from gfdb.algebra.numbers.number import Monomial, Number
from gfdb.errors import OutOfReach

if TYPE_CHECKING:
    import sympy

__all__ = ["Function", "Prefactor"]


class Function:
    """An immutable single-valued function on ℂ without 0 and 1, in a normal form.

    >>> star = (Function.word("01") - Function.word("10")).times(Powers(t=-1))
    >>> print(star)
    (L_01 - L_10)/(z - zb)
    >>> star.conjugate() == star.reflect() == star
    True
    """

    __slots__ = ("_terms", "_text")
    ZERO: ClassVar[Function]

    def __init__(self, terms: Mapping[tuple[Prefactor, str], Number]) -> None:
        self._terms = {key: c for key, c in terms.items() if c}
        self._text = ""

    @staticmethod
    def constant(value: Number) -> Function:
        """A constant function."""
        return Function({(UNIT, ""): value})

    @staticmethod
    def word(word: str) -> Function:
        """L_w, for a word in the letters 0, 1, y, u, v and m."""
        return Function({(UNIT, word): Number.ONE})

    @staticmethod
    def of(summands: Iterable[tuple[PartialFractions, Pure]]) -> Function:
        """A sum of rational functions times pure functions."""
        total: dict[tuple[Prefactor, str], dict[Monomial, fmpq]] = defaultdict(dict)
        for rational, pure in summands:
            for factor, multiple in rational.items():
                for word, number in pure.items():
                    terms = total[factor, word]
                    for m, c in number.terms.items():
                        terms[m] = terms[m] + c * multiple if m in terms else c * multiple
        return Function({key: Number(terms) for key, terms in total.items()})

    @staticmethod
    @lru_cache(maxsize=32)
    def from_text(text: str) -> Function:
        """The inverse of ``str``. Any other spelling is refused."""
        parts = function_text.read(text)
        return Function({(p, w): c for p, pure in parts.items() for w, c in pure.items()})

    @property
    def terms(self) -> Mapping[tuple[Prefactor, str], Number]:
        """The non-zero coefficients, by prefactor and word."""
        return self._terms

    @property
    def symbols(self) -> frozenset[str]:
        """The names in the coefficients that are not multiple zeta values."""
        return frozenset(name for c in self._terms.values() for name in c.symbols)

    @property
    def has_walls(self) -> bool:
        """Whether z z̄ − 1, z z̄ − z − z̄ or z + z̄ − 1 is a letter or a denominator."""
        return any(has_wall(q + word) for (_, _, q, _), word in self._terms)

    def parts(self) -> dict[Prefactor, dict[str, Number]]:
        """The pure function that multiplies each prefactor."""
        parts: dict[Prefactor, dict[str, Number]] = {}
        for (factor, word), c in self._terms.items():
            parts.setdefault(factor, {})[word] = c
        return parts

    def substitute(self, values: Mapping[str, Number]) -> Function:
        """Replace symbols in the coefficients."""
        return Function({key: c.substitute(values) for key, c in self._terms.items()})

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        return self._terms == other._terms if isinstance(other, Function) else NotImplemented

    def __hash__(self) -> int:
        return hash(frozenset(self._terms))

    def __add__(self, other: Function) -> Function:
        if not isinstance(other, Function):
            return NotImplemented
        return Function.sum((self, other))

    @staticmethod
    def sum(summands: Iterable[Function]) -> Function:
        """The sum of any number of functions."""
        total: dict[tuple[Prefactor, str], Number] = {}
        for function in summands:
            for key, c in function._terms.items():
                accumulate(total, key, c)
        return Function(total)

    def __neg__(self) -> Function:
        return Function({key: -c for key, c in self._terms.items()})

    def __sub__(self, other: Function) -> Function:
        return self + -other

    def __mul__(self, other: Function | Number | int | Fraction | fmpq) -> Function:
        if isinstance(other, Function):
            theirs = other.parts().items()
            return Function.of(
                (product(p, Powers.of(q), *prefactor.wall_of(q)), words.multiply(left, right))
                for p, left in self.parts().items()
                for q, right in theirs
            )
        if isinstance(other, Number | int | Fraction | fmpq):
            return Function({key: c * other for key, c in self._terms.items()})
        return NotImplemented

    __rmul__ = __mul__

    def times(self, powers: Powers) -> Function:
        """The product with integer powers of z, z − 1, t, z̄ and z̄ − 1."""
        return Function.of((product(p, powers), pure) for p, pure in self.parts().items())

    def times_moduli(self, a: int, b: int) -> Function:
        """The product with |z|^(2a) |1 − z|^(2b)."""
        return self.times(Powers(z=a, zb=a, z1=b, zb1=b))

    def dz(self) -> Function:
        """∂_z f. On a pure function it is F_0/z + F_1/(z − 1) + F_y/t."""
        return self._derivative(bar=False)

    def dzb(self) -> Function:
        """∂_z̄ f. On a pure function it is B_0F/z̄ + B_1F/(z̄ − 1) − F_y/t."""
        return self._derivative(bar=True)

    def _derivative(self, bar: bool) -> Function:
        summands: list[tuple[PartialFractions, Pure]] = []
        for p, pure in self.parts().items():
            summands.append((prefactor.derivative(p, bar), pure))
            for letter in LETTERS:
                take = words.residue_bar if bar and letter in "01" else words.strip
                if residue := take(pure, letter):
                    summands.append((prefactor.over_letter(p, letter, bar), residue))
        return Function.of(summands)

    def drift(self) -> Function:
        """(∂_z − ∂_z̄) f / t, by which the Laplacian changes with the dimension."""
        return (self.dz() - self.dzb()).times(Powers(t=-1))

    def _mapped(
        self, rational: Callable[[Prefactor], PartialFractions], pure: Callable[[Pure], Pure]
    ) -> Function:
        return Function.of((rational(p), pure(part)) for p, part in self.parts().items())

    def conjugate(self) -> Function:
        """f(z̄)."""
        return self._mapped(prefactor.conjugate, words.conjugate)

    def reflect(self) -> Function:
        """f(1 − z)."""
        return self._mapped(prefactor.reflect, words.reflect)

    def invert(self, weight: int = 0) -> Function:
        """|1 − z|^(−2·weight) f(z/(z − 1)). With :meth:`reflect` it gives all orders of 0, 1, ∞."""
        return self._mapped(partial(prefactor.invert, weight=weight), words.invert)

    def on_axis(self) -> Function:
        """A function with prefactors in z̄ alone that equals f on the real axis.

        It is the t⁰ coefficient at fixed z̄, by [t⁰] t^(−k) F = [t⁰] t^(1−k) ∂_z F / k.
        """
        if self.has_walls:
            raise OutOfReach("a function with the letters u, v or m has no form on the real axis")
        regular: list[tuple[PartialFractions, Pure]] = []
        rest = self
        while rest:
            lowered = Function.ZERO
            for p, pure in rest.parts().items():
                z, z1, t, zb, zb1 = Powers.of(p)
                if t:
                    derivative = Function.of([({UNIT: 1}, pure)]).dz()
                    lowered += derivative.times(Powers(t=t + 1, zb=zb, zb1=zb1)) * fmpq(1, -t)
                else:
                    regular.append((prefactor.normal_form(Powers(zb=z + zb, zb1=z1 + zb1)), pure))
            rest = lowered
        return Function.of(regular)

    def expansion_at_zero(self, order: int) -> dict[int, Number]:
        """The log-free terms x^k with k ≤ ``order`` of f on the real axis at 0, by k."""
        return axis.log_free_terms(self.on_axis().terms, order)

    def constant_at_zero(self) -> Number:
        """The log-free x⁰ term of f on the real axis at 0."""
        return self.expansion_at_zero(0).get(0, Number.ZERO)

    def __str__(self) -> str:
        self._text = self._text or function_text.write(self.parts())
        return self._text

    def __repr__(self) -> str:
        return str(self)

    def polylogs(self) -> str:
        """The function in ``log`` and ``polylog``, as text that sympy reads.

        With principal branches it holds off the real axis. A function that needs more than these
        raises `OutOfReach`.

        >>> print((Function.word("0") * Function.word("1")).polylogs())
        log((1 - z)*(1 - zb))*log(z*zb)
        """
        from gfdb.algebra.functions import polylogs

        return function_text.write(self.parts(), polylogs.text)

    def to_sympy(self, polylogs: bool = False) -> sympy.Expr:
        """An expression in the symbols ``z`` and ``zb``, in the ``L_w`` or else in `polylogs`.

        Each ``L_w`` is a function of z and z̄, which sympy can differentiate and evaluate.
        """
        from gfdb.algebra.functions import function_sympy

        return function_sympy.expression(self.parts(), polylogs)

    def latex(self) -> str:
        """LaTeX for mathematics mode."""
        from gfdb.algebra.numbers.latex import terms

        return "".join(terms(self))

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


Function.ZERO = Function({})
