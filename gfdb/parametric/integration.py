"""The integration along a route: modulo one prime after another, until it gives fractions."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from flint import fmpq

from gfdb.errors import OutOfReach
from gfdb.graphs.canonical import positions
from gfdb.parametric.base_numbers import BaseNumbers
from gfdb.parametric.integrand import integrand, is_integrated, new_alphabet
from gfdb.parametric.limits import StepCount, Stopped
from gfdb.parametric.matrices import PrimeField, primes
from gfdb.parametric.search import EdgeOrder
from gfdb.parametric.stage import Shear, Stage

K = TypeVar("K", bound=Hashable)

_MARGIN = 1 << 32
"""A fraction must leave so much of the modulus unused, or another prime is taken."""


def integrate(
    route: EdgeOrder,
    order: int,
    steps: StepCount,
    read: Callable[[Stage, BaseNumbers], dict[K, int]],
) -> dict[K, fmpq]:
    """The coefficients that are not zero. ``read`` takes their remainders from the last stage."""
    # The base point has t₀ ≪ t₁ ≪ …, so the variables are numbered in the order of integration.
    old = [*route.steps, *(i for i, e in enumerate(route.edges) if not is_integrated(e[2]))]
    new = positions(old)
    graph, edges = route.graph, [route.edges[i] for i in old]
    shears = [Shear(tuple(new[i] for i in s.carried), new[s.x], new[s.y]) for s in route.shears]
    alphabet = None
    known: dict[K, int] = {}
    modulus = 1
    for prime in primes():
        field = PrimeField(prime, steps)
        alphabet = alphabet.modulo(field) if alphabet else new_alphabet(graph, edges, field)
        x, total = 0, len(route.steps) - 1
        try:
            numbers = BaseNumbers(field)
            stage = integrand(graph, edges, order, alphabet)
            for shear in shears:
                stage = stage.sheared(shear)
            for x in range(total):
                stage = stage.integrated(x, numbers)
            found = read(stage, numbers)
        except Stopped as stop:
            place = f"at parameter {x + 1} of {total}"
            raise OutOfReach(
                f"out of reach: parametric integration stopped {place}: {stop}"
            ) from None
        unit = modulus * pow(modulus, -1, prime)
        modulus *= prime
        for key in known.keys() | found.keys():
            before = known.get(key, 0)
            known[key] = (before + unit * (found.get(key, 0) - before)) % modulus
        fractions = {key: short_fraction(remainder, modulus) for key, remainder in known.items()}
        if None not in fractions.values():
            break
    return {key: c for key, c in fractions.items() if c}


def short_fraction(remainder: int, modulus: int) -> fmpq | None:
    """The fraction with this remainder, by Euclid's algorithm, if it is short."""
    above, denominator_above, denominator = modulus, 0, 1
    while remainder:
        quotient, rest = divmod(above, remainder)
        if quotient > _MARGIN:
            return fmpq(remainder, denominator)
        above, remainder = remainder, rest
        denominator_above, denominator = denominator, denominator_above - quotient * denominator
    return fmpq(0) if above == modulus else None
