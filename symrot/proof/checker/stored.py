"""Evidence as JSON and back. What is read is checked for form and size here, and for truth by the replay."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpz

from ... import limits
from .evidence import ZERO_PROOFS, Case, Evidence, Proof, Witness
from .kernel import STEPS
from .ring import Budget, Poly
from .sign_tables import FORMS
from .terms import ANY, OPAQUE, Problem, Terms, require

_CHILDREN = dict.fromkeys(("var", "num", "pi", "undefined"), 0) | {"atan2": 2, "power": 2, "if": 3}
_CHILDREN |= dict.fromkeys(("pow", "root", "sin", "cos", *OPAQUE - {"power"}), 1)
_RANGES = {"pow": (-(limits.EXPONENT**2), limits.EXPONENT**2), "root": (2, limits.EXPONENT), "if": (0, ANY)}
_SIGNATURES = {name: list(inspect.signature(step).parameters.values())[1:] for name, step in STEPS.items()}
_TERMS, _DIGITS, _MULTIPLE = 10 * limits.STEPS, 10 * limits.NUMBER_BITS, 2**limits.NUMBER_BITS
_MALFORMED = "its evidence is malformed"


def dump(evidence: Evidence) -> dict[str, Any]:
    problem, witness = evidence.problem, evidence.witness
    used = {i: problem.terms[i] for i in problem.terms.below([*problem.roots(), *witness.values.values()])}
    return {
        "terms": {str(i): [op, str(x) if op == "num" else x, *children] for i, (op, x, children) in used.items()},
        "givens": problem.givens,
        "goals": problem.goals,
        "point": sorted(witness.values.items()),
        "precision": witness.precision,
        "zeros": [[i, _dump_proof(proof)] for i, proof in witness.zeros.items()],
        "proof": evidence.proof and _dump_proof(evidence.proof),
    }


def _dump_proof(proof: Proof) -> dict[str, Any]:
    def argument(x: Any) -> Any:
        if isinstance(x, Poly):
            return {"sum": [[str(c), *([i, int(e)] for i, e in enumerate(m) if e)] for m, c in x.terms()]}
        return x

    def case(one: Case) -> dict[str, Any]:
        return {"steps": [list(map(argument, step)) for step in one.steps], "cases": list(map(case, one.cases))}

    return {"generators": proof.size, **case(proof.root)}


def load(data: Any) -> Evidence:
    """Return the evidence in some JSON. Raise Rejected if it has the wrong form, and LimitError if it is too large."""
    rows, givens, goals, point, precision, zeros, proof = _fields(
        data, "terms", "givens", "goals", "point", "precision", "zeros", "proof"
    )
    terms, budget = _load_terms(rows), Budget()

    def term(i: Any) -> int:
        require(str(_integer(i, 0, _TERMS)) in rows, "a term is missing")
        return i

    problem = Problem(
        terms,
        [(term(i), _integer(signs, 0, ANY)) for i, signs in _pairs(givens)],
        [(term(left), term(right)) for left, right in _pairs(goals)],
    )
    require(len(_pairs(zeros)) <= ZERO_PROOFS, "its point has too many proofs")
    witness = Witness(
        {i: term(value) for i, value in _pairs(point) if not _is_unused(i, rows)},
        _integer(precision, 32, 3 * limits.NUMBER_BITS),
        {_integer(i, 0, _TERMS): _ProofReader(budget).proof(zero) for i, zero in zeros},
    )
    return Evidence(problem, witness, None if proof is None else _ProofReader(budget).proof(proof))


def _is_unused(i: Any, rows: dict[str, Any]) -> bool:
    """Return whether no term has the number i. A point may give a value to a variable that no term holds."""
    return str(_integer(i, 0, _TERMS)) not in rows


def _load_terms(rows: Any) -> Terms:
    require(type(rows) is dict and all(re.fullmatch(r"0|[1-9][0-9]{0,8}", key) for key in rows), _MALFORMED)
    terms = Terms()
    for number in sorted(_integer(int(key), 0, _TERMS) for key in rows):
        operation, parameter, *children = _list(rows[str(number)], least=2)
        require(operation in ("add", "mul", *_CHILDREN), "a term is unknown")
        require(len(children) == _CHILDREN.get(operation, len(children) or 1), "a term is malformed")
        require(all(str(_integer(child, 0, number - 1)) in rows for child in children), "a term is missing")
        terms.extend([("undefined", None, ())] * (number - len(terms)))  # only the search used these numbers
        require(terms.make(operation, _parameter(operation, parameter), *children) == number, "a term is listed twice")
    return terms


def _parameter(operation: str, x: Any) -> Any:
    if operation == "num":
        return _rational(x)
    if operation in _RANGES:
        return _integer(x, *_RANGES[operation])
    require(type(x) is str if operation == "var" else x is None, "a term is malformed")
    return x


class _ProofReader:
    """A reader of proofs. Each argument of a step is read as the type that the kernel's method declares for it."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.cases = budget, 0
        self.readers: dict[str, Callable[[Any], Any]] = {
            "int": lambda x: _integer(x, 0, _TERMS),
            "str": _form,
            "Multiples": _multiples,
            "Poly": self.polynomial,
        }

    def proof(self, data: Any) -> Proof:
        (size,) = _fields(data, "generators")
        self.size = _integer(size, 1, limits.GENERATORS)
        return Proof(self.size, self.case(data))

    def case(self, data: Any) -> Case:
        steps, cases = map(_list, _fields(data, "steps", "cases"))
        self.cases += len(cases)
        require(self.cases <= limits.CASES and len(steps) <= limits.PROOF_STEPS, "a proof is too long")
        return Case([self.step(step) for step in steps], [self.case(inner) for inner in cases])

    def step(self, data: Any) -> tuple[Any, ...]:
        name, *arguments = _list(data, least=1)
        require(type(name) is str and name in STEPS, "a step is unknown")
        *wanted, last = _SIGNATURES[name]
        wanted += [last] * (min(len(arguments) - len(wanted), len(FORMS)) if last.kind is last.VAR_POSITIONAL else 1)
        require(len(arguments) == len(wanted), "a step has the wrong number of arguments")
        return (name, *(self.readers[kind.annotation](x) for kind, x in zip(wanted, arguments, strict=True)))

    def polynomial(self, data: Any) -> Poly:
        rows, monomials = _list(*_fields(data, "sum")), {}
        self.budget.spend(len(rows) * self.size, limits.PROOF_TERMS)
        for row in rows:
            coefficient, *powers = _list(row, least=1)
            exponents = [0] * self.size
            for i, e in _pairs(powers):
                exponents[_integer(i, 0, self.size - 1)] = _integer(e, 1, limits.DEGREE)
            monomials[tuple(exponents)] = _rational(coefficient)
        return fmpq_mpoly_ctx.get(("v", self.size), "lex").from_dict({m: c for m, c in monomials.items() if c})


def _form(x: Any) -> str:
    require(type(x) is str and x in FORMS, "a step is malformed")
    return x


def _multiples(x: Any) -> list[tuple[int, int]]:
    return [(_integer(number, 0, _TERMS), _integer(times, -_MULTIPLE, _MULTIPLE)) for number, times in _pairs(x)]


def _fields(x: Any, *names: str) -> list[Any]:
    require(type(x) is dict and all(name in x for name in names), _MALFORMED)
    return [x[name] for name in names]


def _list(x: Any, least: int = 0) -> list[Any]:
    require(type(x) is list and len(x) >= least, _MALFORMED)
    return x


def _pairs(x: Any) -> list[Any]:
    require(all(len(_list(pair)) == 2 for pair in _list(x)), _MALFORMED)
    return x


def _integer(x: Any, least: int, most: int) -> int:
    require(type(x) is int and least <= x <= most, "a number is out of range")
    return x


def _rational(text: Any) -> fmpq:
    require(type(text) is str and len(text) <= _DIGITS, "a number is malformed")
    require(re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", text), "a number is malformed")
    above, _, below = text.partition("/")
    return fmpq(fmpz(above), fmpz(below or 1))
