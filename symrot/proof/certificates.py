"""Saving the evidence for a proved program, and confirming it again. No field of a certificate is trusted."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ..errors import FileError, SymrotError
from ..limits import OutOfTime, time_limit
from ..notation import tree
from ..notation.reading import source_of
from ..terms.scope import Link
from . import stored_laws
from .checker import stored
from .checker.gate import PROVED, REFUTED, Proved, ProvedByLaws, Refuted
from .checker.problems import problem_of
from .checker.terms import Problem, Rejected, require
from .decide import direct_problem
from .statement.program import Program
from .statement.restatement import legible, restated, restated_link
from .verdicts import Judgement, LawSearch, judge_link, prove_by_laws

FORMAT, VERSIONS = "symrot-certificate", (1, 2)  # the second adds proofs by laws
CERTIFICATE_BYTES = 200_000_000
_QUOTED = 200  # characters of a certificate's own text in the reason for rejecting it


@dataclass
class Recheck:
    """`failure` is empty if every claim was confirmed. Then `statements` are the program, as it was understood."""

    failure: str = ""
    is_out_of_time: bool = False
    statements: list[str] = field(default_factory=list)
    claims: int = 0
    afresh: int = 0  # the claims that were proved again, as their evidence is about other terms


OUT_OF_TIME = Recheck("the time limit was reached", is_out_of_time=True)


def certificate(judgements: Iterable[Judgement], program: str, given: str = "") -> str:
    """Return the text of the certificate for a program whose claims were all proved."""
    claims = []
    for decision in (one.decision for one in judgements if one.verdict == PROVED):
        if isinstance(decision, ProvedByLaws):
            claims.append(stored_laws.dump(decision.proof))
        elif isinstance(decision, Proved | Refuted):  # a counterexample proves a claim with !=
            claims.append(stored.dump(decision.evidence))
    version = 2 if any("laws" in claim for claim in claims) else 1
    body = {"format": FORMAT, "version": version, "program": program, "given": given, "claims": claims}
    fields = (f" {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in sealed(body).items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def sealed(body: dict[str, Any]) -> dict[str, Any]:
    """Return the fields with their digest, which shows any change to them. Soundness does not rest on it."""
    body = {key: value for key, value in body.items() if key != "sha256"}
    return body | {"sha256": hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()}


def recheck(text: str, name: str, timeout: float | None, search_laws: LawSearch) -> Recheck:
    """Return whether a certificate is confirmed. Raise FileError if the text is no certificate at all."""
    try:
        with time_limit(timeout):
            data = _parsed(text, name)
            require(sealed(data)["sha256"] == data["sha256"], "it has been changed since it was written")
            return _confirm(data, search_laws)
    except FileError:
        raise
    except OutOfTime:
        return OUT_OF_TIME
    except Rejected as error:
        return Recheck(str(error))
    except SymrotError as error:
        return Recheck(legible(f"{error.place}: {error.message}" if error.place else error.message)[:_QUOTED])
    except RecursionError:
        return Recheck("it is nested too deeply")


def _parsed(text: str, name: str) -> dict[str, Any]:
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{name} is not a certificate: it is not valid JSON ({error})") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise FileError(f"{name} is not a symrot certificate")
    if type(version := data.get("version")) is not int or version not in VERSIONS:
        raise FileError(f"{name} has format version {version!a:.20}; this release reads 1 to {VERSIONS[-1]}")
    if not all(isinstance(data.get(key), str) for key in ("program", "given", "sha256")):
        raise FileError(f"{name} is incomplete: it needs its program, context and digest")
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return the fields of a JSON object. Refuse a repeated one, as a person and a parser might each read another."""
    if len(fields := dict(pairs)) < len(pairs):
        raise ValueError("a field is repeated")
    return fields


def _confirm(data: dict[str, Any], search_laws: LawSearch) -> Recheck:
    require(type(data.get("claims")) is list and data["claims"], "it holds no evidence")
    program, result, entries = Program(), Recheck(), iter(data["claims"])
    for part in list(_parts(program, data["given"], data["program"])):
        if isinstance(part, str):
            result.statements.append(part)
            continue
        if not (reading := next((_confirmed(entry, program, part) for entry in entries), None)):
            reading = _proved_afresh(program, part, search_laws)
            result.afresh += 1
        result.statements.append(restated_link(reading))
        result.claims += 1
    require(result.claims, "its program makes no claim")
    return result


def _parts(program: Program, given: str, text: str) -> Iterator[Link | str]:
    """Yield each claim, and the text of each other statement, in order."""
    for source, refused in ((source_of(given, "given"), (tree.Assert, tree.Show)), (source_of(text), (tree.Show,))):
        for statement in program.statements(source):
            require(not isinstance(statement, refused), f"the statement at {statement.place} is out of place")
            defined = program.scope.names
            links = program.run(statement)
            yield from links if isinstance(statement, tree.Assert) else [restated(statement, defined)]


def _confirmed(entry: Any, program: Program, link: Link) -> Link | None:
    """Return the reading of a link that some stored evidence establishes, or None if it is about other terms."""
    if type(entry) is dict and "laws" in entry:
        return next((reading for reading in program.readings(link) if _holds_by_laws(entry, program, reading)), None)
    evidence = stored.load(entry)
    for reading in program.readings(link):
        claims_difference = reading.relation == "!="
        for problem in _problems(program, reading) if claims_difference == (evidence.proof is None) else ():
            if evidence.is_about(problem):
                (Refuted if claims_difference else Proved)(problem, evidence)  # the gate raises Rejected, or agrees
                return reading
    return None


def _holds_by_laws(entry: dict[str, Any], program: Program, link: Link) -> bool:
    premises = program.premises(link)
    if premises is None or (proof := stored_laws.load(entry, premises, program.entries())) is None:
        return False
    return prove_by_laws(premises, program.entries(), lambda *_: proof) is not None


def _problems(program: Program, link: Link) -> Iterator[Problem]:
    """Yield each problem that would settle a link."""
    if (premises := program.premises(link)) and (direct := direct_problem(premises)):
        yield direct
    claim = program.claim(link)
    yield from (problem_of(pairs, claim.givens)[1] for pairs in claim.sufficient())


def _proved_afresh(program: Program, link: Link, search_laws: LawSearch) -> Link:
    """Return the reading of a link that `verify` proves. Its evidence passes the same gate."""
    found = judge_link(program, link, search_laws)
    if found.verdict != PROVED or found.reading is None:
        outcome = "is refuted" if found.verdict == REFUTED else "cannot be proved afresh"
        raise Rejected(f"its evidence is about another statement, and the claim on line {link.line} {outcome}")
    return found.reading
