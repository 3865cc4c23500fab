"""Members of each set, generic and special, and points that give one to every variable."""

import ast
from contextlib import suppress

from .evaluator import Frame, rate_of
from .functions import affine, det, hat, quat, rot, turn, unit, vee
from .numerics import ZERO, NoValue, column, combination, entries, eye, largest, like, mp, slope
from .operators import blocks, transpose

# The count of each set's coordinates, and the member that has them. Zero coordinates give no member of some sets.
SETS = {
    "R": (1, lambda x: x[0]),
    "Z": (1, lambda x: mp.nint(x[0])),
    "R2": (2, column),
    "R3": (3, column),
    "R4": (4, column),
    "R6": (6, column),
    "so3": (3, lambda x: hat(column(x))),
    "se3": (6, lambda x: hat(column(x))),
    "S2": (3, lambda x: unit(column(x))),
    "Quat": (4, lambda x: quat(*x)),
    "S3": (4, lambda x: unit(quat(*x))),
    "Mat2": (4, lambda x: column(x).reshape(2, 2)),
    "Mat3": (9, lambda x: column(x).reshape(3, 3)),
    "Mat4": (16, lambda x: column(x).reshape(4, 4)),
    "R15": (15, column),
    "Mat6": (36, lambda x: column(x).reshape(6, 6)),
    "Mat3x6": (18, lambda x: column(x).reshape(3, 6)),
    "Sym3": (6, lambda x: column([x[k] for k in (0, 1, 2, 1, 3, 4, 2, 4, 5)]).reshape(3, 3)),
    "SO3": (4, lambda x: rot(quat(*x))),
    "O3": (5, lambda x: rot(quat(*x[:4])) * (-1 if x[4] < -0.01 else 1)),
    "SE3": (7, lambda x: affine(rot(quat(*x[:4])), column(x[4:]))),
    "R7": (7, column),
    "sim3": (7, lambda x: hat(column(x))),
    "Sim3": (8, lambda x: affine(rot(quat(*x[:4])) * mp.exp(x[7]), column(x[4:7]))),
    "R9": (9, column),
    "se23": (9, lambda x: hat(column(x))),
    "SE23": (10, lambda x: blocks([[rot(quat(*x[:4])), column(x[4:]).reshape(2, 3).T], [mp.zero, eye(2)]])),
    "SO2": (1, lambda x: turn(2, x[0])[:2, :2]),
    "SE2": (3, lambda x: affine(turn(2, x[0])[:2, :2], column(x[1:]))),
}
_ANGLES = [k * mp.pi / 2 for k in (-4, -2, -2, -1, 1, 2, 2, 3, 4)] + [k * mp.pi / 6 for k in (-4, -1, 1, 2, 5)]
_WHOLE = [mp.mpf(k) for k in (0, 0, 0, 0, 1, 1, -1, -1, 2, -2, 0.5)]
_EXTREME = [mp.mpf(x) for x in (800.0, -800.0, 1e-14, -1e-14, 1e-7, 30.0)]


def _coordinates(rng, count, kind):
    if kind == "generic":
        reach = rng.choice([1, 1, 3.2, 8]) if count == 1 else rng.choice([1, 1, 2.5])
        return [mp.mpf(rng.uniform(-reach, reach)) for _ in range(count)]
    if kind == "extreme":
        size = rng.choice(_EXTREME)
        return [size] if count == 1 else [x * min(abs(size), 1) for x in _coordinates(rng, count, "generic")]
    if rng.random() < 0.4:  # on an axis: zero, the identity, minus one, a half turn
        axis, length = rng.randrange(min(count, 4)), rng.choice(_WHOLE + _ANGLES if kind == "special" else _WHOLE)
        return [length if k == axis else mp.zero for k in range(count)]
    return [rng.choice(_WHOLE + _ANGLES if kind == "special" and count == 1 else _WHOLE) for _ in range(count)]


def _jet(rng, name, set_name, kind, moves):
    """Return a member by its name and, if it moves, its first two rates along a path that stays in the set."""
    count, member = SETS[set_name]
    while True:
        start = _coordinates(rng, count, kind)
        with suppress(NoValue):
            jet = {name: member([3 * x for x in start] if set_name == "Z" and kind == "generic" else start)}
            break
    if not moves:
        return jet
    speed, bend = _coordinates(rng, count, "generic"), _coordinates(rng, count, "generic")

    def path(t):
        return member([x + t * (v + t * a) for x, v, a in zip(start, speed, bend, strict=True)])

    return jet | {rate_of(name): slope(path), rate_of(rate_of(name)): slope(lambda s: slope(lambda t: path(s + t)))}


def frame_at(rng, script, sets, moving, kind):
    """Return a frame at a point of one kind: "generic", "special", "exact" (in floats too) or "extreme".

    An assumption that gives a variable's value is met by giving it that value. Others are left to chance.
    """
    point = {}
    for name, set_name in sets.items():
        own_kind = "generic" if kind in ("special", "extreme") and rng.random() < 0.25 else kind
        point |= _jet(rng, name, set_name, own_kind, name in moving)
    if script.convention.row_vectors:
        point = {name: transpose(value) for name, value in point.items()}
    frame = Frame(script, point, script.convention, kind == "generic")
    for assumption in script.assumptions:
        match assumption:
            case ast.Compare(left=ast.Name(id=name), ops=[ast.Eq()], comparators=[value]) if sets.get(name) == "R":
                with suppress(NoValue):
                    point[name], frame.is_generic = frame.moved(name, point[name]).value(value), False
    return frame


def is_member(value, set_name):
    """Return whether a value, in the standard convention, meets the equations of its set."""
    if set_name == "Z":
        return mp.isint(value)
    if set_name in ("S2", "S3"):
        nearest = unit(value)
    elif set_name == "Sym3":
        nearest = value.T
    elif set_name in ("so3", "se3", "sim3", "se23"):
        nearest = hat(vee(value, set_name == "sim3"))
    elif set_name in ("Sim3", "SE23"):
        size = mp.cbrt(abs(det(value[:3, :3]))) if set_name == "Sim3" else 1
        has_last_rows = largest(value[3:] - eye(len(value))[3:]) < ZERO
        return size > 0 and has_last_rows and is_member(value[:3, :3] / size, "SO3")
    elif set_name in ("O3", "SO2", "SO3", "SE2", "SE3"):
        size = int(set_name[-1])
        A = mp.matrix(value[:size, :size].tolist())
        if mp.norm(A.T * A - mp.eye(size)) > ZERO or (set_name != "O3" and mp.det(A) < 0):
            return False
        nearest = affine(value[:size, :size], value[:size, size:]) if "E" in set_name else value
    else:
        return len(entries(value)) == SETS[set_name][0]
    return largest(combination([1, -1], [value, like(value, entries(nearest))])) < ZERO
