"""The names that generated code must leave alone: keywords, and what the code or its language's library declares."""

from __future__ import annotations

import keyword

_MATH_H = """
acos asin atan atan2 cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 exp10 expm1 frexp ilogb ldexp log log10 log1p
log2 logb modf scalbn scalbln cbrt fabs hypot pow sqrt erf erfc lgamma tgamma ceil floor nearbyint rint lrint llrint
round lround llround trunc fmod remainder remquo copysign nan nextafter nexttoward fdim fmax fmin fma sincos
"""
_C = """
auto break case char const continue default do double else enum extern float for goto if inline int long register
restrict return short signed sizeof static struct switch typedef union unsigned void volatile while bool true false
typeof asm alignas alignof constexpr nullptr static_assert thread_local typeof_unqual float_t double_t size_t errno
math_errhandling fpclassify isfinite isinf isnan isnormal signbit isgreater isgreaterequal isless islessequal
islessgreater isunordered iszero issubnormal issignaling iscanonical iseqsig linux unix i386 out
"""
_CPP = """
and and_eq bitand bitor catch char8_t char16_t char32_t class co_await co_return co_yield compl concept const_cast
consteval constinit decltype delete dynamic_cast explicit export friend mutable namespace new noexcept not not_eq
operator or or_eq private protected public reinterpret_cast requires static_cast template this throw try typeid typename
using virtual wchar_t xor xor_eq std alloca offsetof
"""
_GO = """
break case chan const continue default defer else fallthrough for func go goto if import interface map package range
return select struct switch type var float64 math
"""
_JAVASCRIPT = """
arguments await break case catch class const continue debugger default delete do else enum eval export extends false
finally for function if implements import in instanceof interface let new null package private protected public return
static super switch this throw true try typeof undefined var void while with yield Infinity Math NaN
"""
_RUST = """
abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen if impl in
let loop macro match mod move mut override priv pub ref return self Self static struct super trait true try type typeof
unsafe unsized use virtual where while yield f32 f64 None Some Ok Err
"""

C = frozenset([*_C.split(), *_MATH_H.split()])
CPP = C | frozenset(_CPP.split())
GO = frozenset(_GO.split())
JAVASCRIPT = frozenset(_JAVASCRIPT.split())
PYTHON = frozenset([*keyword.kwlist, "math", "abs", "float", "or_nan", "divide"])
RUST = frozenset(_RUST.split())
IN_FLOAT32 = frozenset(["float32", *(f"{name}f" for name in _MATH_H.split())])

# A parameter may hide these, but a function cannot take their names.
_LIBC = "main gamma y0 y1 yn j0 j1 jn drem finite significand scalb signgam abs labs div exit abort free malloc index"
GLOBAL_IN_C = frozenset([name + kind for name in _MATH_H.split() for kind in "fl"] + _LIBC.split())
GLOBAL_IN_GO = frozenset(("main", "init"))
GLOBAL_IN_RUST = frozenset(("main",))
GLOBAL_IN_JAVASCRIPT = frozenset(("window", "document", "location", "top", "globalThis"))
