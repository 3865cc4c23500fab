"""What a report prints, pasted back into the program, does what the report said.

For a longer run: `PYTHONPATH=.:tests python tests/analysis/test_pasted_back.py SEED COUNT`.
"""

import json
import random
import re
import sys
from collections import Counter
from typing import NamedTuple

import pytest
from support import cli

import symrot as sr
from symrot.errors import LimitError

USES = ["", "", "use passive", "use row_vectors", "use scalar_last", "use jpl", "use passive; use row_vectors"]
USES += ["use short(a, b)", "use jpl; use row_vectors", "use jpl; use standard"]
SETS = {"u": "R3", "v": "R3", "n": "S2", "p": "Quat", "q": "S3", "M": "Mat3", "P": "SO3", "Q": "SO3", "H": "SE3"}
# In a form, {kind} is any expression of that kind, and a pair of them in an identity stands for the same one.
FORMS = {
    "angle": ["a", "b", "a", "b", "2*a", "a/2", "(a + b)", "(a - b)", "30°", "pi/4"],
    "scalar": [
        *("x", "y", "(x + 2)", "(x - y)", "sin({angle})", "cos({angle})", "tan({angle})", "sqrt(x)", "abs(y)", "(1/x)"),
        *(
            "u[2]",
            "n[3]",
            "p[1]",
            "q[4]",
            "M[1,2]",
            "P[2,3]",
            "H[1,4]",
            "dot(u, {vector})",
            "scalar_part({quaternion})",
        ),
        *("asin(y)", "log(x)", "norm(u)", "trace({rotation})", "s"),
        *("atan2(y, x)", "exp(x)", "sign(y)", "x^(1/3)", "theta_1", "E", "c1", "s2", "det(M)"),
    ],
    "vector": [
        "u",
        "v",
        "n",
        "[x, y, 1]",
        "[cos(a), sin(a), 0]",
        "cross(u, v)",
        "vec({quaternion})",
        "unit(u)",
        "(2*v)",
        "translation_part(H)",
    ],
    "quaternion": [
        *("p", "q", "conj(q)", "quat(x, y, 1, 2)", "quat(cos(a/2), 0, sin(a/2), 0)", "(p*q)", "qexp(u)"),
        'euler_quat("ZYX", a, b, 0)',
    ],
    "rotation": [
        *(
            "P",
            "Q",
            "Rx({angle})",
            "Ry({angle})",
            "Rz({angle})",
            "rot(q)",
            "axis_angle(n, a)",
            "P^T",
            "A",
            "rot(p)",
            "linear_part(H)",
        ),
        *('euler("ZXZ", a, b, 90°)', "[[cos(b), -sin(b), 0], [sin(b), cos(b), 0], [0, 0, 1]]"),
    ],
    "matrix": ["M", "{rotation}", "hat({vector})", "scale(x, y, 2)", "[[x, 1, 0], [0, y, 2], [3, 0, 1]]"],
    "motion": ["H", "translate({vector})", "affine({rotation}, u)", "dh(a, x, 1, 90°)"],
}
DEFINITIONS = {"A": "let A = Rz(a)*Rx(b)", "s": "let s = x - sin(a)"}
IDENTITIES = [
    "cos({angle1} + {angle2}) == cos({angle1})*cos({angle2}) - sin({angle1})*sin({angle2})",
    "tan({angle1})*cos({angle1}) == sin({angle1})",
    "{scalar1}*{scalar2}/{scalar2} == {scalar1}",
    "({scalar1} - {scalar2})^2 == {scalar1}^2 - 2*{scalar1}*{scalar2} + {scalar2}^2",
    "sqrt({scalar1}^2) == abs({scalar1})",
    "sqrt({scalar1})^2 == {scalar1}",
    "sqrt({scalar1}^2) == {scalar1}",
    "sin(asin({scalar1})) == {scalar1}",
    "atan2(sin({angle1}), cos({angle1})) == {angle1}",
    "atan2(sin({angle1}), cos({angle1})) == {angle1} mod 2*pi",
    "{angle1} + 2*pi == {angle1} mod 2*pi",
    "cross({vector1}, {vector2}) == -cross({vector2}, {vector1})",
    "norm({vector1})*unit({vector1}) == {vector1}",
    "{vector1} + {vector2} == {vector2} + {vector1}",
    "{vector1} == ±(-{vector1})",
    "({matrix1}*{matrix2})^T == {matrix2}^T*{matrix1}^T",
    "{matrix1}^-1*{matrix1} == I",
    "{rotation1}^-1 == {rotation1}^T",
    "{rotation1}*{rotation2} == {rotation2}*{rotation1}",
    "Rz({angle1})*Rz({angle2}) == Rz({angle1} + {angle2})",
    "{rotation1}*hat({vector1})*{rotation1}^T == -{rotation1}*hat({vector1})^T*{rotation1}^T",
    "conj({quaternion1}*{quaternion2}) == conj({quaternion2})*conj({quaternion1})",
    "{quaternion1}*{quaternion2} == {quaternion2}*{quaternion1}",
    "{quaternion1}^-1*{quaternion1}*{quaternion2} == {quaternion2}",
    "{quaternion1} == ±(-{quaternion1})",
    "rot({quaternion1}) == rot(-{quaternion1})",
    "rot(quat(cos(a/2), 0, 0, sin(a/2))) == Rz(a)",
    'euler_quat("ZYX", a, 0, 0) == quat(cos(a/2), 0, 0, sin(a/2))',
    "({motion1}*{motion2})^-1 == {motion2}^-1*{motion1}^-1",
    "{motion1}*{motion2} == {motion2}*{motion1}",
    "Rz(30°) ≈ [[0.866, -0.500, 0], [0.500, 0.866, 0], [0, 0, 1]]",
    "Rz(30°) == [[0.866, -0.5, 0], [0.5, 0.866, 0], [0, 0, 1]]",
    "cos(30°)*{vector1} ≈ 0.866*{vector1}",
    "cos(45°)*x - sin(45°)*y ≈ 0.707*x - 0.707*y",
    'euler_quat("ZYX", 90°, 0, 0) ≈ quat(0.707, 0, 0, 0.707)',
    "sin({angle1}) ≈ {angle1}",
    *(f"{{{kind}1}} == {{{kind}2}}" for kind in FORMS),
]
SLIPS = [
    *((" - ", " + "), (" + ", " - "), ("-", ""), (r"\^T", ""), ("°", ""), ("sin", "cos"), (r"\ba\b", "(-a)")),
    *((r"\bx\b", "y"), ("conj", ""), ('"Z[XY][XZ]"', '"zyx"'), (r"\bu\b", "v"), (r"\b2\b", "3"), (r"\bP\b", "Q")),
]
ASSUMPTIONS = {"x > 1": "x", "-1 < y < 0": "y", "0 < a < pi/2": "a", "abs(a) < 0.01": "a", "u[1] > 2": "u"}
ASSUMPTIONS |= {"q[4] > 0": "q", "P[1,1] < 0": "P", "x^2 + y^2 == 1": "x", "p[1] == 3": "p"}


