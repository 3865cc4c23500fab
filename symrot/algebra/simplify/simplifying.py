"""The short form of an expression: many guesses, of which the shortest that is proved is kept."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...errors import LimitError
from ...limits import OutOfTime, time_limit
from ...proof.answers import Replay
from ...proof.checker.laws import Chain, Hypotheses, is_exact
from ...proof.decide import GIVES_UP
from ...terms.block_forms import in_blocks
from ...terms.calculus.derivatives import TAYLOR
from ...terms.core import BLOCKS, FILLED
from ...terms.domains import conditions
from ...terms.entries import memberships, require_possible
from ...terms.operators import difference
from ...terms.table import OPERATIONS
from ...terms.templates import Condition
from ...terms.term import Term, subterms
from ..laws.conversions import Converter
from ..laws.normalising import Normaliser, names_in
from ..laws.proving import finished
from .conversion_forms import textbook_forms
from .enumeration import Library
from .fitting import Fitter
from .folding import with_added_crosses
from .lengths import UNDONE
from .question import Guess, Question
from .sampling import Numbers, Points
from .shortening import Shortener, is_of_scalars
from .steps import Path, RewriteStep, paths_from, steps_between
from .writing import count_tokens

_PROOFS_TRIED, _FEWEST_POINTS = 4, 8
_SHORT_SERIES = 30
_FOLDED = 2  # entries may get this many times shorter when their common factors are taken out


@dataclass
class Answer:
    """`term` equals the question wherever the assumptions and `conditions` hold. With no steps, it is the question.

    `replay` lets the checker confirm that.
    """

    term: Term
    conditions: list[Condition] = field(default_factory=list)
    steps: list[RewriteStep] = field(default_factory=list)
    replay: Replay = field(default_factory=Replay)
    timed_out: bool = False  # whether the guessing was cut short


def simplified(question: Question, guessing_seconds: float | None = None) -> Answer:
    """Return the shortest guess that is proved, of those that are made in the time allowed."""
    if any(x.op is TAYLOR for x in subterms(question.term)):
        with suppress(LimitError):
            question.program.entries().needs(question.term)  # raises UndefinedError if the series does not exist
    with suppress(*GIVES_UP):
        for form in textbook_forms(question) if is_exact(question.term) else ():
            with suppress(*GIVES_UP):
                if answer := _converted(question, _tidied(question, form)):
                    return answer
    guesses, timed_out = dict[Guess, None](), True
    with suppress(OutOfTime), time_limit(guessing_seconds):
        for guess in _guesses(question) if is_exact(question.term) else ():
            guesses[guess] = None
        timed_out = False
    return replace(_best_proved(question, list(guesses)), timed_out=timed_out)


def _best_proved(question: Question, guesses: list[Guess]) -> Answer:
    own = question.length(question.term)
    shorter = [guess for guess in guesses if question.length(guess.term) < min(own - 0.5, UNDONE)]
    for guess in sorted(shorter, key=lambda guess: _rank(question, guess))[:_PROOFS_TRIED]:
        with suppress(*GIVES_UP):
            if answer := _proved(question, _tidied(question, guess)):
                return answer
    with suppress(*GIVES_UP):
        if (form := _block_form(question)) and (answer := _proved(question, Guess(form))):
            return answer
    for need in question.program.entries().needs(question.term):
        if need.relation != "==":
            require_possible(need)
    return Answer(question.term, _worth_saying(question, conditions(question.term), []))


def _block_form(question: Question) -> Term | None:
    """Return the blocks that a book prints for a product, inverse or adjoint of written members, however long."""
    is_written = question.term.op in (BLOCKS, OPERATIONS["affine"])
    if is_written or not is_exact(question.term) or (form := in_blocks(question.term)) is None:
        return None
    known = question.known()

    def short(block: Term) -> Term:
        forms = [] if block.op is FILLED else question.folded_forms(block, known)
        return min([block, *forms], key=question.length)

    return form.with_args(map(short, form.args))


def _tidied(question: Question, guess: Guess) -> Guess:
    return guess._replace(term=with_added_crosses(guess.term, question.names))


def _rank(question: Question, guess: Guess) -> float:
    """Return the cost of a guess. One that holds in fewer places must be much shorter to cost less."""
    new = [one for one in conditions(guess.term) if one not in question.facts]
    with suppress(*GIVES_UP):
        tokens = count_tokens(question.write.text(guess.term))
        return (question.length(guess.term) + tokens) / 2 + len(new) + len(guess.provided)
    return UNDONE


def _guesses(question: Question) -> Iterator[Guess]:
    """Yield guesses, the cheapest first: from the laws, part by part, from a fit, and from the entries."""
    known, fold = question.known(), question.fold
    forms = question.folded_forms(question.term, known)
    yield from map(Guess, forms)
    if forms and min(map(question.length, forms)) < 3:
        return
    fitter = _fitter(question, known, forms)
    shorten = Shortener(question.length, fitter, question.try_entries)
    found = list(forms)
    for form in [*sorted(dict.fromkeys(forms), key=question.length)[:3], question.term]:
        with suppress(*GIVES_UP):
            found.append(shorten(form))
            yield Guess(found[-1])
    best = min(found, key=question.length, default=question.term)
    with suppress(*GIVES_UP):
        if fitter and question.length(best) > 6 and (term := fitter.for_term(best)):
            yield from map(Guess, (fold(question.words(term)), term, shorten(term)))
    is_long_series = question.term.op is TAYLOR and question.length(best) > _SHORT_SERIES
    with suppress(*GIVES_UP):
        if fitter and is_long_series and not is_of_scalars(question.term) and (term := fitter.by_degree(question.term)):
            yield from map(Guess, (term, fold(question.words(term))))
    if best.type.is_scalar and "trace" in names_in(best) and (term := question.by_entries(best)):
        yield Guess(term)
    worth_entries = question.length(best) > (6 if is_of_scalars(question.term) else 25)
    worth_entries = worth_entries and question.least_entry_length(question.term) < _FOLDED * question.length(best)
    if worth_entries and (term := question.by_entries(question.term)):
        yield from map(Guess, (term, shorten(term), fold.before_entries(term)))


def _fitter(question: Question, known: Hypotheses, forms: list[Term]) -> Fitter | None:
    with suppress(*GIVES_UP):
        points = Points([*known.givens, *memberships(question.term, *question.names)])
        if points.count >= _FEWEST_POINTS:
            blocks = question.blocks(*forms)
            functions = frozenset().union(*map(names_in, [question.term, *forms]))
            numbers = Numbers(points, question.program.entries())
            return Fitter(Library(blocks, functions, numbers, question.length), question.fold)
    return None


def _as_shown(question: Question, guess: Guess) -> tuple[Term, list[Condition]]:
    """Return a guess as the program reads its printed text, which is what is proved, and the conditions it needs."""
    shown = question.read(question.write.text(guess.term), question.term)
    question.program.check_casts([shown], question.scope)
    return shown, [*guess.provided, *conditions(shown)]


def _proved(question: Question, guess: Guess) -> Answer | None:
    """Return the answer that a guess makes if the laws or the entries prove it, or None."""
    shown, needed = _as_shown(question, guess)
    known = question.known(needed)
    paths = paths_from(known, question.term, shown)
    if paths[0].end == paths[1].end:
        replay: Replay | None = Replay(known.facts, paths[0].instances, paths[1].instances)
    else:
        replay = _by_difference(known, difference(question.term, shown))
    if replay is None or not known.is_possible():
        return None
    said = _worth_saying(question, conditions(question.term), [])
    said += _worth_saying(question, needed, said)
    return Answer(guess.term, said, steps_between(question, guess.term, *paths), replay)


def _by_difference(known: Hypotheses, gap: Term) -> Replay | None:
    """Return how a difference is shown to vanish: in its normal form, or else as it stands."""
    for chain in (Normaliser(known.words).normalise(Chain(known, gap)), Chain(known, gap)):
        if way := finished(chain):
            return Replay(known.facts, (), (), chain.log, *way)
    return None


def _converted(question: Question, guess: Guess) -> Answer | None:
    """Return the answer that a guess makes if it is proved through the quaternions of the rotations, or None."""
    shown, needed = _as_shown(question, guess)
    known = question.known(needed)
    chain = Chain(known, question.term)
    normaliser = Normaliser(question.words, lambda entry: entry.sorts is None or "to_rotvec" not in entry.functions[0])
    path = Path(chain.state, [*normaliser.rewrites(chain), *Converter(chain).rewrites()])
    before = len(chain.log)
    chain.subtract(Chain(known, shown))
    list(Converter(chain).rewrites())
    if not any(x.op.angles for x in subterms(question.term)):  # in vectors alone, it may then vanish word by word
        normaliser.normalise(chain)
    if (way := finished(chain)) is None or not known.is_possible():
        return None
    replay = Replay(known.facts, chain.log[:before], (), chain.log[before:], *way)
    said = _worth_saying(question, needed, [])
    said += _worth_saying(question, conditions(question.term), said)
    return Answer(guess.term, said, steps_between(question, guess.term, path, Path(path.end, [])), replay)


def _worth_saying(question: Question, needed: list[Condition], said: list[Condition]) -> list[Condition]:
    """Return the needed conditions that do not follow from the assumptions, those `said`, or each other."""
    kept: list[Condition] = []
    for condition in needed:
        sides = [side for one in question.assumed for side in (one.left, one.right)]
        facts = [*question.assumed, *conditions(*sides), *said, *kept]
        known = Hypotheses(facts, question.program.entries(), question.known().kernel, question.words)
        with suppress(*GIVES_UP):
            if known.meets(condition):
                continue
        kept.append(condition)
    return kept
