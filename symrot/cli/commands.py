"""The commands. Each returns the exit status, and imports what it needs when it runs so that small jobs start fast."""

from __future__ import annotations

import sys
from argparse import Namespace

from ..errors import ArgumentError, FileError
from ..files import check_writable, read_text, refuse_to_overwrite, write_files
from ..limits import OutOfTime
from . import robots, terminal
from .progress import showing_progress, working
from .terminal import BAD_INPUT, REFUTED, STATUS

_GRACE = 1.0  # seconds after its timeout at which a recheck that has not stopped is ended


def show(asked: Namespace) -> int:
    """print the entries of an expression"""
    from ..analysis.showing import show_source

    source = terminal.read_source(asked.text, asked.file)
    with working("working out the entries", asked.timeout):
        shown = show_source(source, asked.given, asked.digits, asked.degrees)
        text = shown.latex() if asked.latex else shown.text()
    print(text, flush=True)
    if shown.advice:
        print(f"note: {shown.advice}", file=sys.stderr)
    return 0


def simplify(asked: Namespace) -> int:
    """print the short form of an expression, in whole matrices"""
    from ..analysis.simplification import simplify_source

    source = terminal.read_source(asked.text, asked.file)
    with showing_progress("simplifying", asked.timeout):
        found = simplify_source(source, asked.given, asked.timeout)
    terminal.report(found.to_json() if asked.json else (found.latex if asked.latex else found.text)(asked.steps))
    return terminal.out_of_time(asked.timeout, "so this may not be the short form") if found.timed_out else 0


def solve(asked: Namespace) -> int:
    """find the solutions of some equations, and prove each one"""
    from ..algebra.solving.report import solve_source

    source = terminal.read_source(asked.text, asked.file)
    with showing_progress("solving", asked.timeout):
        found = solve_source(source, asked.unknowns, asked.given, asked.timeout)
    terminal.report(found.to_json() if asked.json else found.latex if asked.latex else repr(found))
    if found.timed_out:
        return terminal.out_of_time(asked.timeout, "so solutions may be missing")
    return 0 if found.solutions or found.complete else STATUS["undecided"]


def verify(asked: Namespace) -> int:
    """prove or refute each claim of a program"""
    from ..analysis.verdicts import verify_source

    if asked.certificate:
        check_writable(asked.certificate)
        refuse_to_overwrite(asked.file, asked.certificate)
    source = terminal.read_source(asked.text, asked.file)
    with showing_progress("verifying", asked.timeout):
        report = verify_source(source, asked.given, asked.timeout)
    if asked.certificate and report:
        from ..analysis.certificates import certificate

        with working("writing the certificate", asked.timeout):
            write_files({asked.certificate: certificate(report, source.text, asked.given).encode()})
    elif asked.certificate:
        terminal.warn("no certificate was written, as not every claim is proved")
    terminal.report(report.to_json() if asked.json else repr(report))
    return STATUS[report.verdict]


def recheck(asked: Namespace) -> int:
    """confirm a saved certificate"""
    from ..analysis import certificates
    from .worker_process import run_apart

    text = read_text(asked.file, certificates.CERTIFICATE_BYTES)
    try:
        with showing_progress("rechecking", asked.timeout):
            result = run_apart(certificates.recheck, (text, str(asked.file), asked.timeout), asked.timeout + _GRACE)
    except OutOfTime:
        result = certificates.OUT_OF_TIME
    if result.failure:
        word, status = ("undecided", STATUS["undecided"]) if result.is_out_of_time else ("rejected", REFUTED)
        terminal.report(f"{word}: {asked.file}: {result.failure}".replace("\n", " "))
        return status
    claims = "every claim" if result.claims > 1 else "the claim"
    lines = [f"confirmed: {claims} below holds wherever its sides are defined"]
    lines += [f"  {statement}" for statement in result.statements]
    if result.afresh:
        which = claims if result.afresh == result.claims else f"{result.afresh} of the {result.claims} claims"
        lines.append(f"The stored evidence for {which} is about other terms, so it was proved afresh.")
    terminal.report("\n".join(lines))
    return 0