class Case(NamedTuple):
    use: str
    declarations: list[str]
    definitions: list[str]
    assumptions: list[str]
    claim: str
    declared_first: bool  # before the `use`

    def before(self, *more):
        assumed = [f"assume {one}" for one in self.assumptions]
        head = [*self.declarations, self.use] if self.declared_first else [self.use, *self.declarations]
        return "\n".join([*head, *self.definitions, *assumed, *more])

    def at(self, witness, statement):
        """The witness takes the place of the declarations."""
        lets = [f"let {name} = {value}" for name, value in witness.items()]
        others = [line for line in self.declarations if line.split()[1] not in witness]
        head = (
            [*lets, self.use] if "short" in self.use else [self.use, *lets]
        )  # short forms keep the angles of the time
        return "\n".join([*head, *others, *self.definitions, statement])

    @property
    def sides(self):
        return re.split(" == ±?| ≈ ", self.claim.partition(" mod ")[0])


def expression(rng, kind):
    return re.sub(r"\{(\w+)\}", lambda inner: expression(rng, inner[1]), rng.choice(FORMS[kind]))


def generated(rng):
    parts = {f"{kind}{k}": expression(rng, kind) for kind in FORMS for k in (1, 2)}
    claim = rng.choice(IDENTITIES).format(**{k: v if re.fullmatch(r"\w+", v) else f"({v})" for k, v in parts.items()})
    slips = [(found, new) for old, new in SLIPS for found in re.finditer(old, claim.partition(" mod ")[0])]
    if slips and rng.random() < 0.6:
        found, new = rng.choice(slips)
        claim = claim[: found.start()] + new + claim[found.end() :]
    names = set(re.findall(r"\w+", claim))
    assumptions = [text for text, name in ASSUMPTIONS.items() if name in names and rng.random() < 0.15][:1]
    declarations = [f"let {name} in {kind}" for name, kind in SETS.items() if name in names]
    definitions = [text for name, text in DEFINITIONS.items() if name in names]
    return Case(rng.choice(USES), declarations, definitions, assumptions, claim, rng.random() < 0.15)


