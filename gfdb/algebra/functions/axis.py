"""Expansions at x = 0 of single-valued functions on the real axis."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from math import comb

from flint import fmpq

from gfdb.algebra.functions.prefactor import Prefactor
from gfdb.algebra.functions.words import accumulate, on_path
from gfdb.algebra.numbers.number import Number


def log_free_terms(terms: Mapping[tuple[Prefactor, str], Number], order: int) -> dict[int, Number]:
    """The coefficients of x^k log⁰ x, k ≤ ``order``, of terms with prefactors in z̄ = x alone."""
    total: dict[int, Number] = {}
    for ((_, _, q, j), word), coefficient in terms.items():
        if q == "z":
            rational = {j: 1}
        else:
            rational = {k: (-1) ** -j * comb(k - j - 1, k) for k in range(order + 1)}
        for k, multiple in rational.items():
            for m in range(order - k + 1):
                accumulate(total, k + m, coefficient * _word_term(word, m) * multiple)
    return total


@lru_cache(maxsize=1 << 18)
def _word_term(word: str, power: int) -> Number:
    """The coefficient of x^power log⁰ x in L_w."""
    paths = on_path(word).items()
    return sum(
        (c * _path_term(path, power, 0) for path, c in paths if path.count("1") <= power),
        Number.ZERO,
    )


@lru_cache(maxsize=1 << 18)
def _path_term(path: str, power: int, logs: int) -> fmpq:
    """The coefficient of x^power log^logs(x)/logs! in an ordinary iterated integral G.

    It follows from x G_s0′ = G_s and x G_s1′ = −(x + x² + …) G_s.
    """
    if power == 0:
        return fmpq(int(path == "0" * logs))
    if logs >= len(path):
        return fmpq(0)
    if path[-1] == "0":
        derivative = _path_term(path[:-1], power, logs)
    else:
        derivative = -sum((_path_term(path[:-1], m, logs) for m in range(power)), fmpq(0))
    return (derivative - _path_term(path, power, logs + 1)) / power
