"""What the words round a formula say of it, in English and Chinese."""

from __future__ import annotations

import re

# Words just before an equation that make it a condition, and words in its sentence that say it may be false.
_CONDITION = re.compile(
    r"\b(if|iff|when|whenever|unless|suppose|assume|assuming|solve|solving|set|setting|let|require[sd]?|satisf\w+|condition"
    r"|constraint|such that|so that|case|until|for(?! (?:any|all|every|each|example))"
    r"|at|either|or)\b(\W+\w+){0,2}\W*$"
    r"|(若|如果|当|假设|设|令|满足|求解)[^。，]{0,8}$",
    re.I,
)
_DENIAL = re.compile(
    r"\b(not(?! (?:only|hard|difficult|surprising|commutative))|never|wrong\w*|false|incorrect\w*|mistake"
    r"|tempting|unfortunately|only if|only when|cannot|fails?)\b|n't|\?|不成立|错误|吗",
    re.I,
)
# With a mirror, the formulas of rotations hold but for a sign.
_MIRROR = re.compile(r"\b(improper|(roto-?)?reflections?|mirror\w*|left\W?handed)\b|反射|镜像|左手", re.I)
_DENIALS = {_DENIAL: "the words round it may deny it", _MIRROR: "its sentence is about a mirror"}
_LIMITING = re.compile(
    r"\b(if|iff|when|for|at|in|only|case|assum\w+|since|because|as|by|using|small|approx\w*|unit|parallel|orthog\w+"
    r"|perpend\w+|left\W*hand\w*|\w*condition\w*|constraint|[a-z])\b",
    re.I,
)
# What follows a number is taken for its unit, unless it is punctuation or a word that joins clauses.
_UNIT = re.compile(
    r"(?:[$`]|\\\))(?:[ ~]|\\[, ])*(?:\\?%|°|[万亿度]|(?!(?:and|or|but|so|as|is|was|in|on|at|by|to|for|from"
    r"|with|the|an?|we|it|if|th(?:en|us|at|is|ere\w*)|wh\w+|hence|since|because"
    r"|holds|gives|means|shows|follows|exactly|too)\b)[A-Za-z])"
)
_NOUNS = {  # the more particular first
    "S3": r"(?:unit|unit[- ](?:length|norm)|normali[sz]ed|rotation) quaternions?|versors?|单位四元数",
    "Quat": r"(?<!pure )(?<!dual )(?<!imaginary )quaternions?|(?<![纯虚偶])四元数",
    "S2": r"(?:unit|unit[- ]length|normali[sz]ed) (?:\w+ )?(?:vectors?|ax[ie]s|normals?|directions?)"
    r"|单位(?:长度的?)?(?:方向|法)?[向矢]量|单位(?:旋?转)?轴",
    "SO3": r"(?:rotation|direction[- ]cosines?|attitude) matri(?:x|ces)|旋转矩阵|方向余弦矩阵",
    "O3": r"ortho(?:gonal|normal) matri(?:x|ces)|正交矩阵",
    "so3": r"(?:skew|anti)[- ]?symmetric matri(?:x|ces)|反对称矩阵",
    "SE3": r"(?:homogeneous|rigid(?:[- ]body)?) transform(?:ation)?s?(?: matri(?:x|ces))?|齐次变换矩阵",
}
_NOUN = "|".join(f"(?P<{kind}>{words})" for kind, words in _NOUNS.items())
_NAMED_BEFORE = re.compile(rf"(?<!non-)(?<!non)(?<!非)(?:{_NOUN})\s*(?:is|为|是)?[\s,:：]*$", re.I)
_NAMED_AFTER = re.compile(
    r"\s*(?:(?:is|are|be|denotes?|represents?)\s+(?:(?:an?|the|two|any)\s+)?(?:(?!not|non|of|to|by|in|from)[\w-]+\s+)?"
    rf"|(?:都|均)?(?:是|为|表示)(?:一个|两个)?)(?:{_NOUN})(?!'s|的)",
    re.I,
)
_SQUARED_NORM = re.compile(
    r"[qQ]\}*\s*(?:\\right\s*)?(?:\\\||\|\||\\r?Vert)\s*&?=(?:(?!sqrt)[^=$\n]){1,20}\^\{?2\}*\s*\+"
)
_PARTS = re.compile(r"unit quaternion\b[^.]*\b(?:scalar|real) part\s*$|单位四元数[^。]*[实标][部量][^。]{0,4}$", re.I)