class Checker:
    """Pastes back each part of one report. A paste that stays undecided is counted, and is no fault."""

    def __init__(self, case, tally):
        self.case, self.tally = case, tally

    def expect(self, what, program, verdict="proved"):
        try:
            result = sr.verify(program).claims[-1]
        except LimitError:
            self.tally["past a limit"] += 1
            return None
        except sr.SymrotError as error:
            raise AssertionError(f"the {what} is refused: {error}\n{program}") from error
        assert result.verdict in (verdict, "undecided"), f"the {what} is {result.verdict}:\n{program}"
        self.tally[what if result.verdict == verdict else "undecided"] += 1
        return result

    def report(self, result):
        data, text = json.loads(json.dumps(result.to_json())), repr(result)
        if data["verdict"] == "proved":
            self.conditions(data["conditions"], text)
        if data["verdict"] == "refuted":
            self.witness(data["witness"], text)
            self.differences(data["differences"], data["witness"], text)
            self.closed_form(data["closed_form"], text)
            self.hints(data["hints"], text)

    def conditions(self, conditions, text):
        if conditions and "both sides are defined" not in conditions:
            assert all(one in text for one in conditions if len(one) <= 160)
            program = self.case.before(*(f"assume {one}" for one in conditions), self.case.claim)
            result = self.expect("conditions", program)
            assert not result or not result.conditions, f"{result.conditions} are left:\n{program}"

    def witness(self, witness, text):
        case = self.case
        assert not witness or ", ".join(f"{name} = {value}" for name, value in witness.items()) in text
        self.expect("witness", case.at(witness, case.claim), "refuted")
        for assumption in case.assumptions:
            chain = re.split(" (<|>|==) ", assumption)
            for left, relation, right in zip(chain[::2], chain[1::2], chain[2::2], strict=False):
                sign = {"<": -1, "==": 0, ">": 1}[relation]
                self.expect("assumption", case.at(witness, f"sign({left} - ({right})) == {sign}"))
        for name in witness.keys() & SETS.keys():
            if membership := {
                "S2": f"norm({name}) == 1",
                "S3": f"norm({name}) == 1",
                "SO3": f"{name}^T*{name}*det({name}) == I",
                "SE3": f"linear_part({name})^T*linear_part({name})*det({name}) == I",
            }.get(SETS[name]):
                self.expect("membership", case.at(witness, membership))

    def differences(self, differences, witness, text):
        for difference in differences[:3]:
            entry = ", ".join(map(str, difference["entry"]))
            assert f"({entry})" in text or not entry
            left, right = (side if not entry or side == "I" else f"({side})[{entry}]" for side in self.case.sides)
            if right == "I":
                right = str(int(len(set(difference["entry"])) == 1))
            if difference["at_witness"]:
                self.expect("entry", self.case.at(witness, f"{left} == {right}"), "refuted")
                for side, value in zip((left, right), difference["at_witness"], strict=True):
                    self.value(witness, side, value)
            else:
                self.expect("entry", self.case.before(f"{left} == {right}"), "refuted")
            for side, form in ((left, difference["left"]), (right, difference["right"])):
                if form is not None:
                    self.expect("entry's form", self.case.before(f"{side} == {form}"))

    def value(self, witness, side, value):
        exact, _, decimal = (part.strip() for part in value.partition("≈"))
        if exact:
            self.expect("value", self.case.at(witness, f"{side} == {exact}"))
        if decimal:
            self.expect(
                "value", self.case.at(witness, f"sign(abs({side} - ({decimal})) - (1 + abs({side}))/10^5) == -1")
            )

    def closed_form(self, form, text):
        if form is not None:
            shown = re.search(r"the (left|right) side is\n((?:    .*\n?)+)", text)
            side = self.case.sides[bool(shown and shown[1] == "right")]
            for one in dict.fromkeys([form, shown[2].strip() if shown else form]):
                self.expect("closed form", self.case.before(f"{side} == {one}"))

    def hints(self, hints, text):
        for hint in hints:
            assert hint["text"] in text
            if repair := hint["repair"]:
                assert len(repair) > 160 or f"this holds: {repair}" in text
                assert self.expect("repair", self.case.before(repair)), f"this is not proved: {repair}"

    def shown(self):
        side = self.case.sides[0]
        run = cli("show", self.case.before(side))
        if run.status == 0:
            lines = run.out.splitlines()
            lets = "".join(f"{line}\n" for line in lines if line.startswith("let "))
            where = [line.removeprefix("# where ") for line in lines if line.startswith("# where ")]
            assumed = "".join(f"assume {one}\n" for line in where for one in line.split(" and "))
            self.expect("shown form", self.case.before(f"{lets}{assumed}{side} == {run.out.removeprefix(lets)}"))


