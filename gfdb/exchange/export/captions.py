"""The sentences that define what an export holds, and the decimals beside its exact values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from gfdb.algebra.numbers.constants import NAMED, is_open, is_period
from gfdb.algebra.numbers.number import Number
from gfdb.exchange.export.bibliography import Work
from gfdb.exchange.export.sheet import ConstantDecimal, DecimalSeries, Note
from gfdb.exchange.export.tex_text import escaped
from gfdb.physics.conventions import lagrangian
from gfdb.physics.printing import Numeric, decimal_text
from gfdb.text import counted

if TYPE_CHECKING:
    from gfdb.graphs.feynman import Theory
    from gfdb.store.records import Ingest
    from gfdb.store.store import Store

DIGITS = 12
THEORY_NAMES = {"phi4": "φ⁴", "phi3": "φ³"}

_FORMULA = re.compile(r"\$(.*?)\$(.*?)\$")


def note(template: str) -> Note:
    """A sentence whose formulas are each written as ``$plain text$LaTeX$``."""
    parts = _FORMULA.split(template)
    prose = [" " * p.startswith(" ") + escaped(p) + " " * p[1:].endswith(" ") for p in parts[::3]]
    formulas = [f"${formula}$" for formula in parts[2::3]]
    latex = "".join(text + formula for text, formula in zip(prose, [*formulas, ""], strict=True))
    return Note(_FORMULA.sub(r"\1", template), latex)


def dimension_formula(size: int | str, scale: int, delta: int = 1) -> str:
    """D, for `note`."""
    text, latex = (" - 2*eps", r"-2\epsilon") if scale == 2 else (" - eps", r"-\epsilon")
    return f"$D = {size}{text * delta}$D={size}{latex * delta}$"


def lagrangian_note(theory: Theory) -> Note:
    """The definition of g."""
    return Note(lagrangian(theory), lagrangian(theory, latex=True))


COUNTERTERMS = note(
    "A counterterm is the pole part of a graph after its subdivergences are minimally "
    "subtracted, without its symmetry weight; for two legs, that of the momentum squared."
)
WEIGHTS = note(r"The weight of a graph with k legs is $k!/|Aut|$k!/|\mathrm{Aut}|$.")
FACTORS = note("Its $O(n)$O(n)$ factor is 1 at $n = 1$n=1$.")
INTEGRALS = note(
    r"An edge of weight $alpha$\alpha$ is $|x - y|^(-2 alpha)$|x-y|^{-2\alpha}$, and a plain edge "
    r"has $lambda = D/2 - 1$\lambda=D/2-1$. Each integrated vertex carries "
    r"$Gamma(lambda) d^Dx/pi^(D/2)$\Gamma(\lambda)\,\mathrm{d}^Dx/\pi^{D/2}$."
)
WORDS = note(
    r"$L_w$\mathcal{L}_w$ is a single-valued hyperlogarithm, with its innermost letter first."
)
WALLS = note(
    r"Its letters $u, v, m$u,v,m$ stand for "
    r"$1/zb, zb/(zb - 1), 1 - zb$1/\bar{z},\ \bar{z}/(\bar{z}-1),\ 1-\bar{z}$."
)
LOGARITHM = note(
    r"$L = log(4 pi mu^2/(e^gamma p^2))/2$"
    r"L=\frac12\log\bigl(4\pi\mu^2/(\mathrm{e}^{\gamma_{\mathrm{E}}}p^2)\bigr)$."
)
_SUMS = note(
    r"$zeta(n1,n2,...)$\zeta(n_1,n_2,\ldots)$ is summed over $k1 > k2 > ...$k_1>k_2>\ldots$, "
    "the outermost index first."
)
_ALTERNATING = note(r"An index $-n$\bar{n}$ stands for $(-1)^k/k^n$(-1)^k/k^n$.")


def work(ingest: Ingest) -> Work:
    """What is cited for an ingest."""
    return Work(ingest.id, ingest.citation or ingest.source, ingest.bibtex)


def constants_in(
    store: Store, numbers: Iterable[Number]
) -> tuple[list[Note], list[ConstantDecimal]]:
    """Notes on the names in some numbers, and the decimals of those that stand for periods."""
    names = {name for number in numbers for monomial in number.terms for name in monomial}
    notes = [_SUMS] * any(name.startswith("mzv") for name in names)
    notes += [_ALTERNATING] * any(name.startswith("mzv(-") for name in names)
    constants, methods = [], set()
    for name in sorted(filter(is_period, names), key=lambda name: (is_open(name), name)):
        decimal = store.numerical("constant", name)
        constants.append(
            ConstantDecimal(name, decimal.value, decimal.error)
            if decimal
            else ConstantDecimal(name)
        )
        if not is_open(name):
            meaning = NAMED[name].meaning
            notes.append(note(f"${name}${NAMED[name].latex}$ is {meaning}; it is no zeta value."))
        elif decimal:
            methods.add(decimal.method)
    if count := sum(map(is_open, names)):
        text = f"The values are exact in terms of {counted(count, 'open constant')} $C$C$"
        text += ": coefficients of periods that are not known exactly."
        if methods:
            text += (
                f" Their decimals are numerical ({'; '.join(sorted(methods)).replace('$', '')}). "
                "Each error is one standard deviation; that of a sum allows for correlations."
            )
        notes.append(note(text))
    return notes, constants


def constant_text(constant: ConstantDecimal) -> str:
    """The decimal of a constant, with its error if that reaches the digits shown."""
    return decimal_text(Numeric(float(constant.digits), constant.error), DIGITS)


def decimals(
    values: Mapping[int, Sequence[float] | None],
    variable: str = "eps",
    end: int | None = None,
    digits: int = DIGITS,
) -> DecimalSeries | None:
    """Of values with their errors, by power; None if one of them is not known."""
    if None in values.values():
        return None
    terms = {k: decimal_text(Numeric(*v), digits) for k, v in values.items() if v and any(v)}
    return DecimalSeries(terms, variable, end) if terms else None
