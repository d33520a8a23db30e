"""The Laplacian of a function, which undoes the appending of an edge."""

from __future__ import annotations

from gfdb.algebra.kernel import rules
from gfdb.algebra.kernel._kernel import combine
from gfdb.algebra.kernel.expansion import Expansion


def laplacian(function: Expansion, n: int, d: int) -> Expansion:
    """Δ/4 = ∂_z ∂_z̄ − λ (∂_z − ∂_z̄)/t, with λ = n + 1 − dε."""
    function.refuse_walls()
    total = Expansion({}, function.order)
    for (power, outer), f in function.parts.items():
        bar = combine(f, rules.dzb(0, 0))
        drift = combine(f, rules.dz(-1, 0, 1), bar, rules.times_t(-1, -1))
        parts = {(power, outer): combine(bar, rules.dz(0, 0, 1), drift, rules.times_t(0, -n - 1))}
        if d:
            parts[power + 1, outer] = combine(drift, rules.times_t(0, d))
        total += Expansion(parts, function.order)
    return total
