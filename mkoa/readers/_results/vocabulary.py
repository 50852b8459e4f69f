"""Put a heading into English, if all its words are in `vocabulary.csv`."""

import re
from pathlib import Path

_ROWS = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()[1:]
_ENGLISH = {word: row.split(",")[0] for row in _ROWS for word in row.split(",")[1].split()}
_WORD = "|".join(sorted(_ENGLISH, key=len, reverse=True)) + r"|\d+"


def in_english(heading: str) -> str:
    """So "平均误差" gives "mean error", and "第3次" "run 3". Any other text stays as it is."""
    text = re.sub(r"\(.*\)$|/\w+$", "", heading.lower())  # a unit, as in 时间(s)
    words = re.findall(_WORD, text)
    if re.sub(f"{_WORD}|[ _.:]", "", text) or all(map(str.isdecimal, words)):
        return heading
    english = dict.fromkeys(_ENGLISH.get(word, word) for word in words)
    return " ".join(sorted(english, key=str.isdecimal)).strip() or heading
