"""Choose the sentences of a paragraph that go on a slide."""

import keyword
import re

from kit.blocks import NOTICE

# A sentence about the notebook or its code, which a class does not see.
_NOTEBOOK = re.compile(
    r"\b((?<![0-9] )cells?|sliders?|notebooks?|NumPy|Python|arguments?|arrays?|shape \$"
    r"|player|Click|[Pp]ress|step forward|Try several|Find one|third arrow"
    r"|The code|[Ii]n (the )?code|as code|functions? (below|above)"
    r"|(This|These two) functions?(?! is)|marked lines)(?!\w)|^(Return|Write|Run) |\]\("
)
# A sentence that cannot be understood without the one before it.
_CONTINUES = re.compile(
    r"(It|Its|They|Their|This|These|That|Those|There(?! (is|are))|Such|So|But|Then|And|Or"
    r"|Otherwise|Both|Here \$|For that)(?![a-z])"
)
_END = re.compile(r"""(?<!\bEq)(?<!\bEqs)(?<!\bFig)(?<!\bFigs)(?<!\bal)[.?!]["*]*\s+(?![a-z])""")


def sentences(text: str) -> list[str]:
    found, start = [], 0
    for end in _END.finditer(text):
        sentence = text[start : end.end()]
        if not any(sentence.count(mark) % 2 for mark in ("$", "`", "**")):
            found.append(sentence.strip())
            start = end.end()
    return [*found, text[start:].strip()] if text[start:].strip() else found


def for_class(text: str) -> list[str]:
    """The sentences that need no notebook. Each is joined to those that continue it."""
    points: list[list[str]] = []
    dropped = False
    for sentence in sentences(text):
        continues = bool(_CONTINUES.match(sentence))
        dropped = _needs_notebook(sentence) or (dropped and continues and "?" not in sentence)
        if dropped:
            continue
        last = points[-1] if points else [""]
        after_label = re.fullmatch(r"\*\*[^*]{1,35}\*\*", last[-1])
        more_questions = "?" in last[-1] and "?" in sentence and word_count([sentence]) < 7
        if points and (after_label or more_questions or (continues and len(last) < 2)):
            points[-1].append(sentence)
        else:
            points.append([sentence])
    return [" ".join(point) for point in points]


def shortened(points: list[str], limit: int) -> list[str]:
    """Drop points from the end, down to `limit` words, but no definition and no question."""
    points = list(points)
    while len(points) > 1 and word_count(points) > limit and not re.search(r"\*\*|\?", points[-1]):
        points.pop()
    return points


def stands_alone(text: str) -> bool:
    """False if what is left for a class is only a piece of a paragraph about the notebook."""
    left = " ".join(for_class(text))
    if re.search(r"\*\*|\?", left):
        return True
    return left.startswith((sentences(text)[0], "The ")) and 2 * len(left) > len(text)


def without_links(text: str) -> str:
    return " ".join(sentence for sentence in sentences(text) if "](" not in sentence) or text


def word_count(points: list[str]) -> int:
    return sum(len(re.sub(r"\$.*?\$", "x", point).split()) for point in points)


def _needs_notebook(sentence: str) -> bool:
    if NOTICE in sentence:
        return False
    names = re.findall(r"`(.*?)`", sentence)
    return bool(_NOTEBOOK.search(sentence)) or not all(map(keyword.iskeyword, names))
