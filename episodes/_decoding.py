"""Bytes to text, in whatever encoding they were saved."""

import codecs
import re
import unicodedata

from episodes._errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "mac_roman", "cp850"]
_OTHER_PAGES = ["cp1251", "gb18030", "cp932", "cp949", "cp950", "euc_jp", "koi8_r"]
_OTHER_PAGES += ["cp1253", "cp1255", "cp1256", "cp874"]
_EVERYDAY = {
    "cp1251": re.compile(rb"([\xa8\xc0-\xdf]?[\xb8\xb3\xe0-\xff]|[ -~])+"),
    "cp932": re.compile(rb"([\x81-\x83\x88-\x98][\x40-\xfc]|[ -~])+"),
    "cp949": re.compile(rb"([\xb0-\xc8][\xa1-\xfe]|[ -~])+"),
    "gb18030": re.compile(rb"([\xa1\xa3\xa8\xb0-\xd7][\xa1-\xfe]|[ -~])+"),
    "cp950": re.compile(rb"([\xa1\xa4-\xc6][\x40-\xfe]|[ -~])+"),
}
"""The bytes of Cyrillic words, kana and first-level kanji, hangul, and first-level hanzi."""
_ENOUGH_FOR_STATISTICS = 400
_SAMPLE_BYTES = 2**16
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_STRAY_IN_RUN = re.compile("[\udc80-\udcff][^\x00-\x7f]|[^\x00-\x7f][\udc80-\udcff]")
_SIGN_IN_WORD = re.compile(r"[a-z][^\x00-\x7f\xc0-\xffšžœ‘’“”–—…´«»·\xa0\xad][a-z]")


def decode_text(data: bytes, source: object, encoding: str | None) -> str:
    """The text, with accents composed and without a byte-order mark."""
    return decode_noting(data, source, encoding)[0]


def decode_noting(data: bytes, source: object, encoding: str | None) -> tuple[str, list[str]]:
    """As `decode_text`, with a note if the encoding had to be guessed."""
    notes: list[str] = []
    if encoding := marked_encoding(data) or encoding:
        try:
            # Not told that the input is final, a decoder passes over a character cut in two.
            text = codecs.getincrementaldecoder(encoding)().decode(data)
        except UnicodeError as error:
            if encoding != "utf-8-sig":
                cause = f"is not {encoding} text ({error}); name its encoding with --encoding"
                raise InputError(source, cause) from None
            text, notes = _decode_unmarked(data.removeprefix(codecs.BOM_UTF8))
    else:
        text, notes = _decode_unmarked(data)
    return unicodedata.normalize("NFC", text.removeprefix("\ufeff")), notes


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:1024:2], data[1:1024:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if len(high) > 1 and high.count(0) > 0.7 * len(high) and 0 not in low:
            return encoding
    return None


def _decode_unmarked(data: bytes) -> tuple[str, list[str]]:
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    others = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    # A code page's bytes can form UTF-8 by chance, but then strays stand right beside them.
    if others >= strays * (10 if _STRAY_IN_RUN.search(text) else 1):
        mended = _STRAY_BYTE.sub(lambda stray: _as_western(stray[0]), text)
        return mended, ["some bytes are not UTF-8 and were read as cp1252"]
    page = _guess_code_page(data)
    note = f"is not UTF-8 and was read as {page}; if that is wrong, use --encoding"
    return data.decode(page, errors="replace"), [note]


def _as_western(stray: str) -> str:
    return stray.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _guess_code_page(data: bytes) -> str:
    """Latin scripts have a high byte here and there, and other scripts have runs of them."""
    start = next(re.finditer(rb"[\x80-\xff]", data)).start()
    words = re.split(rb"[\x00-\x2f\x3b]+", data[max(0, start - 40) :][:_SAMPLE_BYTES] + b" ")[:-1]
    sample = b" ".join(word for word in dict.fromkeys(words) if not word.isascii())
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?:[\x81-\xff].){3,}", sample)))
    high = len(re.findall(rb"[\x80-\xff]", sample))
    latin = in_runs < high / 2 or len(re.findall(rb"[a-z]", sample)) > high
    if latin:
        misfits = _SIGN_IN_WORD.findall(sample.decode("cp1252", errors="replace"))
        if 100 * len(misfits) <= sample.count(b" "):
            return "cp1252"
    elif page := _page_by_letters(sample):
        return page

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_LATIN_PAGES if latin else _OTHER_PAGES).best()
    return best.encoding if best else "cp1250" if latin else "cp1252"


def _page_by_letters(sample: bytes) -> str | None:
    """A few names in a table are too little for statistics, but they use only everyday letters."""
    if len(sample) > _ENOUGH_FOR_STATISTICS:
        return None
    return next((page for page, words in _EVERYDAY.items() if words.fullmatch(sample)), None)
