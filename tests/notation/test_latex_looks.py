"""Fonts, colours, braces and spacing that TeX does not show as grouping never change a verdict.

For a longer run: python tests/notation/test_latex_looks.py SEED COUNT
"""

import random
import sys
from collections import Counter
from functools import cache

import symrot as sr
from symrot.notation import tree
from symrot.notation.reading import source_of
from symrot.proof.statement.program import Program

GIVEN = "let A, B in Mat2; let R in SO3; let u, v in R3"
# Each is cut at spaces into the pieces that a decoration may begin or end at. X and Y stand for scalars.
TRUE = [
    r"\sin ( X + Y ) = \sin ( X ) \cos ( Y ) + \cos ( X ) \sin ( Y )",
    r"\cos 2 \theta = \cos ^2 \theta - \sin ^2 \theta",
    r"\sin 2 ( X + Y ) = \sin ( 2 ( X ) + 2 ( Y ) )",
    r"( X + Y ) ^2 = ( X ) ^2 + 2 ( X ) ( Y ) + ( Y ) ^2",
    r"2 x + y - 3 a b ^2 + X = X + y + x + x - 3 b b a",
    r"- x ^2 + X = X - x x",
    r"\frac{ X }{ 2 } + \frac{ Y }{ 2 } = \frac{ X + Y }{ 2 }",
    r"R R ^T v = v + 0 u",
    r"( A B ) ^T = B ^T A ^T",
    r"A B ^T + A = A ( B ^T + I )",
    r"R ^{-1} ( u \times v ) = R ^T u \times R ^T v",
    r"\det A B = \det A \det B",
    r"\| R v \| ^2 = v _1 ^2 + v _2 ^2 + v _3 ^2",
    r"R _z ( X ) R _z ( Y ) = R _z ( X + Y )",
    r"\cos n \theta + \ln 2 x = \cos ( n \theta ) + \ln ( 2 x )",
    r"e ^{ x + y } = e ^x e ^y",
    r"c _\theta ^2 + s _\theta ^2 + X = 1 + X",
    r"\frac{ d }{ d t } ( a t ^2 ) = 2 a t",
    r"[ u ] _\times v = - v \times u",
]
SCALARS = ["x", "y", r"\theta", "2 a", "a b", "x ^2", "a - b", r"\cos \phi", r"\frac{ a }{ 3 }", "x _1", r"\sqrt{ 2 }"]
WRAPPERS = [
    *(("{", "}"), ("{{", "}}"), (r"{\color{red} ", "}"), (r"\textcolor{blue}{", "}"), (r"\boxed{", "}")),
    *((r"\textcolor[rgb]{0,0,1}{", "}"), (r"\underbrace{", "}_{k}"), (r"\overbrace{", r"}^{\text{this}}")),
    *((r"\mathrm{", "}"), (r"\mathit{", "}"), (r"\mathsf{", "}"), (r"{\displaystyle ", "}"), (r"\smash[t]{", "}")),
    *((r"\mathbf{", "}"), (r"\boldsymbol{", "}")),
]
SPACES = [r"\,", r"\;", r"\!", r"\ ", "~", r"\displaystyle ", "\n"]
SIGNS = ("+", "-", "=", r"\times")


def claim(rng):
    """Its pieces. Half have a sign, number or function changed, which makes nearly all of those false."""
    scalars = {"X": rng.choice(SCALARS).split(), "Y": rng.choice(SCALARS).split()}
    pieces = [part for piece in rng.choice(TRUE).split() for part in scalars.get(piece, [piece])]
    if rng.random() < 0.5:
        slips = {"+": "-", "-": "+", "2": "3", "^T": "^2", r"\det": r"\operatorname{tr}"}
        at = rng.choice([k for k, piece in enumerate(pieces) if piece in slips])
        pieces[at] = slips[pieces[at]]
    return pieces


def is_balanced(pieces):
    depth = 0
    for character in "".join(pieces):
        if (depth := depth + (character == "{") - (character == "}")) < 0:
            return False
    return depth == 0


def decorated(pieces, rng):
    pieces = list(pieces)
    signs = [k + side for k, piece in enumerate(pieces) if piece in SIGNS for side in (0, 1)]
    for at in sorted(rng.sample(signs, rng.randint(0, 2)), reverse=True):
        pieces.insert(at, rng.choice(SPACES))
    wanted = rng.randint(1, 3)
    while wanted:
        start = rng.randrange(len(pieces))
        span = pieces[start : start + rng.randint(1, 7)]
        opening, closing = rng.choice(WRAPPERS)
        is_bold = opening in (r"\mathbf{", r"\boldsymbol{")  # it says that a letter is no scalar, so only those get it
        after = "".join(pieces[start + len(span) :])[:1]
        if not is_balanced(span) or span[0][0] in "^_" or ("brace" in opening and after in ("^", "_")):
            continue
        if not is_bold or all(piece in (*"ABRuvI()", "^T", *SIGNS) for piece in span):
            pieces[start : start + len(span)] = [opening + joined(span, rng) + closing]
            wanted -= 1
    return joined(pieces, rng) + r"\,"


def joined(pieces, rng):
    """With spaces here and there, and wherever a command needs one."""
    text = ""
    for piece in pieces:
        is_needed = text.rpartition("\\")[2].isalpha() and "\\" in text
        text += " " * (is_needed or rng.random() < 0.5) + piece
    return text


def shape(node):
    if isinstance(node, tree.Assert):
        return node.relations, [shape(part) for part in (*node.sides, *node.others)]
    own = {name: value for name, value in vars(node).items() if name not in ("place", "operands")}
    return type(node), own, [shape(part) for part in node.parts]


def run(seed, count):
    """The same syntax tree has the same verdict, so only the others are verified."""
    rng, program, tally, shapes = random.Random(seed), Program(), Counter(), {}
    program.read_context(GIVEN)
    program.kind_of = cache(program.kind_of)  # nothing more is defined

    def read(text):
        return [shape(statement) for statement in program.statements(source_of(text))]

    for _ in range(count):
        pieces = claim(rng)
        bare, text = " ".join(pieces) + r"\,", decorated(pieces, rng)
        if bare not in shapes:
            shapes[bare] = read(bare)
        try:
            if read(text) == shapes[bare]:
                tally["same tree"] += 1
                continue
            verdict = sr.verify(text, GIVEN).verdict
        except sr.SymrotError:
            tally["refused"] += 1
            continue
        assert verdict == sr.verify(bare, GIVEN).verdict, text
        tally["same verdict"] += 1
    return tally


def test_looks_do_not_change_a_verdict():
    assert run(2026, 1000)["refused"] < 30


def test_the_claims_are_both_true_and_false():
    rng = random.Random(1)
    verdicts = Counter(sr.verify(" ".join(claim(rng)) + r"\,", GIVEN).verdict for _ in range(30))
    assert min(verdicts["proved"], verdicts["refuted"]) >= 8


if __name__ == "__main__":
    print(dict(run(*map(int, sys.argv[1:]))))