def derive(asked: Namespace) -> int:
    """write the derivation of an expression, a claim, the solutions of some equations, or a robot's arm"""
    from ..documents.publishing import write_derivation

    robot = robots.file_of(asked)
    refuse_to_overwrite(robot or asked.file, asked.output)
    source = robots.read(robot, asked) if robot else terminal.read_source(asked.text, asked.file)
    with working("deriving", asked.timeout) as progress:
        warnings = write_derivation(source, asked.output, progress, asked.given, asked.unknowns)
    return terminal.wrote(asked.output, warnings)


def view(asked: Namespace) -> int:
    """write a web page on which sliders move a matrix or quaternion"""
    from ..documents.viewer.page import write_view

    refuse_to_overwrite(asked.file, asked.output)
    source = terminal.read_source(asked.text, asked.file)
    with working("making the page", asked.timeout):
        write_view(source, asked.output, asked.given)
    return terminal.wrote(asked.output, [])


def build(asked: Namespace) -> int:
    """typeset Markdown with symrot blocks, proving each step"""
    from ..documents.publishing import write_document

    with working("reading", asked.timeout) as progress:
        warnings = write_document(asked.file, asked.output, progress)
    return terminal.wrote(asked.output, warnings)


def handbook(asked: Namespace) -> int:
    """build the handbook or one topic of it, or list the topics"""
    from ..documents.publishing import title_of, topics, write_handbook

    if asked.list or not (asked.output or asked.topic):
        for k, (name, chapter) in enumerate(topics().items(), 1):
            print(f"{k:<4}{name:<16}{title_of(chapter)}")
        return 0
    if asked.output is None:
        raise ArgumentError("say where to write it, as in -o handbook.pdf")
    with working("reading", asked.timeout) as progress:
        warnings = write_handbook(asked.output, asked.topic, progress)
    return terminal.wrote(asked.output, warnings)


def codegen(asked: Namespace) -> int:
    """print a function in C, C++, Go, JavaScript, Python or Rust"""
    from ..numeric.codegen import generate
    from ..numeric.signature import dtype_name, formula, formula_of_names

    if robot := robots.file_of(asked):
        print(robots.source_code(robot, asked), end="")
        return 0
    source = terminal.read_source(asked.text, asked.file)
    with working("generating code", asked.timeout):
        if asked.results is None:
            read = formula(asked.args, source, asked.given)
        else:
            read = formula_of_names(asked.args, source, asked.results.replace(",", " ").split(), asked.given)
        code = generate(read._replace(dtype=dtype_name(asked.dtype)), source, asked.lang, asked.name, asked.package)
    print(code, end="")
    return 0


def check(asked: Namespace) -> int:
    """check the equations in LaTeX, Markdown, reStructuredText, notebooks and plain text, or folders of them"""
    from ..notes.check import check_files
    from ..notes.report import CheckReport

    with showing_progress("finding the equations", None) as progress:
        report = CheckReport(list(check_files(asked.files, asked.timeout, progress)))
    for file in report.files:
        if file.error:
            terminal.fail(FileError(file.error if file.path in file.error else f"{file.path}: {file.error}"))
        for warning in file.warnings:
            terminal.warn(f"{file.path}: {warning}")
    if not any(file.equations or file.error for file in report.files):
        terminal.warn("no equation was found, so nothing was checked")
    if asked.format == "json":
        terminal.report(report.to_json())
    elif asked.format == "github":
        print(report.annotations())
    else:
        terminal.report(report.text(asked.quiet))
    if report.counts["refuted"]:
        return REFUTED
    if any(file.error for file in report.files):
        return BAD_INPUT
    return STATUS["undecided"] if report.counts["undecided"] else 0


def identify(asked: Namespace) -> int:
    """name the conventions that a matrix or quaternion follows"""
    from ..analysis.identify import identify_source

    source = terminal.read_source(asked.text, asked.file)
    with working("identifying", asked.timeout):
        found = identify_source(source, asked.given)
    terminal.report(found.to_json() if asked.json else repr(found))
    return 0 if found else REFUTED
