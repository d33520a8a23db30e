"""Single-valued functions as sympy expressions that can be differentiated and evaluated."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, lru_cache, partial
from typing import Any, ClassVar

import mpmath
import numpy as np
import sympy
from flint import acb, arb, ctx

from gfdb.algebra.functions import polylogs, prefactor, ray
from gfdb.algebra.functions.prefactor import UNIT, Prefactor
from gfdb.algebra.functions.walls import WALLS, has_wall
from gfdb.algebra.functions.words import Pure, residue_bar, strip
from gfdb.algebra.numbers.digits import evaluate
from gfdb.algebra.numbers.number import Number

Z, ZB = sympy.symbols("z zb")


@lru_cache(maxsize=1 << 10)
def _system(word: str, chart: int) -> ray.RaySystem:
    return ray.RaySystem.of({UNIT: ray.CHARTS[chart].rewrite({word: Number.ONE})})


def _word_value(word: str, z: mpmath.mpc, bits: int) -> mpmath.mpc:
    """L_w(z), for z other than 0 and 1."""
    # Near 0 and 1 a word is as small as a power of the distance, and must keep its digits.
    bits += 2 * ray.GUARD_BITS + len(word) * max(0, -int(mpmath.mag(min(abs(z), abs(1 - z)))))
    with ctx.workprec(bits):
        point = acb(arb(z.real), arb(z.imag))
        chart = ray.chart_index(float(abs(point)), float(abs(1 - point)))
        system, w = _system(word, chart), ray.CHARTS[chart].coordinate(point)
        value = cache(partial(evaluate, bits=bits))
        basis = ray.transport(system, w, ray.series_length(system, w), value)
        ball = sum((value(c) * basis[name] for name, c in system.parts[UNIT].items()), acb(0))
    parts = (ball.real, ball.imag)
    return mpmath.mpc(*(0 if part.contains(0) else mpmath.mpf(part.mid()) for part in parts))


def _is_point(z: Any, zb: Any) -> bool:
    """Whether z̄ is the conjugate of z, to the digits of a double, and z is not singular."""
    return bool(abs(z.conjugate() - zb) <= 1e-14 * abs(z)) and z not in (0, 1)


def _double(word: str, z: complex, zb: complex) -> complex:
    if has_wall(word) or not _is_point(complex(z), complex(zb)):
        return complex("nan")
    return complex(_word_value(word, mpmath.mpc(complex(z)), 53))


class Hyperlogarithm(sympy.Function):
    """L_w(z, z̄). It has a value where z̄ is the conjugate of z, unless w has a wall.

    With the arguments ``z`` and ``zb`` it prints as ``L_w``, and ``subs`` replaces it for the
    symbol of that name.
    """

    nargs = 2
    word: ClassVar[str]

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        """The derivatives of `gfdb.algebra.functions.words`."""
        z, zb = self.args
        pure = {self.word: Number.ONE}
        if argindex == 1:
            poles = [(strip(pure, "0"), z), (strip(pure, "1"), z - 1), (strip(pure, "y"), z - zb)]
        else:
            poles = [(residue_bar(pure, "0"), zb), (residue_bar(pure, "1"), zb - 1)]
            poles.append((strip(pure, "y"), zb - z))
        if wall := WALLS.get(self.word[-1]):
            other = zb if argindex == 1 else z
            poles.append((strip(pure, self.word[-1]), wall.polynomial(z, zb) / wall.slope(other)))
        return sympy.Add(*(_in_words(residue, z, zb) / pole for residue, pole in poles))

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        if not all(argument.is_number and argument.is_finite for argument in self.args):
            return None
        with mpmath.workprec(prec + ray.GUARD_BITS):
            z, zb = (mpmath.mpc(argument._to_mpmath(mpmath.mp.prec)) for argument in self.args)
            if has_wall(self.word) or not _is_point(z, zb):
                return None
            return sympy.Expr._from_mpmath(_word_value(self.word, z, prec), prec)

    def _eval_subs(self, old: sympy.Expr, new: sympy.Expr) -> sympy.Expr | None:
        if self.args == (Z, ZB) and old == sympy.Symbol(type(self).__name__):
            return new
        return super()._eval_subs(old, new)

    def _arguments(self, printer: Any) -> str:
        return "" if self.args == (Z, ZB) else f"({', '.join(map(printer._print, self.args))})"

    def _sympystr(self, printer: Any) -> str:
        return type(self).__name__ + self._arguments(printer)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        name = r"\mathcal{L}_{" + self.word.replace("y", r"\bar{z}") + "}"
        return name + (f"^{{{exp}}}" if exp else "") + self._arguments(printer)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return hyperlogarithm, (self.word, *self.args)


@cache
def _function_of(word: str) -> Any:
    # `lambdify` calls _imp_.
    numerical = staticmethod(np.vectorize(partial(_double, word), otypes=[complex]))
    return type(f"L_{word}", (Hyperlogarithm,), {"word": word, "_imp_": numerical})


def hyperlogarithm(word: str, z: sympy.Expr = Z, zb: sympy.Expr = ZB) -> sympy.Expr:
    """L_w(z, z̄); for the empty word, 1."""
    return _function_of(word)(z, zb) if word else sympy.S.One


def _in_words(pure: Pure, z: sympy.Expr = Z, zb: sympy.Expr = ZB) -> sympy.Expr:
    return sympy.Add(
        *(
            term * hyperlogarithm(word, z, zb)
            for word, c in pure.items()
            for term in sympy.Add.make_args(c.to_sympy())
        )
    )


def _in_polylogs(pure: Pure) -> sympy.Expr:
    polynomial = polylogs.polynomial(pure)
    # The texts are the few fixed ones of that module, so sympify sees nobody's input.
    texts = {name: polylogs.spelling(name) for name in polynomial.symbols}
    functions = {sympy.Symbol(name): sympy.sympify(text) for name, text in texts.items() if text}
    return polynomial.to_sympy().xreplace(functions)


def expression(parts: Mapping[Prefactor, Pure], in_polylogs: bool = False) -> sympy.Expr:
    """The sum of the prefactors times their pure functions."""
    spelt = _in_polylogs if in_polylogs else _in_words
    return sympy.Add(*(spelt(pure) * prefactor.value(p, Z, ZB) for p, pure in parts.items()))
