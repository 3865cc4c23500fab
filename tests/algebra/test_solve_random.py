"""Random systems, solved through the text interface and judged by NumPy alone.

Each solution has to solve its system wherever its conditions hold. Where the answer is `complete`, it has to hold the
planted root, and every root that a scan or Newton's method finds. For a long run:

    python tests/algebra/test_solve_random.py SEED COUNT
"""

import ast
import math
import random
import re
import sys
import time
import traceback
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import product

import numpy as np
import pytest

import symrot as sr
from symrot.errors import UndefinedError

ANGLES, REALS, PARAMETERS = "abc", "xyz", "pq"
NUMBERS = ["1", "2", "3", "-1", "-2", "1/2", "-1/2", "3/4"]
MULTIPLES = ["{}"] * 8 + [
    "2*{}",
    "2*{}",
    "3*{}",
    "{}/2",
    "{}/2",
    "{}/3",
    "{} + pi/3",
    "{} - pi/4",
    "{} + p",
    "{} + p^2",
    "{} + pi/2",
    "3*{}/2",
]
ANGLE_ASSUMPTIONS = [
    "0 <= {0}; {0} < 2*pi", "-pi < {0}; {0} <= pi", "0 < {0}; {0} < pi", "0 <= {0}; {0} <= 4*pi", "-1 < {0}; {0} < 8",
    "{0} > 0", "{0} != 0", "cos({0}/2) < 0", "sin({0}/2) >= 0", "sin({0}) > 0", "cos({0}/3) > 0", "{0}^2 < 10",
    "{0}*sin({0}) > 0", "cos({0}) != 1",
]  # fmt: skip
REAL_ASSUMPTIONS = ["{0} > 0", "{0} <= 0", "{0} != 1", "-2 < {0}; {0} < 2", "{0}^2 >= 1", "{0} > p"]
WINDOW = 20.0  # roots are looked for within this distance of zero


@dataclass
class Problem:
    unknowns: list[str]
    equations: list[tuple[str, str]] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    integers: list[str] = field(default_factory=list)

    @property
    def arguments(self):
        given = [f"let {x} in Z" for x in self.integers] + [f"assume {x}" for x in self.assumptions]
        return "; ".join(f"{a} == {b}" for a, b in self.equations), " ".join(self.unknowns), "; ".join(given)

    def period(self, x):
        """The whole turns up to which an unknown is given, or None if it is given exactly."""
        if x not in ANGLES or any(re.search(rf"(?<!\()\b{x}\b", text) for text in self.assumptions):
            return None
        divisors = re.findall(rf"\b{x}/(\d)", " ".join(self.arguments))
        return 2 * math.pi * math.lcm(*map(int, divisors))


