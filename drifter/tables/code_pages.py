"""The code page of text that is not Unicode. It is the one in which the bytes spell words, if there is only one.

A table has too few words for charset-normalizer's statistics, and a wrong page garbles names without an error. Of 440
tables made from one or more of the names in this module's tests, that library misread 250, or 148 when held to the
pages below. This module misread none, and refused 141 short ones in other scripts. It was tuned on those names.
"""

import re
from collections.abc import Callable

from drifter.errors import InputError

MIXED = "UTF-8 mixed with cp1252"
_LOOKED_AT = 1_000_000  # bytes
_MOST_WORDS = 500
_RUNS = rb"[\x80-\xff]{4,}"  # a shorter one may well be Western, as æøå is
# In the pages of Japan and Taiwan a character's second byte may be ASCII, which breaks the runs.
_PAIRS = rb"(?<![A-Za-z\x80-\xff])(?:[\x80-\xff][@-\xff]){2,}+(?![A-Za-z])"
_CLEAR_LEAD = 0.1  # in charset-normalizer's coherence: how well the commonest letters are those of a language
# Korean has only the first 25 of the 39 rows of common Chinese characters, and Hebrew reads as Russian or Greek without
# capitals and some common letters. The wider scripts seldom keep within these for long.
_NARROW, _SURELY_NARROW = ("cp949", "cp1255"), 12  # different letters


def from_code_page(content: bytes, source: str) -> tuple[str, str]:
    """The text, and the name of its code page."""
    if mixed := _mostly_utf8(content):
        return mixed
    start = content[:_LOOKED_AT]
    sample = b"\n".join(re.findall(rb"[ -~]{0,20}[\x80-\xff][ -~\x80-\xff]{0,40}", start)[:200])
    if _mostly(_RUNS, sample) or (_mostly(_PAIRS, sample) and _fitting(start)):
        page = _of_other_script(start, source)
    else:  # a few accents are too little for statistics, and on a tie Windows is by far the likeliest
        page = min(("cp1252", "mac_roman", "cp850"), key=lambda page: _oddness(sample.decode(page, errors="replace")))
    return content.decode(page, errors="replace"), page


def _mostly_utf8(content: bytes) -> tuple[str, str] | None:
    """UTF-8 into which a Windows program has put a few bytes of its own."""
    text = content.decode(errors="surrogateescape")
    stray = sum(text.count(chr(0xDC00 + byte)) for byte in range(128, 256))
    stray += len(re.findall(r"[\udc80-\udcff][\x80-\ud7ff]", text))  # other scripts are valid UTF-8 by chance, in part
    if len(text) - len(text.encode("ascii", "ignore")) < 3 * stray:
        return None
    mended = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return text.translate(mended), MIXED


def _oddness(text: str) -> int:
    """How many characters are unusual in Western European text."""
    rare = re.findall(r"[^\x00-\x7fÀ-ÖØ-öø-ÿ°µ²³±×·§£€‰©½–—‘’“”…−\xa0]", text)
    misplaced = re.findall(r"[a-z][À-ÖØ-Þ]|[a-z][‘“”…–—‰§£€©±½][a-z]|[ (\[][øº¡]C\b", text)
    return len(rare) + len(misplaced)


def _mostly(pattern: bytes, sample: bytes) -> bool:
    """Whether most bytes beyond ASCII are in such words. A rule of dashes is no word."""
    words = b"".join(word for word in re.findall(pattern, sample) if len(set(word)) > 1)
    return 2 * sum(byte > 127 for byte in words) > sum(byte > 127 for byte in sample)


def _fitting(content: bytes) -> dict[str, list[str]]:
    """The pages in which the bytes spell words, with those words."""
    return {page: words for page, spells in _SPELLS.items() if (words := _words(content, page)) and spells(words)}


def _of_other_script(content: bytes, source: str) -> str:
    words = _fitting(content)
    fitting = [page for page in _NARROW if len(set("".join(words.get(page, [])))) >= _SURELY_NARROW] or list(words)
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        from charset_normalizer import from_bytes

        scores = dict.fromkeys(fitting, 0.0)
        for page in fitting:
            if match := from_bytes(" ".join(words[page]).encode(page, "ignore"), cp_isolation=[page]).best():
                scores[page] = match.coherence
        *_, second, first = sorted(fitting, key=scores.__getitem__)
        if scores[first] - scores[second] >= _CLEAR_LEAD:
            return first
    readings = " or ".join(f'"{words[page][0][:20]}" ({page})' for page in fitting)
    raise InputError(
        f"the encoding of {source} cannot be told",
        f"Its text could be {readings}." if readings else "",
        'Save it as UTF-8: in Excel, as "CSV UTF-8".',
    )


def _words(content: bytes, page: str) -> list[str]:
    """Runs of letters beyond ASCII, in which a byte that the page lacks counts as a letter."""
    found = re.findall(
        r"(?:[^\x00-\x7f\W]|[\ufffd\u05b0-\u05c7\u0e31-\u0e4e])+", content.decode(page, errors="replace")
    )
    return list(dict.fromkeys(found))[:_MOST_WORDS]


def _alphabet(word: str) -> Callable[[list[str]], bool]:
    """Nearly every word has this pattern, and they are not just lone letters."""

    def spells(words: list[str]) -> bool:
        matching = [one for one in words if re.fullmatch(word, one)]
        return len(matching) >= 0.9 * len(words) and len("".join(matching)) > 2 * len(matching)

    return spells


def _characters(page: str, usual: bytes, share: float, possible: bytes) -> Callable[[list[str]], bool]:
    """At least this share of the characters have the usual codes, and nearly all have possible ones."""

    def spells(words: list[str]) -> bool:
        codes = [letter.encode(page, "replace") for letter in "".join(words)]
        return all(
            sum(bool(re.fullmatch(pattern, code)) for code in codes) >= least * len(codes)
            for pattern, least in ((usual, share), (possible, 0.95))
        )

    return spells


# The pages that Windows saves in. Greek, Hebrew and Arabic have letters that only end a word, and Thai has marks that
# never begin one. The East Asian pages put their common characters first.
_SPELLS = {
    "cp1251": _alphabet("[Ѐ-ЯҐ]?[а-џґ]*|[Ѐ-ЯҐ]+"),
    "cp1253": _alphabet("[Ά-Ϋ]?[ΐά-ρσ-ώ]*ς?|[Ά-Ϋ]+"),
    "cp1255": _alphabet("[א-יכלמנ-עפצ-ת]*[א-ת]"),
    "cp1256": _alphabet("[ء-بت-وي-ْپ-ے]*[ء-ْپ-ے]"),
    "cp874": _alphabet("(?:[เ-ไ]?[ก-ฮ][ัิ-ู็]?[่-์]?[ะาำ]{0,2}[ฯๆ]?)+"),
    "cp932": _characters("cp932", rb"[\x81-\x83\x88-\x98].", 0.5, rb"[\x81-\xea]."),
    "gbk": _characters("gbk", rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]", 0.5, rb"[\xa1-\xf7][\xa1-\xfe]"),
    "cp949": _characters("cp949", rb"[\xb0-\xc8][\xa1-\xfe]", 0.9, rb"[\xa1-\xfd][\xa1-\xfe]"),
    "cp950": _characters("cp950", rb"[\xa1-\xc6].", 0.8, rb"[\xa1-\xf9]."),
}