def plain_words(text: str) -> str:
    """Return the text without the markup of prose, and without the marks that open and close formulas."""
    return re.sub(r"[ \t\n]+", " ", re.sub(r"\\[A-Za-z]+|\\[][(),]|[$`*{}~]|:?math:+", " ", text))


def set_named(before: str, after: str, are_several: bool = False) -> str:
    """Return the set that the words give to what stands between them, or an empty string.

    Such words are "the unit axis n" and "R is a rotation matrix".
    """
    found = _NAMED_AFTER.match(plain_words(after[:80])) or _NAMED_BEFORE.search(plain_words(before[-80:]))
    if not found or (are_several and re.search("[a-z]$", words := found[found.lastgroup or 0]) and words[-1] != "s"):
        return ""
    return found.lastgroup or ""


def speaks_of_quaternions(text: str) -> bool:
    return bool(re.search(r"[qck][uwv]at[eé]rni|кватернион|四元[数數]|クォータニオン|쿼터니언|사원수", text, re.I))


def squares_norms(text: str) -> bool:
    """Return whether it follows the Chinese books in which a quaternion's norm is the sum of its parts' squares."""
    return "范数" in text and bool(_SQUARED_NORM.search(text))


def only_introduces(between: str) -> bool:
    """Return whether nothing but a word such as "where" parts two displays."""
    words = plain_words(re.sub(r"\\(begin|end)\{\w+\*?\}", "", between)).strip(" ,.:：，")
    return words.lower() in ("where", "with", "here", "in which", "其中")


def joins_names(between: str) -> bool:
    return plain_words(between).strip() in (",", "and", ", and", "和", "与", "、", "，")


def names_quaternion_parts(before: str, between: str) -> bool:
    """Return whether the words are like "a unit quaternion with the scalar part s and the vector part v"."""
    return bool(_PARTS.search(plain_words(before)) and re.search("(vector|imaginary) part|虚部|向量", between))


def limits_nothing(remark: str) -> bool:
    """Return whether the words beside an equation only say that it follows or always holds, or are a label."""
    if set(remark.split()) <= {r"\Rightarrow", r"\forall", "for", "all", "any", "every"} and remark.strip() != "for":
        return True
    is_label = re.fullmatch(r"\s*\([A-Za-z .-]{8,}\)\s*", remark)
    return bool(is_label) and not _DENIAL.search(remark) and not _LIMITING.search(remark)


def reservations(before: str, formula: str, after: str) -> tuple[list[str], list[str]]:
    """Return the doubts and the denials in an equation's sentence: the reasons why it may be no identity."""
    ends_sentence = re.search(r"[.。]\s*(\\end\{\w+\*?\}\s*)*$", formula)
    start = re.split(r"[.!?。]\s", re.sub(r"\\[A-Za-z]+|[$`]|:?math:+", " ", before))[-1]
    end = "" if ends_sentence else re.split(r"(?<=[.!。])\s|\n\s*\n\s*(?=[A-Z#\\])", after)[0]
    doubts = ["the words before it make it a condition"] if _CONDITION.search(start) else []
    denials = [why for words, why in _DENIALS.items() if words.search(f"{start} {end}")]
    if _may_have_unit(formula, after):
        denials.append("a unit may follow it")
    return doubts, denials


def _may_have_unit(formula: str, after: str) -> bool:
    """Return whether the prose goes on with the last number of a formula, as in "$5^3 \\cdot 10^6 = 125$ million"."""
    return bool(re.search(r"=\s*-?[\d.]+\s*$", formula) and _UNIT.match(after))