class Generator(random.Random):
    def coefficient(self):
        return self.choice(PARAMETERS) if self.random() < 0.25 else f"({self.choice(NUMBERS)})"

    def wave(self, x):
        return f"{self.choice(['sin', 'cos'] * 4 + ['tan'])}({self.choice(MULTIPLES).format(x)})"

    def term(self, x, plain):
        if x in ANGLES:
            one, two = (f"{self.choice(['sin', 'cos'])}({x})" for _ in range(2))
            rare = [f"{one}*{two}", f"abs({one})", f"abs({one})*{two}", f"sqrt(1 + {one})", f"1/{one}"]
            return self.choice([one, self.wave(x)] if plain else [one, self.wave(x), self.wave(x), self.choice(rare)])
        shifted = f"{x} + {self.coefficient()}"
        rare = [
            f"abs({x})", f"abs({shifted})", f"sqrt({shifted})", f"sqrt({x})", f"1/({shifted})", f"{x}/({shifted})",
            f"sqrt({x}^2 + {self.coefficient()})", f"{x}*abs({x})", f"{x}^3", f"{x}^4", f"sqrt(1/({shifted}))",
            f"abs(1/({shifted}))", f"{x}*({shifted})",
        ]  # fmt: skip
        return self.choice([x, x, f"{x}^2"] if plain else [x, f"{x}^2", self.choice(rare), self.choice(rare)])

    def side(self, unknowns, plain):
        terms = [f"{self.coefficient()}*{self.term(x, plain or self.random() < 0.3)}" for x in unknowns]
        if len(set(unknowns)) > 1 and self.random() < 0.3:
            terms[:2] = [f"{self.term(unknowns[0], True)}*{self.term(unknowns[1], True)}"]
        return " + ".join(terms)

    def target(self, k):
        """A name whose value comes from the planted root, or a number."""
        return self.choice([f"u{k}", f"u{k}", "0", *self.sample(NUMBERS, 2)])

    def single(self):
        x = self.choice("ax")
        left = self.side([x] * self.choice([1, 2, 2]), False)
        if self.random() < 0.15:
            return Problem([x], [(f"({left})*({self.side([x], True)} + {self.coefficient()})", "0")])
        return Problem([x], [(left, self.target(1))], integers=[x] if self.random() < 0.04 and x == "x" else [])

    def several(self):
        unknowns = list(self.choice(["xy", "xy", "xy", "ax", "ax", "ab", "ab", "xyz", "axy"]))
        count = len(unknowns) + self.choice([0] * 8 + [-1, 1])
        sides = [self.side(self.sample(unknowns, self.choice([1, 2, 2])), k > 0) for k in range(count)]
        present = [x for x in unknowns if any(re.search(rf"\b{x}\b", side) for side in sides)]
        return Problem(present, [(side, self.target(k)) for k, side in enumerate(sides)])

    def tied(self):
        """An unknown that follows from an angle by a sum."""
        other = self.choice("bbx")
        left = self.wave("a") if other == "x" or self.random() < 0.5 else f"{self.wave('a')} + {self.wave('b')}"
        total = self.choice(["a - {}", "a + {}", "a + 2*{}", "2*a - {}", "a - 3*{}"]).format(other)
        if other == "x":  # with a slope of one it would be an angle
            total = self.choice(["a + 2*x", "3*a - x"])
        equations = [(left, self.target(1)), (total, self.choice(["0", "pi/2", "pi/3", "u2"]))]
        return Problem(self.sample(["a", other], 2), self.sample(equations, 2))

    def rotation(self):
        unknowns = list(ANGLES[: self.choice([1, 1, 1, 2, 2, 3])])
        angles = [self.choice(["{}"] * 6 + ["2*{}", "{}/2"]).format(x) for x in unknowns]
        left = "*".join(f"R{self.choice('xyz')}({angle})" for angle in angles)
        if len(unknowns) == 3 or self.random() < 0.3:
            turns = [
                f"R{axis}({self.choice(['pi/3', 'pi/2', '-pi/4', 'pi', '0', 'p'])})" for axis in self.sample("xyz", 2)
            ]
            return Problem(unknowns, [(left, "*".join(turns[: self.choice([1, 2])]))])
        start = [self.choice(["0", "0", "1", "1", "2", "p"]) for _ in range(3)]
        end = self.choice([self.sample(start, 3), ["u0", "u1", "u2"]])
        return Problem(unknowns, [(f"{left}*[{', '.join(start)}]", f"[{', '.join(end)}]")])

    def problem(self):
        problem = self.choices([self.single, self.several, self.tied, self.rotation], [10, 5, 2, 2])[0]()
        for x in problem.unknowns:
            if self.random() < 0.4 / len(problem.unknowns):
                problem.assumptions += (
                    self.choice(ANGLE_ASSUMPTIONS if x in ANGLES else REAL_ASSUMPTIONS).format(x).split("; ")
                )
        if self.random() < 0.1:
            problem.assumptions.append(self.choice(["p > 0", "p != 0", "p < q", "p^2 <= 1"]))
        return problem

    def value(self, name, is_special):
        if not is_special:
            return self.uniform(-9, 9) if name in ANGLES else self.uniform(-3, 3)
        return (
            self.randrange(-8, 17) * math.pi / self.choice([2, 2, 6])
            if name in ANGLES
            else self.choice([0, 0, 1, 1, -1, 2, -2, 0.5])
        )

    def point(self, problem, chance):
        """Values for all the names. Each target takes the value that its side has, so the unknowns may be a root."""
        point = {x: float(self.value(x, self.random() < chance)) for x in ANGLES + REALS + PARAMETERS}
        for left, right in problem.equations:
            targets = re.findall(r"u\d", right)
            point |= dict(zip(targets, np.round(np.ravel(evaluate(left, point)), 13), strict=False))
        return point


# The oracle


class _Calls(ast.NodeTransformer):
    def visit_BinOp(self, node):
        self.generic_visit(node)
        name = {ast.Div: "over", ast.Mult: "times", ast.Pow: "power"}.get(type(node.op))
        return ast.Call(ast.Name(name, ast.Load()), [node.left, node.right], []) if name else node

    def visit_List(self, node):
        return ast.Call(ast.Name("vector", ast.Load()), [self.visit(x) for x in node.elts], [])


@cache
def compiled(text):
    tree = _Calls().visit(ast.parse(text.replace("^", "**"), mode="eval"))
    return compile(ast.fix_missing_locations(tree), text, "eval")


