"""How other languages and books spell things: what we read in their place, or what we ask for instead."""

from __future__ import annotations

import re

from ..names import TRIGONOMETRIC


def _each(table: dict[str, str]) -> dict[str, str]:
    return {word: meaning for words, meaning in table.items() for word in words.split()}


_CIRCULAR = (*TRIGONOMETRIC, *(f"a{name}" for name in TRIGONOMETRIC), "sinh", "cosh", "tanh")
OF_A_SCALAR = frozenset(
    (*_CIRCULAR, *(f"arc{name}" for name in TRIGONOMETRIC), "sinc", "sqrt", "cbrt", "exp", "log", "ln", "abs", "sign")
)
# These may be written with no brackets, as in `det A`.
BARE = OF_A_SCALAR | {"det", "trace", "tr", "norm", "hat", "vee", "expm", "logm", "conj", "sgn", "inv"}

# Each meaning is in our notation, with x, y and z for the arguments. A method's object is x.
CALLS = _each(
    {
        "inv inverse Inverse": "x^-1",
        "transpose Transpose transposed": "x^T",
        "determinant Det": "det(x)",
        "Tr Trace": "trace(x)",
        "skew": "hat(x)",
        "normalized": "unit(x)",
        "squaredNorm": "norm(x)^2",
        "conjugate": "conj(x)",
        "sgn signum": "sign(x)",
        "fabs fabsf": "sqrt(x^2)",
        "pow powf matrix_power mpower": "x^y",
        "matmul mtimes": "x*y",
        "hypot hypotf": "norm([x, y])",
        "atan2f": "atan2(x, y)",
        "log10": "log(x)/log(10)",
        "log2": "log(x)/log(2)",
        "radians deg2rad toRadians": "x°",
        "degrees rad2deg toDegrees": "x*180/pi",
        "cosec": "csc(x)",
        "array asarray Matrix float double": "(x)",
        "vec3 Vector3 Vector3d Vector3f": "[x, y, z]",
    }
)
CALLS |= {f"{name}f": f"{name}(x)" for name in (*_CIRCULAR, "sqrt", "cbrt", "exp", "log")}
CALLS |= {name.title(): f"{name}(x)" for name in (*_CIRCULAR, "sqrt", "exp", "log", "abs")}
CALLS |= {f"{name}d": f"{name}(x°)" for name in ("sin", "cos", "tan")}
CALLS |= {f"{name}d": f"{name}(x)*180/pi" for name in ("asin", "acos", "atan")}
IDENTITIES = ("eye", "identity")  # their argument is a size

# What a library's function or a method means, where the name is one of ours.
IN_LIBRARIES = {name: f"{name}(x)" for name in (OF_A_SCALAR - {"sinc"}) | {"det", "trace", "norm", "expm", "logm"}}
IN_LIBRARIES |= {"abs": "sqrt(x^2)", "exp": "exp(1)^x", "dot": "dot(x, y)", "cross": "cross(x, y)"}
IN_LIBRARIES |= _each({"atan2 arctan2 Atan2": "atan2(x, y)", "Abs": "sqrt(x^2)", "conj": "conj(x)"})

# Libraries take these entry by entry, or differ on it, so they are read only of scalars. A bare `pow` is a power.
ENTRYWISE = {"ln", "log10", "log2", "abs", "Abs"} | {
    x + f for x in ("exp", "log", "fabs", "pow", "hypot") for f in ("", "f")
}

CONSTANTS = _each(
    {
        "M_PI PI EIGEN_PI": "pi",
        "M_PI_2": "(pi/2)",
        "M_PI_4": "(pi/4)",
        "M_1_PI": "(1/pi)",
        "M_2_PI": "(2/pi)",
        "M_2_SQRTPI": "(2/sqrt(pi))",
        "M_SQRT2": "sqrt(2)",
        "M_SQRT1_2": "sqrt(1/2)",
        "M_E": "exp(1)",
        "M_LN2": "log(2)",
        "M_LN10": "log(10)",
        "M_LOG2E": "(1/log(2))",
        "M_LOG10E": "(1/log(10))",
    }
)
LIBRARY_CONSTANTS = _each({"pi PI Pi": "pi", "tau TAU": "(2*pi)", "e E": "exp(1)", "Deg2Rad": "(pi/180)"})
LIBRARY_CONSTANTS |= {
    "Rad2Deg": "(180/pi)",
    "half_pi": "(pi/2)",
    "two_pi": "(2*pi)",
    "SQRT2": "sqrt(2)",
    "SQRT1_2": "sqrt(1/2)",
}
LIBRARY = (
    r"(?:(?:np|numpy|jnp|torch|scipy(?:\.spatial\.transform)?|sp|sympy|math|Math|Mathf|MathF|mpmath|linalg|THREE)\."
    r"|(?<=\.)(?<!\)\.)(?:testing|MathUtils)\.|(?:std|glm|Eigen|numbers)::)+"
)
# A statement of another language that says nothing here: an import, or the making of scalar symbols
PREAMBLE = (
    r"(?:^|(?<=[\n;])|(?<=;[ ]))(?:(?:import|from[ ][\w.]+[ ]import)[ ][\w.,*\ ]+|syms(?:[ ]\w+)+"
    r"|(?:\w{1,30}(?:,[ ]?\w{1,30}){0,30})[ ]?=[ ]?(?:sp\.|sympy\.)?"
    r"(?:symbols|Symbol)\(['\"][\w,\ ]+['\"](?:,[ ]?real=True)?\))"
    r"(?=[ ]*(?:$|[\n;\#]))"
)