def faults(seed, count, tally):
    """`tally` counts the cases and the pasted items."""
    rng = random.Random(seed)
    for _ in range(count):
        case = generated(rng)
        try:
            (result,) = sr.verify(case.before(case.claim)).claims
        except sr.SymrotError:
            tally["case refused"] += 1
            continue
        tally[f"case {result.verdict}"] += 1
        checker = Checker(case, tally)
        try:
            checker.report(result)
            checker.shown()
        except AssertionError as fault:
            yield f"{case.before(case.claim)}\n-> {fault}".strip()


@pytest.mark.parametrize("seed", range(2))
def test_what_is_printed_does_what_was_said(seed):
    tally = Counter()
    assert list(faults(seed, 40, tally)) == []
    assert all(tally[what] >= 1 for what in ("witness", "entry", "repair", "conditions", "closed form", "shown form"))
    assert tally["undecided"] <= 5


@pytest.mark.parametrize("claim", ["conj(p) == p", "p[4]/p[4] == 1", "abs(p[1]) == p[1]"])
def test_a_quaternion_declared_before_the_convention_is_numbered_by_it(claim):
    case, tally = Case("use scalar_last", ["let p in Quat"], [], [], claim, True), Counter()
    checker = Checker(case, tally)
    checker.report(sr.verify(case.before(claim)).claims[0])
    checker.shown()
    assert tally["shown form"] == 1 and not tally["undecided"]


@pytest.mark.parametrize("use", ["", "use passive", "use row_vectors"])
@pytest.mark.parametrize("claim", ["sin(asin(trace(P))) == trace(P)", "sqrt(trace(P) + x)^2 == trace(P) + x"])
def test_a_condition_on_a_sum_of_entries_is_in_entries(use, claim):
    case, tally = Case(use, ["let P in SO3"], [], [], claim, False), Counter()
    (result,) = sr.verify(case.before(claim)).claims
    Checker(case, tally).report(result)
    assert "P[1,1] + P[2,2] + P[3,3]" in repr(result) and tally["conditions"] == 1


if __name__ == "__main__":
    counted = Counter()
    try:
        for failure in faults(int(sys.argv[1]), int(sys.argv[2]), counted):
            counted["faults"] += 1
            print(failure, end="\n\n", flush=True)
    finally:
        print(sorted(counted.items()))
    sys.exit(bool(counted["faults"]))