def turn(i, j):
    def matrices(angle):
        R = np.zeros((*np.shape(angle), 3, 3)) + np.eye(3)
        R[..., i, i] = R[..., j, j] = np.cos(angle)
        R[..., j, i], R[..., i, j] = np.sin(angle), -np.sin(angle)
        return R

    return matrices


@cache
def functions(least_divisor):
    """A value is NaN where it is undefined. Rounding may put an argument just outside its range."""

    def over(a, b):
        return a / np.where(np.abs(b) < least_divisor, np.nan, b)

    def within(x, low, high):
        return np.where((x < low - 1e-11) | (x > high + 1e-11), np.nan, np.clip(x, low, high))

    def power(x, n):
        base = x if n == int(n) else within(x, 0, np.inf)
        return np.float_power(base, n) if n >= 0 else over(1, np.float_power(base, -n))

    return {
        "over": over, "power": power, "times": lambda a, b: a @ b if np.ndim(a) > 1 else a * b,
        "vector": lambda *parts: np.array(parts, float)[:, None], "Rx": turn(1, 2), "Ry": turn(2, 0), "Rz": turn(0, 1),
        "pi": np.pi, "sin": np.sin, "cos": np.cos, "abs": np.abs, "atan": np.arctan, "sqrt": lambda x: power(x, 0.5),
        "tan": lambda x: over(np.sin(x), np.cos(x)), "cot": lambda x: over(np.cos(x), np.sin(x)),
        "asin": lambda x: np.arcsin(within(x, -1, 1)), "acos": lambda x: np.arccos(within(x, -1, 1)),
        "atan2": lambda y, x: np.where(np.hypot(x, y) < least_divisor, np.nan, np.arctan2(y + 0.0, x)),
    }  # fmt: skip


def evaluate(text, point, least_divisor=1e-14):
    return eval(compiled(text), functions(least_divisor), point)


def is_met(condition, point, surely):
    """Whether it holds by a margin that rounding cannot explain, or else whether it may hold."""
    left, relation, right = re.split(r" (==|!=|<=|>=|<|>) ", condition)
    gap = (evaluate(left, point) - evaluate(right, point)) * (-1 if "<" in relation else 1)
    closed, strict = (1e-13, 1e-3) if surely else (1e-6, -1e-6)
    return {"==": abs(gap) <= closed, "!=": abs(gap) > strict}.get(
        relation, gap >= -closed if "=" in relation else gap > strict
    )


def residuals(problem, point, rows, least_divisor):
    """A row of differences for each row of values of the unknowns."""
    point = point | dict(zip(problem.unknowns, rows.T, strict=True))
    gaps = [evaluate(a, point, least_divisor) - evaluate(b, point, least_divisor) for a, b in problem.equations]
    return np.hstack([np.reshape(gap, (len(rows), -1)) for gap in gaps])


def polished(problem, point, rows):
    """The rows after damped Gauss-Newton steps. In several unknowns, a small residual pins only a simple root."""
    count = rows.shape[1]
    offsets = np.vstack([np.zeros(count), 1e-7 * np.eye(count)])
    for _ in range(40):
        near = residuals(problem, point, (rows + offsets[:, None]).reshape(-1, count), 1e-9)
        near = near.reshape(count + 1, len(rows), -1)
        J = np.nan_to_num((near[1:] - near[0]).transpose(1, 2, 0) / 1e-7)
        step = (np.linalg.pinv(J, 1e-9) @ np.nan_to_num(near[0])[..., None])[..., 0]
        rows = rows - np.clip(step, -1, 1)
        if np.abs(step).max() < 1e-12:
            break
    return rows if count == 1 else rows[np.linalg.svd(J, compute_uv=False)[:, -1] > 1e-2]


