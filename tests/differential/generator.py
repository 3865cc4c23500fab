"""Seeded random programs, well typed, from the forms in `grammar.txt`."""

import ast
import random
import re
from dataclasses import dataclass
from pathlib import Path

from .evaluator import parse

# Of each hundred programs, so many go to each command. The cheap commands get most.
SHARES = {"verify": 52, "lambdify": 34, "show": 6, "simplify": 4, "solve": 4}
_LETTERS = {
    **{"R": "xyz", "angle": "abc", "Z": "nm", "R2": "df", "R3": "uvw", "S2": "e", "R4": "r", "R6": "ij"},
    **{"Quat": "gh", "S3": "pq", "SO2": "FE", "SE2": "GH", "Mat2": "CD", "SO3": "PQ", "O3": "O", "so3": "KL"},
    **{"Mat3": "AB", "SE3": "ST", "se3": "XY", "Mat4": "MN", "Mat6": "J", "rounded": "Z", "order": "o", "index": "kl"},
    **{"R15": "s", "Mat3x6": "W", "Sym3": "UV"},
}
HOLES = {letter: kind for kind, letters in _LETTERS.items() for letter in letters}
_VARIABLES = {
    **{"R": "xya", "angle": "abc", "Z": "nm", "R2": "d", "R3": "uv", "S2": "w", "R4": "r", "R6": "z", "Quat": "gh"},
    **{"S3": "pq", "SO2": "F", "SE2": "W", "Mat2": "C", "SO3": "PQ", "O3": "O", "so3": "K", "Mat3": "AB"},
    **{"SE3": "GH", "se3": "X", "Mat4": "M", "Mat6": "J", "R15": "s", "Mat3x6": "N", "Sym3": "UV"},
}
SET_OF = {name: kind.replace("angle", "R") for kind, names in _VARIABLES.items() for name in names} | {"t": "R"}
_SUBSETS = {
    **{"R": ["angle"], "R3": ["S2"], "Quat": ["S3"], "Mat2": ["SO2"], "O3": ["SO3"]},
    **{"Mat3": ["SO3", "O3", "so3", "SE2", "Sym3"], "Mat4": ["SE3", "se3"]},
}
_ORDERS = [a + b + c for a in "XYZ" for b in "XYZ" for c in "XYZ" if a != b != c]
_CONSTANTS = {
    "R": ["0", "1", "2", "-1", "-2", "3", "1/2", "-1/3", "0.1", "2.5", "1e-3", "sqrt(2)", "pi"],
    "angle": ["0", "pi", "-pi", "pi/2", "-pi/2", "pi/3", "2*pi", "3*pi/4", "pi/5", "deg(30)", "deg(180)", "1", "0.3"],
    "Z": ["0", "2", "3", "-1", "-2"],
    "R3": ["[0, 0, 0]", "[1, 0, 0]", "[0, 0, -1]", "[1, 2, 2]", "[0, pi, 0]", "[0.1, -0.2, 0.3]"],
    "S2": ["[0, 1, 0]", "[0.6, 0, -0.8]"],
    "S3": ["quat(1, 0, 0, 0)", "quat(-1, 0, 0, 0)", "quat(0, 0, 0, -1)", "quat(0.5, -0.5, 0.5, 0.5)"],
    "SO3": ["Rx(pi)", "Rz(0)", "Ry(pi/2)", "[[0, 0, 1], [1, 0, 0], [0, 1, 0]]", "[[0, 1, 0], [1, 0, 0], [0, 0, -1]]"],
    "rounded": [
        "[[0.866, -0.5, 0], [0.5, 0.866, 0], [0, 0, 1]]",
        "[[0.7071, 0, 0.7071], [0, 1, 0], [-0.7071, 0, 0.7071]]",
        "[[0.36, 0.48, -0.8], [-0.8, 0.6, 0], [0.48, 0.64, 0.6]]",
        "[[1, 0.01, 0], [0, 1, 0], [0, 0, 1]]",
    ],
    "order": [f'"{order}"' for order in _ORDERS + [order.lower() for order in _ORDERS]],
    "index": ["1", "2", "3"],
}
CONVENTIONS = ["passive", "row_vectors", "scalar_last", "jpl", "translation_first"]
_SHORT_NAMES = ["c1", "s2", "c_3", "s_a", "s12", "c23"]
_ASSUMPTIONS = [
    "@x > 0",
    "@x < 0",
    "0 <= @a < pi",
    "@x != 0",
    "@x >= @y",
    "@a == pi/2",
    "@x == -1",
    "@a == pi",
    "$x > 0",
]
_SLIPS = [
    *[(" + ", " - "), (" - ", " + "), ("(-", "("), ("sin(", "cos("), ("cos(", "sin("), ("Rx", "Ry"), ("Rz", "Rx")],
    *[("left_", "right_"), ("right_", "left_"), ("abs(", "("), ("sqrt(", "abs("), ("^2", "^4"), ("^-1", "^1")],
    *[("2*", "3*"), ("/2", "/2.0000000001"), ("pi", "(2*pi)"), (" < ", " <= "), (" <= ", " < "), (" > ", " >= ")],
    *[("$P^T", "$P"), ("$A^T", "$A"), ("$P*$Q", "$Q*$P"), ("conj(", "("), (" up to sign", ""), (" mod 2*pi", "")],
    *[("$a", "($a + 2*pi)"), ("$a", "$b"), ("$x", "$y"), ("$x", "abs($x)"), ("$u", "$v"), ("$P", "$O"), ("$P", "$A")],
    *[("$p", "$g"), ("$p", "(-$p)"), ("$e", "$u"), ("$n", "$x"), ("$T", "$S"), ("$g", "$h"), ("$K", "$A")],
    ("$U", "$A"),
]
# A few kinds of program would take most of the time, so each of these marks leaves a program this chance to be kept.
_KEPT = 0.3
_COSTLY = re.compile(
    r"logm|slerp|to_[a-z]+\(|_part\([A-Z]|_inverse|align|look_at|\^[a-z(](?!-)"
    r"|in (?:R6|se3|SE3|Mat[46]|Mat3x6|R15)| <=? "
)
_LONG = 140  # characters, which count as one mark
_HOLE = re.compile(r"[$@][A-Za-z]")
_OVER_TIME = re.compile(r"rate\(|, t\b")
_QUALIFIER = re.compile(r"( up to sign| mod 2\*pi)?$")


