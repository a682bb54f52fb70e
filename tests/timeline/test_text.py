import unicodedata
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._errors import InputError
from episodes._log import Log
from episodes._timeline.options import TimelineOptions
from episodes._timeline.text import word_starts
from tests.timeline.builders import built


def timeline_of(text, **options):
    return built(Log("text", (), 1, text=text), **options)


def spelled(text, **options):
    (channel,) = timeline_of(text, **options).channels
    return [channel.categories[code] for code in channel.values]


@pytest.mark.parametrize(
    ("text", "options", "symbols", "starts"),
    [
        (" It's -- 13,\r\nOK", {}, "i t s 1 3 o k", [0, 3, 5]),
        ("It is.", {"keep_case": True}, "I t i s", [0, 2]),
        ("It is.", {"keep_punctuation": True}, "i t i s .", [0, 2]),
        ("D+z 6 h&t", {"keep_case": True, "keep_punctuation": True}, "D + z 6 h & t", [0, 3, 4]),
        ("Go  go,\n+", {"tokens": True}, "Go go, +", [0, 1, 2]),
        ("我们　喜欢 𠮷。", {}, "我 们 喜 欢 𠮷", [0, 2, 4]),
        ("E\u0301te\u0301 été", {}, "é t é é t é", [0, 3]),
        ("हिंदी में", {}, "हिं दी में", [0, 2]),
        ("น้ำ\u200bดี", {}, "น้ ำ ดี", [0, 2]),
        ("Maß ΩΣ ως İl", {}, "m a ß ω σ ω σ i l", [0, 3, 5, 7]),
        ("\ufeffa\u00adb \u0301c", {"keep_punctuation": True}, "a b c", [0, 2]),
    ],
)
def test_symbols_and_true_words(text, options, symbols, starts):
    assert spelled(text, **options) == symbols.split()
    assert word_starts(text, TimelineOptions(**options)).tolist() == starts


@given(
    st.lists(
        st.text(st.characters(categories=["Lu", "Lo", "Nd"]), min_size=1, max_size=9), min_size=1
    )
)
def test_words_of_any_letters_begin_where_the_spaces_were(words):
    words = [unicodedata.normalize("NFC", word) for word in words]
    lengths = [sum(unicodedata.category(c)[0] != "M" for c in word) for word in words]
    starts = word_starts(" ".join(words), TimelineOptions())
    assert starts.tolist() == [0, *accumulate(lengths)][:-1]


def test_lines_begin_at_their_first_symbols():
    timeline = timeline_of("ab c\r\n\r\n...\nde\u2028f\n")
    assert timeline.lines.tolist() == [0, 3, 5]
    assert timeline.excerpt(1, 5).lines.tolist() == [0, 2]


def test_a_text_that_does_not_space_its_words_has_no_true_words():
    assert word_starts(("天地玄黄" * 20 + "\n") * 5, TimelineOptions()).tolist() == [0]


@pytest.mark.parametrize("text", ["", " \n", "?!"])
def test_a_text_without_letters_is_refused(text):
    with pytest.raises(InputError, match="no letters or digits"):
        timeline_of(text)
