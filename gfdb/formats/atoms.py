"""What the names in a value mean, in each of the programs that people bring values from."""

import re
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpz

from gfdb.algebra.functions.walls import LETTERS
from gfdb.algebra.numbers import polylogs
from gfdb.algebra.numbers.constants import EULER_GAMMA, LOG_TWO, NAMED, generator_name
from gfdb.algebra.numbers.mzv import zeta
from gfdb.algebra.numbers.mzv_words import GENERATORS
from gfdb.algebra.numbers.polylogs import OutOfScope
from gfdb.errors import BadInput
from gfdb.formats.calls import Call, CallArgument
from gfdb.formats.expansion import Arithmetic, PartialValue, constant, from_number, symbol
from gfdb.formats.special_functions import function_named

MAX_WORD_LENGTH = 24
"""The most letters of an L_w, and of a product of them."""

_VARIABLES = {"e", "ep", "eps", "epsilon", "ε"}
_SYMBOLS = {
    "pi": "pi",
    **{name.lower(): name for name in NAMED},
    **dict.fromkeys(("euler", "euler_gamma", "gamma", "gamma_e", "gammae", "em"), EULER_GAMMA),
    **dict.fromkeys(("ln2", "log2"), LOG_TWO),
    "z": "z",
    **dict.fromkeys(("zb", "zbar", "zz"), "zb"),
}
_OUT_OF_SCOPE = {
    **dict.fromkeys(("catalan", "G", "dirichletbeta"), "Catalan's constant, or Dirichlet's beta,"),
    **dict.fromkeys(("E", "ee"), "Euler's number e"),
    **dict.fromkeys(("i", "ⅈ"), "the imaginary unit"),
    **dict.fromkeys(("stieltjes", "stieltjesgamma"), "a Stieltjes constant"),
    **dict.fromkeys(("zetaderiv", "derivative"), "a derivative of the zeta function"),
    **dict.fromkeys(("cl", "cl2", "cl_2", "clausen", "clausencl", "ls"), "Clausen's function"),
    **dict.fromkeys(("elliptick", "elliptice", "ellk", "elle"), "an elliptic integral"),
    **dict.fromkeys(("goldenratio", "golden_ratio"), "the golden ratio"),
    "glaisher": "Glaisher's constant",
    "khinchin": "Khinchin's constant",
}
_LETTERS = {**{letter: letter for letter in LETTERS}, "zb": "y", "zbar": "y", "zz": "y"}
_ATOM = re.compile(r"(\w+?)(?:\s*([(\[{]+)([-\w\s,]*)[)\]}]+)?(?:(?:\*\*|\^)\(?(-?\d+)\)?)?")
_BARE_INDEX = re.compile(r"(?:zeta|z)_?\{?(\d{2,9})(?![\d,z])", re.IGNORECASE)
_HIGHEST_BARE_INDEX = 20  # z53 is mostly meant as ζ(5,3).
_SUBSCRIPTED = re.compile(r"(Li|[GHS](?=_)|[Pp]si(?=_))_?(\d*)")


class Token(NamedTuple):
    """The parts of a name such as ``zeta[5,3]^2``. Indices of ``Li_4`` count as arguments."""

    name: str
    brackets: str
    arguments: list[str]
    power: int
    is_subscripted: bool = False


class Atom(NamedTuple):
    """The meaning of a token, with what it reveals about the text's conventions."""

    value: PartialValue
    variable: str | None = None
    order_matters: bool = False
    remarks: tuple[str, ...] = ()


@lru_cache(maxsize=1 << 14)
def split(token: str) -> Token:
    """The parts of a token that starts with a letter."""
    match = _ATOM.fullmatch(token)
    if match is None:
        raise BadInput(f"cannot read {token[:30]!r}")
    name, brackets, listed, power = match.groups()
    if (bare := _BARE_INDEX.match(token)) and int(bare[1]) > _HIGHEST_BARE_INDEX:
        raise BadInput(
            f"the index {bare[1]} of zeta is ambiguous: "
            f"write zeta({','.join(bare[1])}) or zeta({bare[1]})"
        )
    arguments = [text.strip() for text in listed.split(",")] if brackets else []
    if (head := _SUBSCRIPTED.fullmatch(name)) and (head[2] or brackets == "{"):
        return Token(head[1], "", [head[2]] if head[2] else arguments, int(power or 1), True)
    if brackets == "{":
        name = name.removesuffix("_")
    return Token(name, brackets or "", arguments, int(power or 1))