def _read_forms():
    forms = {}
    for line in Path(__file__).with_name("grammar.txt").read_text(encoding="utf-8").splitlines():
        if heading := re.fullmatch(r"\[(\w+)\]", line):
            section = forms[heading[1]] = []
        elif line and not line.startswith("#"):
            section += line.split(" | ")
    return forms


FORMS = _read_forms()
EXPRESSIONS = [form for kind, forms in FORMS.items() if kind not in ("claim", "system") for form in forms]
_PLAIN_FORMS = {kind: [x for x in forms if "@" not in x and not _OVER_TIME.search(x)] for kind, forms in FORMS.items()}
_STILL_FORMS = {kind: [x for x in forms if not _OVER_TIME.search(x)] for kind, forms in FORMS.items()}


@dataclass(frozen=True)
class Program:
    command: str
    statements: list[str]
    question: str  # an expression, a claim, or equations with `;` between them
    sets: dict[str, str]  # of each variable, declared or not
    moving: list[str]
    is_flat: bool  # whether it is one form, with a variable in each hole

    @property
    def given(self):
        return "; ".join(self.statements)

    @property
    def text(self):
        return "; ".join([*self.statements, self.question])


def program(seed, number):
    """Return one program of a seed's endless series. Each can be made without those before it."""
    rng = random.Random(f"{seed} {number}")
    (command,) = rng.choices(list(SHARES), list(SHARES.values()))
    forms = FORMS["claim"] if command == "verify" else FORMS["system"] if command == "solve" else EXPRESSIONS
    while True:
        found = built(rng, command, rng.choice(forms))
        if rng.random() < _KEPT ** (len(_COSTLY.findall(found.text)) + len(found.text) // _LONG):
            return found


def built(rng, command, form, depth=None):
    """Return a program round one form, whose holes hold expressions of at most that depth."""
    if depth is None:
        depth = rng.choice([0, 0, 1] if command == "solve" else [0, 0, 1, 1, 1, 1, 2])
    if command == "verify" and rng.random() < 0.4:
        form = _spoiled(rng, form)
    return _Builder(rng, command, form, depth).program()


def _spoiled(rng, claim):
    """Return the claim with one slip in it, which most often makes it false."""
    if " ; " in claim and rng.random() < 0.4:
        return claim.split(" ; ", 1)[1]
    slips = [(found, new) for old, new in _SLIPS if old in claim for found in re.finditer(re.escape(old), claim)]
    slips = [(found, new) for found, new in slips if " mod " not in claim[: found.start()]]
    if not slips:
        return claim
    found, new = rng.choice(slips)
    return claim[: found.start()] + new + claim[found.end() :]


def _names_in(text):
    return {name for name in re.findall(r"\b([A-Za-z])(?:_d+ot)?\b", text) if name in SET_OF}


class _Transposer(ast.NodeTransformer):
    """Rewrites a form for row vectors, so that every matrix in it has the transposed shape."""

    def visit_BinOp(self, node):
        self.generic_visit(node)
        return ast.BinOp(node.right, node.op, node.left) if isinstance(node.op, ast.Mult) else node

    def visit_Tuple(self, node):
        return ast.Tuple(node.elts[::-1])

    def visit_List(self, node):
        if not all(isinstance(row, ast.List) for row in node.elts):
            return self.generic_visit(node)
        columns = zip(*(row.elts for row in node.elts), strict=True)
        return ast.List([ast.List([self.visit(x) for x in line]) for line in columns])

    def visit_Call(self, node):
        self.generic_visit(node)
        is_unmoved = node.func.id.endswith(("jacobian", "outer")) and len(node.args) == 2  # by the convention
        return ast.BinOp(node, ast.Pow(), ast.Name("T")) if is_unmoved else node


class _Builder:
    def __init__(self, rng, command, form, depth):
        self.rng, self.command, self.form, self.depth = rng, command, form, depth
        self.is_timed = bool(_OVER_TIME.search(form))
        self.uses = rng.sample(CONVENTIONS, rng.choice([0, 0, 0, 0, 1, 1, 2]))
        self.is_short = rng.random() < 0.04
        self.definitions = []
        self.is_flat = self.depth == 0 and command == "lambdify" and "@" not in form
        self.wanted = ""  # the variable that the expression under construction should hold

    def program(self):
        rng = self.rng
        filled = self._filled(self.form, self.depth)
        if self.command in ("verify", "solve"):
            parts = filled.split(" ; ")
        else:
            is_named = not self.is_flat and rng.random() < (0.5 if "@" in self.form else 0.2)
            parts = [self._named(filled) if is_named else filled]
        assumptions, asked = ([], parts) if self.command == "solve" else (parts[:-1], parts[-1:])
        if self.command != "lambdify" and rng.random() < 0.12:
            assumptions.append(self._filled(rng.choice(_ASSUMPTIONS), 0))
        question = "; ".join(map(self._printed, asked))
        definitions = [f"let {head} = {self._printed(body)}" for head, body in self._needed(assumptions + asked)]
        assumptions = [f"assume {self._printed(x)}" for x in assumptions]
        names = _names_in(" ".join([*definitions, *assumptions, question])) | set("abc" if self.is_short else "")
        sets = {name: SET_OF[name] for name in sorted(names)}
        declarations, moving = self._declarations(sets)
        statements = [*self._with_conventions(declarations, definitions), *assumptions]
        return Program(self.command, statements, question, sets, moving, self.is_flat)

    def _needed(self, texts):
        needed = []
        for head, body in reversed(self.definitions):
            if re.search(rf"\b{head.partition('(')[0]}\b", " ".join([*texts, *(x for _, x in needed)])):
                needed.insert(0, (head, body))
        return needed

    def _declarations(self, sets):
        rng = self.rng
        declared = set(sets) - {"t"} if rng.random() < 0.4 else set()
        as_written = {"Mat3x6": "Mat6x3"} if "row_vectors" in self.uses else {}  # the forms are transposed
        named = {name: as_written.get(kind, kind) for name, kind in sets.items() if kind != "R" or name in declared}
        statements = [f"let {name} in {kind}" for name, kind in named.items()]
        if not self.is_timed:
            return statements, []
        movable = [name for name, kind in sets.items() if kind != "Z" and name != "t"]
        if self.command == "lambdify":  # only a scalar's rate can be an argument
            movable = [name for name in movable if sets[name] == "R"]
        if not statements and "t" not in sets and rng.random() < 0.5:
            return statements, movable
        moving = [name for name in movable if rng.random() < 0.85 or "_dot" in self.form] or movable
        return [*statements, f"let {', '.join(moving or ['x'])} of t"], moving

    def _with_conventions(self, declarations, definitions):
        """Return the statements and the `use`s. Sometimes the definitions have a convention of their own."""
        uses = [f"use {name}" for name in self.uses]
        short = ["use short(a, b, c)"] if self.is_short else []
        if uses and definitions and not short and "row_vectors" not in self.uses and self.rng.random() < 0.4:
            if self.rng.random() < 0.5:
                return [*declarations, *definitions, *uses]
            return [*uses, *declarations, *definitions, "use standard"]
        return [*uses, *declarations, *short, *definitions]

    def _printed(self, text):
        """Return the text with no needless brackets, and transposed if vectors are rows."""
        qualifier = _QUALIFIER.search(text)
        tree = parse.__wrapped__(text[: qualifier.start()])
        python = ast.unparse(_Transposer().visit(tree) if "row_vectors" in self.uses else tree)
        plain = python.replace(" ** ", "^").replace(" * ", "*").replace(" / ", "/").replace("'", '"')
        plain = re.sub(r"deg\((\d+)\)", r"(\1°)", plain)
        return (f"({plain})" if isinstance(tree, ast.IfExp) else plain) + qualifier[0]

    def _filled(self, form, depth):
        holes = list(dict.fromkeys(_HOLE.findall(form)))
        fillings = {}
        for hole in (hole for hole in holes if hole[0] == "@"):
            free = [name for name in _VARIABLES[HOLES[hole[1]]] if name not in fillings.values()]
            fillings[hole] = self.rng.choice(free)
        variable = next(iter(fillings.values()), "")
        for hole in (hole for hole in holes if hole[0] == "$"):
            kind = HOLES[hole[1]]
            if variable and kind in FORMS:
                filling, variable = self._holding(variable, kind, depth), ""
            else:
                filling = self._expression(kind, self.rng.randint(max(depth - 1, 0), depth), "@" in form)
            fillings[hole] = f"({filling})"
        return _HOLE.sub(lambda hole: fillings[hole[0]], form)

    def _holding(self, variable, kind, depth):
        before, self.wanted = self.wanted, variable
        for attempt in range(60):
            text = self._expression(kind, max(depth, 1 + attempt // 40), is_differentiated=True)
            if variable in _names_in(text):
                break
        self.wanted = before
        return text

    def _expression(self, kind, depth, is_differentiated=False):
        rng = self.rng
        if kind in _SUBSETS and not self.is_flat and rng.random() < 0.25:
            kind = rng.choice(_SUBSETS[kind])
        if kind not in FORMS or (depth == 0 and kind in _VARIABLES):
            return self._leaf(kind)
        may_differentiate = not (is_differentiated or self.is_timed or self.wanted) and rng.random() < 0.4
        text = self._filled(rng.choice((_STILL_FORMS if may_differentiate else _PLAIN_FORMS)[kind]), max(depth - 1, 0))
        return self._named(text) if not self.is_flat and rng.random() < 0.15 else text

    def _leaf(self, kind):
        rng = self.rng
        if self.wanted and SET_OF[self.wanted] == kind.replace("angle", "R") and rng.random() < 0.7:
            return self.wanted
        if kind not in _VARIABLES or (kind in _CONSTANTS and not self.is_flat and rng.random() < 0.2):
            return rng.choice(_CONSTANTS[kind])
        return rng.choice(_SHORT_NAMES if self.is_short and kind == "R" else _VARIABLES[kind])

    def _named(self, text):
        """Return a defined name for the text, or a call of a function that has some of its variables as parameters."""
        rng, name = self.rng, f"fn{len(self.definitions) + 1}"
        variables = sorted(_names_in(text) - {"t"})
        if not variables or self.is_short or rng.random() < 0.4:
            self.definitions.append((name.replace("fn", "def"), text))
            return self.definitions[-1][0]
        replaced = rng.sample(variables, min(len(variables), rng.choice([1, 1, 2])))
        parameters = replaced if rng.random() < 0.5 and not self.is_timed else ["arg1", "arg2"][: len(replaced)]
        for variable, parameter in zip(replaced, parameters, strict=True):
            text = re.sub(rf"\b{variable}\b", parameter, text)
        self.definitions.append((f"{name}({', '.join(parameters)})", text))
        arguments = [self._expression(SET_OF[x], rng.choice([0, 0, 1]), is_differentiated=True) for x in replaced]
        if "_jacobian" in text:  # a quaternion is in the group only if its form shows it
            arguments = [f"unit({x})" if SET_OF[v] == "S3" else x for v, x in zip(replaced, arguments, strict=True)]
        return f"{name}({', '.join(arguments)})"