# Functions whose meaning is not certain, or that we lack.
ADVICE = {
    f"{form}{axis}": f"write R{axis.lower()}(a) for radians, or R{axis.lower()}(a°) for degrees"
    for form in ("rot", "Rot", "rot_", "R_", "rotate", "trot")
    for axis in "xyzXYZ"
} | _each(
    {
        "zeros Zero": "write 0, which takes the size that fits",
        "Identity": "write I",
        "normalize normalise": "write unit(v)",
        "length magnitude": "write norm(v)",
        "outer": "write outer(u, v)",
        "unskew vex": "write vee(K)",
        "Quaternion Quaterniond Quaternionf quaternion": "write quat(w, x, y, z), or to_quaternion(R)",
        "AngleAxis AngleAxisd AngleAxisf": "write axis_angle(n, t)",
        "toRotationMatrix quat2rotm as_matrix": "write rot(q)",
        "rotm2quat": "write to_quaternion(R)",
        "eul2rotm": 'write euler("ZYX", a, b, c)',
        "Exp": "write exp(x), or from_rotvec(v) for a rotation",
        "Log": "write log(x), or to_rotvec(R) for a rotation",
        "adj Ad": "write adjoint(T) for a rigid motion, or det(A)*A^-1 for the adjugate",
        "lg log_2 log_10": "write log(x)/log(b) for the base b",
        "mod fmod rem": "a modulus follows a claim, as in A == B mod 2pi",
        "max fmax": "write max(a, b)",
        "min fmin": "write min(a, b)",
        "asinh acosh atanh coth sech csch": "write its argument in brackets",
        "as_quat": "its sign is not fixed; write to_quaternion(R), whose scalar part is not negative",
        "floor ceil round frac erf arg Re Im tg ctg": "the notation does not have it",
    }
)
CALLS = {name: meaning for name, meaning in CALLS.items() if name not in ADVICE}

# Words of prose and of code that stand between or after values.
NO_FACTORS = _each(
    {
        "and": "write each claim or assumption as a statement of its own",
        "or not xor iff implies then": "claims cannot be joined; state a condition with `assume`",
        "for where when whenever with given provided unless": "state a condition first, with `assume` or `let`",
        "in": "write `let R in SO3` first",
        "if else otherwise": "a value by cases is written (a if x < 0 else b), and a condition with `assume`",
        "mod modulo": "a modulus follows a claim, as in A == B mod 2pi",
        "up": "only `up to sign` can follow a claim",
        "times": "write *",
        "over div": "write /",
        "plus": "write +",
        "minus": "write -",
        "equals is": "write ==",
        "squared cubed": "write ^2 or ^3",
        "transpose transposed": "write A^T",
        "inverse": "write A^-1",
        "dot": "write dot(u, v)",
        "cross": "write cross(u, v)",
    }
)
DECLARATIONS = ("float", "double", "const", "auto", "var", "int", "return", "assert")
UNITS = _each({"degree degrees": "°", "rad radian radians": ""})

SIGNS = _each(
    {
        "%": "a comment starts with #, and a modulus is written A == B mod m",
        "//": "a comment starts with #, and division is /",
        "⊗ ∘": "the product of quaternions or matrices is *",
        "∧": "write cross(u, v) or hat(v)",
        "†": "the transpose is A^T",
    }
)


def count_of_arguments(meaning: str) -> int:
    return len(set(re.findall(r"\b[xyz]\b", meaning)))


ALSO_NOUNS = ("align", "axes", "look_at", "reflect")  # no functions in a text that uses them as scalars
ONLY_WITH_BRACKETS = ("min", "max", "outer")  # the same, and no functions unless a bracket follows
BY_CASES = ("where", "Piecewise")  # their arguments hold conditions
# Functions of ours that another language calls with so many arguments, in another sense
OTHER_COUNTS = {("reflect", 2), ("norm", 2), ("log", 2), ("atan", 2), ("limit", 3), ("diff", 3)}
# The inverse functions, which go into the argument after a number, as in `cos 2 asin x`
UNDONE_BY = {name: {f"{a}{other}" for a in ("a", "arc") for other in TRIGONOMETRIC} for name in TRIGONOMETRIC}
UNDONE_BY["exp"] = {"ln", "log"}