def integers(texts: list[str]) -> list[CallArgument]:
    """The arguments that were part of a token."""
    if not all(re.fullmatch(r"-?\d+", text, re.ASCII) for text in texts):
        raise BadInput(f"expected integers, not {','.join(texts)[:40]!r}")
    return [constant(fmpq(fmpz(text))) for text in texts]


def _word(letters: list[str]) -> PartialValue:
    if len(letters) > MAX_WORD_LENGTH:
        raise BadInput(f"a word is limited to {MAX_WORD_LENGTH} letters")
    for letter in letters:
        if letter not in _LETTERS:
            raise BadInput(
                f"the letters of a word are 0, 1, y (or zz), u, v and m, not {letter[:20]!r}"
            )
    return symbol("L_" + "".join(map(_LETTERS.__getitem__, letters))) if letters else constant(1)


def _unknown(name: str, kind: str) -> BadInput:
    """The error for a name or function that is not gfdb's: out of scope, or not known at all."""
    plain = name.removesuffix("_")
    if what := _OUT_OF_SCOPE.get(plain) or _OUT_OF_SCOPE.get(plain.lower()):
        return OutOfScope(what)
    return BadInput(f"unknown {kind} {name[:30]!r}")


def _call(token: Token, increasing: bool | None) -> Atom:
    name, arguments = token.name, token.arguments
    if name == "I":
        if len(arguments) < 2 or arguments[0] != "z" or arguments[-1] != "0":
            raise BadInput("an iterated integral must have the form I[z, …, 0]")
        return Atom(_word(arguments[-2:0:-1]))
    if name == "L":
        return Atom(_word(list("".join(arguments))))
    if not (function := function_named(name)):
        raise _unknown(name, "function")
    listed = integers(arguments)
    call = Call(
        name, token.brackets, [listed] if token.brackets[1:] else listed, increasing, Arithmetic()
    )
    return Atom(function(call), None, call.order_matters, tuple(call.remarks))


def _name(name: str, symbols: tuple[str, ...]) -> Atom:
    if name in symbols:
        return Atom(symbol(name))
    plain = name.removesuffix("_")  # FORM's own names end so.
    lower = plain.lower()
    if lower in _VARIABLES and plain != "E":
        return Atom(PartialValue({(1, ()): fmpq(1)}), variable=lower)
    if lower in _SYMBOLS and plain not in ("Gamma", "GAMMA"):
        return Atom(symbol(_SYMBOLS[lower]))
    if (compact := plain.upper().replace("_", "")) in NAMED:
        return Atom(symbol(compact))
    if plain == "ord":
        return Atom(PartialValue({}, 0))
    if match := re.fullmatch(r"(?:zeta_?|z)(\d{1,9}(?:z\d{1,9})*)", lower):
        indices = tuple(map(int, match[1].split("z")))
        if indices[1:] and generator_name(indices) not in GENERATORS:
            raise BadInput(f"{name[:30]} may be a product or one MZV: add * or write zeta(…)")
        return Atom(from_number(zeta(*indices)))
    if match := re.fullmatch(r"li(\d{1,9})half", lower):
        return Atom(from_number(polylogs.polylog([int(match[1])], [fmpq(1, 2)])))
    if plain in ("s6", "HPLs6"):
        return Atom(from_number(polylogs.star([-5, -1])))
    if match := re.fullmatch(f"L_?([01y][{LETTERS}]*)", plain):
        return Atom(_word(list(match[1])))
    if match := re.fullmatch(r"C_?([0-9a-f]{6,64})", plain):
        return Atom(symbol(f"C_{match[1]}"))
    if function_named(name) and name not in _OUT_OF_SCOPE:
        raise BadInput(f"{name} is a function, and needs its arguments in brackets")
    raise _unknown(name, "name")


@lru_cache(maxsize=1 << 14)
def atom(text: str, increasing: bool | None, symbols: tuple[str, ...]) -> Atom:
    """The meaning of a name with its integer arguments and its power. Never change the result."""
    token = split(text)
    meaning = _call(token, increasing) if token.brackets else _name(token.name, symbols)
    if token.power == 1:
        return meaning
    return meaning._replace(value=Arithmetic().power(meaning.value, token.power))
