"""Names that people type: `Drive`, `drive` and `drive.` are one."""

import unicodedata
from collections import Counter
from collections.abc import Mapping


def usual_spellings(uses: Mapping[str, int]) -> dict[str, str]:
    """For each text, the commonest of those that differ only in case, spacing or a full stop.

    Where two are as common, the plainer wins, so that the order of the texts does not matter.
    """
    tidied = {text: " ".join(unicodedata.normalize("NFC", text).split()) for text in uses}
    counts: Counter[str] = Counter()
    for text, count in uses.items():
        counts[tidied[text]] += count
    keys = {text: word_key(text) for text in counts}
    usual: dict[str, str] = {}
    for text in sorted(counts, key=lambda text: (-counts[text], text != keys[text], text)):
        usual.setdefault(keys[text], text)
    return {text: usual[keys[tidy]] for text, tidy in tidied.items()}


def word_key(text: str) -> str:
    """Single letters are an alphabet, in which case matters."""
    word = unicodedata.normalize("NFKC", text).replace("\u200b", "").removesuffix(".")
    return word.casefold() if len(word) > 1 else text
