"""A proof by laws as JSON, and back. It carries its laws, and any that is not shipped is proved again."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

from .. import limits
from ..terms import core
from ..terms.calculus.derivatives import label_of
from ..terms.entries import Entries
from ..terms.operators import difference
from ..terms.term import Term
from ..terms.types import SCALAR, Type
from .checker import stored
from .checker.gate import LawProof, Proved
from .checker.laws import Chain, Hypotheses, Law
from .checker.problems import Premises
from .checker.terms import Rejected, require
from .checker.words import Sum, Words, added, unity
from .decide import lemmas_for

_MALFORMED = "a proof by laws is malformed"


def dump(proof: LawProof) -> dict[str, Any]:
    """Return a proof as JSON. Each factor is the key of an atom, a power, and whether it is transposed."""
    texts = list(dict.fromkeys(use.law.text for use in proof.instances))

    def factor(atom: Term, n: int = 1) -> list[Any]:
        is_transposed = atom.op is core.TRANSPOSE
        return [(atom.args[0] if is_transposed else atom).key.hex(), n, is_transposed]

    def parts(value: Sum) -> list[Any]:
        return [[str(c), *(factor(*pair) for pair in m.powers), *map(factor, m.word)] for m, c in value.parts.items()]

    return {
        "laws": texts,
        "uses": [
            [texts.index(law.text), {label_of(x): parts(v) for x, v in values.items()}]
            for law, values in proof.instances
        ],
        "general": [atom.key.hex() for atom in proof.general],
        "by_words": proof.by_words,
        "kernel": [stored.dump(lemma.evidence) for lemma in proof.lemmas],
    }


def _listed(data: Any, most: int, least: int = 0) -> list[Any]:
    require(type(data) is list and least <= len(data) <= most, _MALFORMED)
    return data


@lru_cache(maxsize=256)
def _proved_law(text: str) -> tuple[Law, list[Proved]]:
    law = Law(text)
    if law.is_shipped:
        return law, []
    if (lemmas := lemmas_for(law)) is None:
        raise Rejected("it uses a law that cannot be proved")
    return law, lemmas


def load(data: dict[str, Any], premises: Premises, values: Entries) -> LawProof | None:
    """Return the proof, or None if it is about other terms. Raise Rejected if a law or a lemma is wrong."""
    texts = _listed(data.get("laws"), limits.LAW_STEPS)
    require(all(type(text) is str for text in texts) and type(data.get("by_words")) is bool, _MALFORMED)
    proved = list(map(_proved_law, texts))
    laws = [law for law, _ in proved]
    evidence = [stored.load(one) for one in _listed(data.get("kernel"), limits.LAW_STEPS)]
    lemmas = [Proved(one.problem, one) for one in evidence] + [lemma for _, own in proved for lemma in own]

    # Each use names the parts of the value that it is applied to, so the uses are followed in order to read them.
    # Their conditions are passed over here, and are checked when the gate replays the proof.
    known = Hypotheses([*premises.assumed, *premises.needed], values, lambda *_: True)
    chain = Chain(known, difference(*premises.sides))
    try:
        for use in _listed(data.get("uses"), limits.LAW_STEPS):
            k, given = _listed(use, 2, 2)
            require(type(k) is int and 0 <= k < len(laws) and type(given) is dict, _MALFORMED)
            atoms, variables = chain.atoms(), {label_of(x): x for x in laws[k].variables}
            sums = {variables[name]: _sum(x, variables[name].type, atoms, known.words) for name, x in given.items()}
            if not chain.apply(laws[k], sums):
                return None
        general = [chain.atoms()[_key(key)] for key in _listed(data.get("general"), limits.UNKNOWNS)]
    except KeyError:
        return None
    return LawProof(chain.log, general, data["by_words"], lemmas)


def _key(text: Any) -> bytes:
    require(type(text) is str and re.fullmatch("[0-9a-f]{16}", text), _MALFORMED)
    return bytes.fromhex(text)


def _sum(data: Any, own: Type, atoms: dict[bytes, Term], words: Words) -> Sum:
    def factor(one: Any) -> Sum:
        key, n, is_transposed = _listed(one, 3, 3)
        require(type(n) is int and abs(n) <= limits.EXPONENT and type(is_transposed) is bool, _MALFORMED)
        atom = atoms[_key(key)]
        require(
            atom.type.kind != "text" and (n == 1 or atom.type.is_scalar) and (atom.type.is_matrix or not is_transposed),
            _MALFORMED,
        )
        return words.power(words.transposed(words(atom)) if is_transposed else words(atom), n)

    parts = []
    for part in _listed(data, limits.WORDS):
        coefficient, *factors = _listed(part, limits.WORDS, 1)
        require(
            type(coefficient) is str and re.fullmatch(r"-?[0-9]{1,999}(/[1-9][0-9]{0,999})?", coefficient), _MALFORMED
        )
        value = reduce(words.product, map(factor, factors), unity(SCALAR).by(Fraction(coefficient)))
        parts.append(value if value.type == own.bare else words.product(value, unity(own)))
    return added(own, parts)
