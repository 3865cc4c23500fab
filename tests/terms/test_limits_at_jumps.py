"""A limit or a Taylor polynomial at a jump is never the value at that point, in any command."""

import pytest

import symrot as sr
from symrot.analysis.showing import show_source
from symrot.notation.reading import source_of

COMMANDS = {
    "parse": sr.parse,
    "simplify": sr.simplify,
    "show": lambda text: show_source(source_of(text)),
    "lambdify": lambda text: sr.lambdify("x y", text, backend="numpy"),
    "codegen": lambda text: sr.codegen("x y", text),
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    "text",
    [
        "limit(1 if x == 0 else 2, x)",
        "limit(2 if x <= 0 else x, x)",
        "limit(sin(x*(3 if x == 0 else x))/x, x)",
        "limit(sign(x)^2, x)",
        "limit(atan2(x, -1), x)",
        "taylor(min(x, y), 2, x, y)",
        "taylor(1 if x == 0 else x, 1, x)",
        "taylor(y if y > 0 and x^2 > 0 else 1, 2, x)",
    ],
)
def test_it_is_refused(command, text):
    with pytest.raises(sr.SymrotError, match="a jump, a corner"):
        COMMANDS[command](text)


def test_a_jump_elsewhere_does_no_harm():
    assert sr.parse("limit(3 if x > 1 else cos(x), x)") == 1
    assert sr.parse("taylor(sign(x - 1)*x, 2, x)") == sr.parse("-x")
