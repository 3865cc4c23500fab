"""What a letter with its scripts and accents stands for. That depends on the context and on the rest of the formula."""

from __future__ import annotations

import re
from dataclasses import replace

from ....errors import NotationError, Place
from ... import tree
from ...names import GREEK_NAMES, stem
from ...tree import Node
from ..tokens.cursor import spaced
from ..tokens.lexer import Token
from .choices import Ambiguity
from .context import QUATERNION, VECTOR, Letter, call, number
from .parts import part_of
from .table import SymbolTable

_ANGLE_LETTERS = ("theta", "q", "vartheta", "t", "phi", "varphi", "alpha", "psi", "beta")
AXES = dict(zip("xyzXYZ123", "xyz" * 3, strict=True)) | {f"hat{x}": x for x in "xyz"}
SHORT_FORMS = {"c": "cos", "s": "sin", "C": "cos", "S": "sin"}
_IDENTITY = re.compile(r"I(?:_([1-9])|_([1-9]\d?)times\2)?(?:_blackboard)?")  # but I₁₂ may be a product of inertia
_GREEK = "|".join(GREEK_NAMES)


class Symbols(SymbolTable):
    """The symbol table, with the rules that resolve a letter to a name, a constant, a part or a short form."""

    def has_short_forms_of(self, letter: Letter, angle: Token) -> bool:
        """Return whether both c and s have this letter as a subscript, or a multiple of it."""
        pattern = re.escape(angle.text.upper() if len(angle.text) > 1 else angle.text)
        return self._both(letter.base, rf"_\d*{pattern}")

    def is_euler(self, letter: Letter) -> bool:
        """Return whether a letter is Euler's e. It is an unknown, as in 1 - e², unless the formula shows otherwise."""
        if letter.name != "e" or letter.bold or self.context.kind("e"):
            return False
        text = spaced(self.tokens)
        powers = {power.strip("{ }") for power in re.findall(r"(?<!\S)(?<![_^] )e \^ (\{[^}]*\}|\S+)", text)}
        powers -= {"2", "T", r"\top", r"\wedge", r"\times", "*"}
        if "e" in self.context.scalars:
            return any(re.search("[a-zA-Z]", power) for power in powers)
        is_numeric = "≈" in text and self._letters <= {"e", r"\pi"}
        return bool(powers or is_numeric or re.search(r"\\(ln|log|exp) ", self.text))

    def _both(self, letter: str, pattern: str) -> bool:
        """Return whether c and s both occur in the same way, in the case of `letter`."""
        text = re.sub(r"\\[a-zA-Z]+ ", lambda command: command[0].upper(), self.text)
        return all(re.search(rf"(?<![\\_^]){one}{pattern}", text) for one in ("cs" if letter.islower() else "CS"))

    def runs_on(self, letter: Letter, after: Token) -> bool:
        """Return whether the c of `cθ`, `c(θ)` or `c2` is a cosine."""
        if letter.name not in SHORT_FORMS or letter.bold or self.context.kind(letter.name):
            return False
        greek = rf"\\({_GREEK.upper()}) "
        if after.text.isdigit():
            return self._both(letter.name, rf"(_?\d|{greek})")
        if after.text == "(":
            is_of_angle = re.search(rf"(?<![a-zA-Z\\_^]){letter.name}\(-?\d*\\({_GREEK}) ", self.text)
            beside_bare = bool(is_of_angle) and self._both(letter.name, greek)  # c(α + β) beside cα and sα
            return beside_bare or self._both(letter.name, rf"(\^\d)?\(-?\d*{greek}")
        return after.text[1:] in GREEK_NAMES and after.style != "bold" and self._both(letter.name, rf"(\^?\d)?{greek}")

    def resolve(self, letter: Letter) -> Node:
        place = letter.place
        if letter.frames and self._spellings.setdefault(letter.name, bool(letter.below)) != bool(letter.below):
            raise NotationError(f"this and another symbol would both be {letter.name}; rename one of them", place)
        if name := self.known_name(letter):
            return tree.Name(place, name)
        return (
            self._constant(letter)
            or self._unit(letter)
            or self._accented(letter)
            or part_of(self, letter)
            or self._short_form(letter)
            or self._turn(letter)
            or self._free_name(letter)
        )

    def _constant(self, letter: Letter) -> Node | None:
        """Return π, Euler's number or an identity matrix, if the letter is one."""
        place = letter.place
        if letter.name == "pi" and not letter.bold:
            return tree.Name(place, "pi")
        if self.is_euler(letter):
            return call(place, "exp", number(place, 1))
        if letter.base == "I" and (identity := _IDENTITY.fullmatch(letter.name)):
            side = int(identity[1] or identity[2] or 0)
            return call(place, "diag", *[number(place, 1)] * side) if side else tree.Name(place, "I")
        if letter.name == "Id" and not self.context.is_document and "Id" not in self.context.scalars:
            return tree.Name(place, "I")
        return None

    def _free_name(self, letter: Letter) -> Node:
        name, place = self.own_name(letter), letter.place
        self.free.setdefault(name, letter)
        if letter.bold:
            self.not_scalar.setdefault(name, place)
        elif re.search("[-+/]", "".join(letter.frames)):
            doubt = f"{name} may be a term of a sequence"
            return self.guessed(tree.Name(place, name), doubt, f"if it is any real number, say `let {name} in R`")
        return tree.Name(place, name)

    def _unit(self, letter: Letter) -> Node | None:
        """Return the unit i, j or k, where the context says so, or the formula has i and j and neither is an angle."""
        if not re.fullmatch("[ijk](_hat)?", letter.name):
            return None
        text = re.sub(r"\\(?!sin|cos|tan)\w+|[_^] (\{[^}]*\}|\S+)", _placeholder, spaced(self.tokens))
        is_angle = re.search(r"(\\(sin|cos|tan) +(\([^()]*?)?|R +\([^()]*?)[\d ]*\b[ijk]\b", text)
        are_reals = any(self.context.kind(name) or name in self.context.scalars for name in "ijk")
        if self._is_imaginary(letter, text) and not are_reals:
            return self._imaginary_unit(letter)
        units = {*"ijk"}.intersection(text.split())
        are_listed = self.context.of_quaternions and letter.bold and len(units) > 1 and "," in text
        are_shown = ({"i", "j"} <= units or are_listed) and not (is_angle or are_reals)
        return self._quaternion_unit(letter) if self.context.has_units or are_shown else None

    def _imaginary_unit(self, letter: Letter) -> Node:
        if self._letters != {letter.name} and not re.search(rf"e\^-?{letter.name}[\\(]", self.text):
            self.doubts.append(f"{letter.name} may not be the imaginary unit")
        self.is_complex = True
        return call(letter.place, "quat", number(letter.place, 0), _basis_vector(letter))

    def _quaternion_unit(self, letter: Letter) -> Node:
        """Return a unit of the quaternions, or the basis vector if this reading takes it so."""
        place, unit, is_marked = letter.place, _basis_vector(letter), letter.bold or letter.accent
        may_be_vector = is_marked and re.search(r"\\(times|cdot|top) |\^T", self.text)
        if not may_be_vector or not self.choices.likelier(Ambiguity.UNITS, place):
            unit = call(place, "quat", number(place, 0), unit)
        is_expected = self.context.has_units or self.context.of_quaternions
        if is_expected or (is_marked and ")^2" not in self.text):  # or a squared length
            return unit
        return self.guessed(unit, "i, j and k may not be the units of the quaternions", "define them")

    def _is_imaginary(self, letter: Letter, unscripted: str) -> bool:
        """Return whether a lone i or j is used as the imaginary unit is in e^{iθ}, i sin θ, i² or a + bi."""
        unit, words = letter.name, unscripted.split()
        others = {"i", "j", "k"}.intersection(words) - {unit}
        if not self.context.is_document or unit not in ("i", "j") or others or re.search(r"\\(sum|dots) ", self.text):
            return False
        if re.search(rf"e\^-?{unit}[\\(]|(?<![_a-z]){unit}\\sin |^{unit}\^2=-1", self.text):
            return True
        if self.context.of_quaternions and self._letters == {unit} and words.count(unit) > 1 and "," not in words:
            return True
        term = rf"[-+] ((\w )+{unit}|{unit} \w)"
        is_part = re.search(rf"\( \w {term} \)|^[zZ] = \w {term}", text := " ".join(words))
        return bool(is_part or (self.context.of_quaternions and re.search(rf"{term}|\) {unit}", text)))

    def _accented(self, letter: Letter) -> Node | None:
        name = letter.accent and self.known_name(replace(letter, accent=""))
        kind, value = self.context.kind(name) if name else "", tree.Name(letter.place, name)
        if letter.accent == "hat" and kind == VECTOR:
            return call(letter.place, "hat" if self.choices.likelier(Ambiguity.HAT, letter.place) else "unit", value)
        if letter.accent == "tilde" and kind == VECTOR:
            return self.under_tilde(value, letter.place)
        if letter.accent == "bar" and self._has_conjugate_bar(letter, name):
            self.doubts.append("a bar may not be the conjugate")
            self.must_not_be_scalar(whole := self.resolve(replace(letter, accent="")))
            return call(letter.place, "conj", whole)
        if letter.accent == "bar" and kind == QUATERNION and self.context.of_quaternions:
            self.doubts.append("a bar may not be the conjugate")
            return call(letter.place, "conj", value)
        if letter.accent == "bar" and kind == QUATERNION:
            return self.guessed(call(letter.place, "conj", value), "a bar may not be the conjugate", "write ^*")
        return None

    def _has_conjugate_bar(self, letter: Letter, name: str) -> bool:
        """Return whether p or q has a bar beside one over a product, in a product of the two forms, or beside q⁻¹."""
        if letter.base not in ("p", "q") or (name and self.context.size(name) != 4):
            return False
        text = spaced(self.tokens).replace(r"\overline", r"\bar")
        over_product = r"\\bar \{ [pq] (_ \S+ )?(\\\w+ |[-+] )?[pq] "
        beside = rf"(?<!bar )(?<!bar \{{ ){letter.base} (\S+ ){{0,4}}\\bar (\{{ )?{letter.base}"
        if self.context.of_quaternions:
            beside += r"|(?<!bar )(?<!bar \{ )q \^ \{ - 1"
        fonts = {token.style for token in self.tokens if token.text == letter.base}
        return bool(
            re.search(over_product, text) or (letter.base == "q" and len(fonts) == 1 and re.search(beside, text))
        )

    def under_tilde(self, vector: Node, place: Place) -> Node:
        """Return the cross-product matrix, with a doubt unless something with a tilde multiplies a vector."""
        matrix = call(place, "hat", vector)
        after = re.findall(r"\\tilde (?:\\\w+ |\w)(?:_\w)?(?=(?:\\tilde )?\\?((?<=\\)\w+|\w))", self.text)
        if any(self.context.kind(name) == VECTOR for name in after):
            return matrix
        return self.guessed(matrix, "the tilde may not make the cross-product matrix", r"write [v]_\times")

    def _short_form(self, letter: Letter) -> Node | None:
        """Return the cosine or sine for c_θ, or for c₁₂ or c_t where there is an s to match, or else None."""
        below, place = letter.below, letter.place
        if (
            letter.base not in SHORT_FORMS
            or letter.name != f"{letter.base}_{below}"
            or letter.bold
            or letter.name in self.context.scalars
        ):
            return None
        if letter.base.isupper() and not self._both(letter.base, rf"_(\d|\\({_GREEK.upper()}) )"):
            return None
        if self.context.has_short_forms and letter.base.islower():
            return tree.Name(place, letter.name)
        if below.isdigit() and self._both(letter.base, r"_?\d"):
            angles = [self.numbered_angle(digit, place) for digit in below]
        elif re.fullmatch(rf"({_GREEK})(_\w+|\w?)", below) or (
            below.isalpha() and self._both(letter.base, f"_{below}")
        ):
            angles = [self.resolve(Letter(stem(below), place, below=below[len(stem(below)) :].lstrip("_")))]
        else:
            return None
        return call(place, SHORT_FORMS[letter.base], tree.joined(angles, "+"))

    def numbered_angle(self, digit: str, place: Place) -> Node:
        """Return θ₁ or its like if the formula or context has one, or else the angle of the rotation so numbered."""
        for base in _ANGLE_LETTERS:
            if re.search(rf"(?<![a-z]){base} ?_\d", self.text) or any(
                re.fullmatch(rf"{base}_?\d", x) for x in self.context.scalars
            ):
                return self.resolve(Letter(base, place, below=digit))
        named = list(dict.fromkeys(re.findall(rf"R_[xyzXYZ123][(,]\\?({_GREEK}|[a-z])\b", self.text)))
        if 0 < int(digit) <= len(named):
            return self.resolve(Letter(named[int(digit) - 1], place))
        return self.resolve(Letter("theta", place, below=digit))

    def _turn(self, letter: Letter) -> Node | None:
        """Return the rotation for a factor of Z₁X₂Z₃, or None for any other letter."""
        if re.fullmatch("[XYZ]_[123]", letter.name) and re.search("[XYZ]_1[XYZ]_2[XYZ]_3", self.text):
            return call(letter.place, "R" + letter.base.lower(), self.numbered_angle(letter.below, letter.place))
        return None


def _placeholder(found: re.Match[str]) -> str:
    """Return # for a command, and nothing for a script."""
    return "#" if found[0].startswith("\\") else ""


def _basis_vector(letter: Letter) -> Node:
    return tree.Brackets(letter.place, tuple(number(letter.place, int(letter.base == name)) for name in "ijk"))