def roots(problem, point, rng):
    """What surely are roots: the planted one, simple ones, and those reached from a scan or from random starts."""
    count = len(problem.unknowns)
    if count == 1:
        grid = np.linspace(-WINDOW, WINDOW, 2001)[:, None]
        sizes = np.nan_to_num(np.abs(residuals(problem, point, grid, 1e-9)).sum(axis=1), nan=np.inf)
        starts = grid[1:-1][(sizes[1:-1] <= sizes[:-2]) & (sizes[1:-1] <= sizes[2:]) & (sizes[1:-1] < 1)]
        starts = np.vstack([[[0.3]], starts[:: 1 + len(starts) // 60]])
    else:
        starts = np.array(
            [[rng.uniform(-9, 9) if x in ANGLES else rng.uniform(-4, 4) for x in problem.unknowns] for _ in range(24)]
        )
    simple = [[rng.value(x, True) for x in problem.unknowns] for _ in range(24)]
    rows = np.vstack([[[point[x] for x in problem.unknowns]], simple, polished(problem, point, starts)])
    rows = rows[
        (np.abs(residuals(problem, point, rows, 1e-3)).max(axis=1) < 1e-11) & (np.abs(rows).max(axis=1) < 3 * WINDOW)
    ]
    found = (dict(zip(problem.unknowns, row, strict=True)) for row in rows)
    return [
        root
        for root in found
        if all(is_met(x, point | root, surely=True) for x in problem.assumptions)
        and all(root[x] == round(root[x]) for x in problem.integers)
    ]


def instances(answer, point, choices, surely):
    """The values of each solution whose conditions are met, with its free names taken from the choices."""
    for one in answer:
        for chosen in product(choices, repeat=len(one.free)):
            known = point | dict.fromkeys(re.findall(r"\bt\d", " ".join(answer.definitions)), np.nan)
            known |= dict(zip(one.free, chosen, strict=True))
            for line in answer.definitions:
                name, body = line.removeprefix("let ").split(" = ")
                known[name] = evaluate(body, known)
            if all(is_met(x, known, surely) for x in one.conditions):
                yield {x: float(evaluate(text, known)) for x, text in one.values.items()}


def is_same(problem, root, values):
    periods = {x: problem.period(x) for x in root}
    gaps = [root[x] - values[x] for x in root]
    return all(
        abs(math.remainder(gap, periods[x]) if periods[x] else gap) < 5e-3 for x, gap in zip(root, gaps, strict=True)
    )


def faults_at(problem, answer, point, rng):
    point = {x: np.float64(value) for x, value in point.items()}
    known = {x: value for x, value in point.items() if x not in problem.unknowns}
    of_known = [x for x in problem.assumptions if not any(re.search(rf"\b{u}\b", x) for u in problem.unknowns)]
    if not np.isfinite(list(point.values())).all() or not all(is_met(x, known, surely=True) for x in of_known):
        return
    for values in instances(answer, known, [0.0, rng.uniform(-3, 3)], surely=True):
        row = np.array([list(values.values())])
        is_root = np.abs(residuals(problem, known, row, 1e-14)).max() < 1e-5 * (1 + np.abs(row).max()) ** 4
        is_whole = all(abs(math.remainder(values[x], 1)) < 1e-9 for x in problem.integers)
        if not (is_root and is_whole and all(is_met(x, known | values, surely=False) for x in problem.assumptions)):
            yield f"{values} is no solution at {known}"
    fixed = None if any(one.free for one in answer) else list(instances(answer, known, [], surely=False))
    for root in roots(problem, point, rng) if answer.complete else ():
        listed = instances(answer, known, list(root.values()), surely=False) if fixed is None else fixed
        if not any(is_same(problem, root, values) for values in listed):
            yield f"{root} is missed at {known}"


def run(seed, count, timeout=None):
    """Return the counts of systems by how they ended, and a description of each fault."""
    counts, faults = Counter(systems=0, complete=0, solved=0, refused=0, timed_out=0), []
    for k in range(count):
        rng = Generator(f"{seed} {k}")
        problem = rng.problem()
        counts["systems"] += 1
        try:
            answer = sr.solve(*problem.arguments, timeout=timeout)
        except UndefinedError:  # such as the root of a negative number
            counts["refused"] += 1
            continue
        except Exception:
            faults.append(f"{problem.arguments}: {traceback.format_exc(-4)}")
            continue
        counts.update(complete=int(answer.complete), solved=int(len(answer) > 0), timed_out=int(answer.timed_out))
        with np.errstate(all="ignore"):
            found = (
                x for chance in (0, 0.6, 1, 1) for x in faults_at(problem, answer, rng.point(problem, chance), rng)
            )
            if fault := next(found, None):
                faults.append(f"{problem.arguments}: {fault}")
    return counts, faults


def test_random_systems_have_no_false_and_no_missed_solution():
    counts, faults = run(0, 40)
    assert faults == [] and counts["complete"] >= 20 and counts["solved"] >= 20


@pytest.mark.parametrize(("text", "word"), [("sin(a) == 1/2", "missed"), ("sin(a) == 1/3", "no solution")])
def test_the_oracle_sees_a_wrong_answer(text, word):
    problem, rng = Problem(["a"], [("sin(a)", "1/2")]), Generator(0)
    answer = sr.solve(text, "a", "assume cos(a) > 0")
    assert word in next(faults_at(problem, answer, rng.point(problem, 0), rng))


if __name__ == "__main__":
    totals, found = run(int(sys.argv[1]), int(sys.argv[2]), timeout=5)
    print(*found, sep="\n")
    print(", ".join(f"{name} {n}" for name, n in totals.items()) + f", faults {len(found)}")
    print(f"{time.process_time():.0f} s of CPU")
    sys.exit(bool(found))
