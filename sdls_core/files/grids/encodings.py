"""Which encoding a text file is in, and what to do about stray bytes in one that is otherwise UTF-8.

A matrix has only a few short labels, which is too little for a statistical detector alone. So each encoding is first
asked whether the labels come out as ordinary words of its script, and charset-normalizer chooses among those that do.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable
from typing import IO, NamedTuple

from ..access import CHUNK, peek
from .cells import is_number

HEAD_BYTES = 4096
MOST_WORDS = 2000  # that are examined
WESTERN = "cp1252"
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as the error handler "surrogateescape" leaves one
_WORD = re.compile(rb"[\x30-\x39\x40-\xff]+")  # the second byte of a two-byte character may be any of these
_INNER_SYMBOLS = "’´–—°·×µ€½"  # that may stand within a word
_SYMBOLS = "€£¥¢°µ²³¹½¼¾±×·§©®™–—‘’“”„«»…•´ºª¿¡№‰\u00a0"
_TENSE_INITIALS = "\u1101\u1104\u1108\u110a\u110d"  # kk, tt, pp, ss, jj
_COMMON_FINALS = ("", *"\u11a8\u11ab\u11af\u11b7\u11b8\u11ba\u11bc")  # k, n, l, m, p, s, ng


def _alphabetic(letters: str, *, among_latin: bool) -> Callable[[str], bool]:
    """A test for a word in a one-byte script: of these letters, with capitals only where people put them."""

    def is_word(word: str) -> bool:
        for part in word.strip(_SYMBOLS).split("\u00a0"):
            foreign = [letter for letter in part if not letter.isascii() and letter not in _INNER_SYMBOLS]
            if not foreign:
                continue
            if any(letter.lower() not in letters for letter in foreign):
                return False
            latin = sum(letter.isascii() and letter.isalpha() for letter in part)
            mixes_rightly = len(foreign) <= latin + 1 if among_latin else not latin
            if not mixes_rightly:
                return False
            if any(a.islower() and b.isupper() and not b.isascii() for a, b in zip(part, part[1:])):
                return False
        return True

    return is_word


def _two_byte(encoding: str, *common: range) -> Callable[[str], bool]:
    """A test for a word whose characters are all in everyday use. The national standards list those together."""

    def is_word(word: str) -> bool:
        codes = [int.from_bytes(letter.encode(encoding, "replace")) for letter in word if not letter.isascii()]
        return all(any(code in block for block in common) and (code & 0xFF) >= lowest_second_byte for code in codes)

    lowest_second_byte = 0xA1 if encoding in ("gbk", "cp949") else 0x40  # below that are their rare extensions
    return is_word


class Script(NamedTuple):
    name: str
    is_word: Callable[[str], bool]


# In the order of preference, where the detector has none.
SCRIPTS = {
    WESTERN: Script("Western European", _alphabetic("àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßœšž", among_latin=True)),
    "cp1250": Script("Central European", _alphabetic("ąćęłńóśźżáčďéěíňřšťúůýžäľĺôŕőöűüăâîşţđ", among_latin=True)),
    "cp949": Script("Korean", _two_byte("cp949", range(0xA1A1, 0xA400), range(0xB0A1, 0xC900))),
    "cp932": Script("Japanese", _two_byte("cp932", range(0x8140, 0x8397), range(0x889F, 0x9873))),
    "gbk": Script("simplified Chinese", _two_byte("gbk", range(0xA1A1, 0xA400), range(0xB0A1, 0xD800))),
    "cp950": Script("traditional Chinese", _two_byte("cp950", range(0xA140, 0xC67F))),
    "cp1251": Script("Cyrillic", _alphabetic("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґўђјљњћџ", among_latin=False)),
    "cp1253": Script("Greek", _alphabetic("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ", among_latin=False)),
}


class Guess(NamedTuple):
    encoding: str
    script: str = ""  # set if the encoding is only a guess
    has_stray_bytes: bool = False


def declared_encoding(file: IO[bytes]) -> str:
    """What the start of the file says or shows; otherwise UTF-8."""
    head = peek(file, HEAD_BYTES)
    for mark, name in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return name
    even, odd = head[0::2].count(0), head[1::2].count(0)  # in UTF-16 every second byte of Latin text is zero
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def guess_encoding(file: IO[bytes], declared: str) -> Guess:
    """For a file that has turned out not to be valid UTF-8."""
    words = _foreign_words(file)
    strays = [len(STRAY_BYTE.findall(word.decode(errors="surrogateescape"))) for word in words]
    valid_words = strays.count(0)  # a short word of a two-byte encoding may be valid by chance
    only_single_bytes = max(strays, default=0) <= 1 and (valid_words or len(words) == 1)
    if declared == "utf-8-sig" or valid_words > len(words) / 2 or only_single_bytes:
        return Guess(declared, has_stray_bytes=True)
    encoding = _likeliest(list(dict.fromkeys(words)))
    return Guess(encoding, SCRIPTS.get(encoding, SCRIPTS[WESTERN]).name)


def _foreign_words(file: IO[bytes]) -> list[bytes]:
    file.seek(0)
    words: list[bytes] = []
    while len(words) < MOST_WORDS and (chunk := file.read(CHUNK) + file.readline(CHUNK)):
        if not chunk.isascii():
            words += [word for word in _WORD.findall(chunk) if not word.isascii()]
    return words[:MOST_WORDS]


def _decoded(word: bytes, encoding: str) -> str | None:
    try:
        return word.decode(encoding)
    except UnicodeError:
        return None


def _likeliest(words: list[bytes]) -> str:
    from charset_normalizer import from_bytes

    sample = b" ".join(words)
    ordinary = {
        encoding: sum(map(script.is_word, text.split(" ")))
        for encoding, script in SCRIPTS.items()
        if (text := _decoded(sample, encoding)) is not None
    }
    best = [encoding for encoding in ordinary if ordinary[encoding] == max(ordinary.values())]
    if "cp949" in best and len(best) > 1 and not _sounds_korean(sample.decode("cp949")):
        best.remove("cp949")
    if not best:
        return "latin-1"  # which can decode anything
    if len(best) == 1 or best[0] == WESTERN:
        return best[0]
    matches = from_bytes(sample, cp_isolation=best, threshold=1.0, enable_fallback=False)
    mess = {match.encoding: match.chaos for match in matches}
    return min(best, key=lambda encoding: mess.get(encoding, 1.0))


def _sounds_korean(text: str) -> bool:
    """Chinese read as Korean gives syllables at random, many of them with sounds that Korean uses little."""
    syllables = [unicodedata.normalize("NFD", letter) for letter in text if "가" <= letter <= "힣"]
    rare = [parts for parts in syllables if parts[0] in _TENSE_INITIALS or parts[2:] not in _COMMON_FINALS]
    return len(rare) <= len(syllables) / 5


def mended(cell: str, clean_cells: set[str]) -> str:
    """A cell with stray bytes, as it is spelt elsewhere in the file if it is; otherwise with them read as Western."""
    as_western = STRAY_BYTE.sub(lambda byte: byte[0].encode(errors="surrogateescape").decode(WESTERN, "replace"), cell)
    without = STRAY_BYTE.sub("", cell).strip()
    for spelling in (as_western.strip(), without):
        if spelling in clean_cells:
            return spelling
    any_letter = re.compile(".".join(map(re.escape, STRAY_BYTE.split(cell))))
    overwritten = [other for other in clean_cells if any_letter.fullmatch(other) and not is_number(other)]
    return overwritten[0] if len(overwritten) == 1 and without else as_western
