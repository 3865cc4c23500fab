"""The command line's arguments. They use argparse because typer alone takes two fifths as long to load as SymPy."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import __version__, limits
from ..errors import ArgumentError, SymrotError
from . import commands, terminal
from .terminal import BAD_INPUT, STATUS

_STATUS = (
    "Exit status: 0 all holds, 1 something is refuted, 2 bad input or any other failure,"
    " 3 nothing refuted but something undecided or out of time."
)
_FORMATS = "a name ending in .pdf, .tex, .html, .docx or .md"
_INTERRUPTED = 130
_FILE_OPTION = r"-[fo](=|.*\.[A-Za-z]\w*$)"


class _Parser(argparse.ArgumentParser):
    def _print_message(self, message: str, file: Any = None) -> None:
        """Write a message, and let a failed output raise its error, which argparse would pass over."""
        (file or sys.stderr).write(message)

    def _parse_optional(self, arg_string: str) -> Any:
        """Return None for an expression such as -hat(v), which is not -h. -ofile.pdf stays an option."""
        is_expression = re.match(r"-[^-].*[(*^+=]", arg_string, re.DOTALL) and not re.match(_FILE_OPTION, arg_string)
        return None if is_expression else super()._parse_optional(arg_string)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        "symrot", description="Prove, typeset and evaluate the mathematics of 3D rotation and scale.", epilog=_STATUS
    )
    parser.add_argument("--version", action="version", version=f"symrot {__version__}")
    every = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Callable[[argparse.Namespace], int], text: str = "") -> argparse.ArgumentParser:
        one = every.add_parser(run.__name__, help=run.__doc__, description=run.__doc__, allow_abbrev=False)
        one.set_defaults(run=run)
        if text:
            one.add_argument("text", nargs="?", metavar=text, help="text in the notation, or - for standard input")
            one.add_argument("-f", "--file", type=Path, help="read the text from a file")
            one.add_argument("--given", default="", metavar="TEXT", help="definitions and assumptions that come first")
        allowed = "for each equation" if run is commands.check else "allowed"
        seconds = limits.COMMAND_SECONDS[run.__name__]
        one.add_argument(
            "--timeout", type=float, default=seconds, metavar="S", help=f"seconds {allowed} (default: {seconds})"
        )
        return one

    show = command(commands.show, "EXPR")
    show.add_argument("--latex", action="store_true", help="print LaTeX")
    show.add_argument("--digits", type=int, metavar="N", help="print decimals, rounded to N significant digits")
    show.add_argument("--degrees", action="store_true", help="print angles, such as those of to_euler, in degrees")

    simplify = command(commands.simplify, "EXPR")
    simplify.add_argument("--steps", action="store_true", help="print the steps, each with its reason")
    simplify.add_argument("--latex", action="store_true", help="print LaTeX")
    simplify.add_argument("--json", action="store_true", help="print the report as JSON")

    solve = command(commands.solve, "EQUATIONS")
    solve.add_argument("--for", dest="unknowns", required=True, metavar="a,b", help="the unknowns")
    solve.add_argument("--latex", action="store_true", help="print LaTeX")
    solve.add_argument("--json", action="store_true", help="print the report as JSON")

    verify = command(commands.verify, "PROGRAM")
    verify.add_argument("--json", action="store_true", help="print the report as JSON")
    verify.add_argument("--certificate", type=Path, metavar="FILE", help="save the evidence, if all is proved")

    recheck = command(commands.recheck)
    recheck.add_argument("file", type=Path, metavar="FILE", help="a certificate from verify --certificate")

    derive = command(commands.derive, "EXPR")
    derive.add_argument("--for", dest="unknowns", metavar="a,b", help="solve the equations for these unknowns")
    derive.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=_FORMATS)
    _add_robot_options(derive)

    view = command(commands.view, "EXPR")
    view.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="a name ending in .html")

    build = command(commands.build)
    build.add_argument("file", type=Path, metavar="FILE.md")
    build.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=_FORMATS)

    handbook = command(commands.handbook)
    handbook.add_argument("topic", nargs="?", metavar="TOPIC", help="a topic's name or number (default: all)")
    handbook.add_argument("-o", "--output", type=Path, metavar="OUT", help=_FORMATS)
    handbook.add_argument("--list", action="store_true", help="list the topics")

    check = command(commands.check)
    check.add_argument("files", nargs="+", type=Path, metavar="FILE")
    check.add_argument(
        "--format", choices=("text", "json", "github"), default="text", help="github gives annotations in Actions"
    )
    check.add_argument("--json", action="store_const", dest="format", const="json", help="the same as --format json")
    check.add_argument("-q", "--quiet", action="store_true", help="list only what is refuted or undecided")

    identify = command(commands.identify, "EXPR")
    identify.add_argument("--json", action="store_true", help="print the report as JSON")

    codegen = command(commands.codegen, "EXPR")
    codegen.add_argument("--lang", default="c", help="c, cpp, go, js, python or rust (default: c)")
    codegen.add_argument("--name", default="f", help="the function's name (default: f)")
    codegen.add_argument("--args", metavar="a,b,c", help="its arguments (default: the symbols as they appear)")
    codegen.add_argument("--results", metavar="A,B", help="several results: names that the text defines with let")
    codegen.add_argument("--dtype", default="float64", help="float64 or float32 (default: float64)")
    codegen.add_argument("--package", default="main", help="the package, for Go (default: main)")
    _add_robot_options(codegen)
    return parser


def _add_robot_options(command: argparse.ArgumentParser) -> None:
    robot = command.add_argument_group("with a URDF file in place of EXPR")
    robot.add_argument("--tip", metavar="LINK", help="where the chain ends (default: the only leaf)")
    robot.add_argument("--base", metavar="LINK", help="where it starts (default: the root)")
    robot.add_argument("--no-exact-angles", action="store_true", help="keep angles such as 1.5708 as they are printed")


def _arguments() -> argparse.Namespace:
    """Return the parsed arguments.

    An expression may begin with a minus sign, which argparse would take for an option.
    """
    parser = _parser()
    arguments, left = parser.parse_known_args()
    if len(left) == 1 and getattr(arguments, "text", "") is None and not re.fullmatch(r"--[a-z-]+", left[0]):
        arguments.text = left.pop()
    if left:
        parser.error(f"unrecognized arguments: {' '.join(left)[:200]} (put an expression in quotation marks)")
    return arguments


def _run() -> int:
    try:
        arguments = _arguments()
    except SystemExit as stop:  # after --help, --version or bad usage
        return BAD_INPUT if stop.code else 0
    try:
        if not arguments.timeout > 0:
            raise ArgumentError("--timeout must be a positive number of seconds")
        return arguments.run(arguments)
    except limits.OutOfTime:
        outcome = "so no file was written" if hasattr(arguments, "output") else "so there is no result"
        return terminal.out_of_time(arguments.timeout, outcome)
    except SymrotError as error:
        terminal.fail(error)
        return STATUS.get(getattr(error, "verdict", ""), BAD_INPUT)


def _describe(fault: BaseException) -> str:
    if isinstance(fault, MemoryError):
        return "there is not enough memory"
    if isinstance(fault, OSError):
        return f"input or output failed: {fault.strerror or fault}" + (f": {fault.filename}" if fault.filename else "")
    return f"this is a fault in symrot, and no verdict: {type(fault).__name__}: {str(fault)[:300]}"


def main() -> None:
    """Run the command and exit with its status.

    Python ends with status 1 on any exception, and here that means "refuted", so none may get out.
    """
    try:
        terminal.prepare()
        status = _run()
        sys.stdout.flush()
        sys.stderr.flush()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except BaseException as fault:  # a library may call sys.exit(1), and Rust's panics are no Exceptions
        status = BAD_INPUT
        with suppress(Exception):
            terminal.fail(SymrotError(_describe(fault)))
    terminal.finish()
    sys.exit(status)
