"""What a file's first bytes say about its encoding."""

import codecs
import re

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODING_LINE = re.compile(rb"[ \t]*[;#][^\r\n]*?coding[ \t]*[:=][ \t]*([-\w.]+)", re.IGNORECASE)
_EMACS_AFFIXES = re.compile(r"^(?:mule-|prefer-|iso-(?=latin))|-(?:unix|dos|mac|with-signature)$")
_EMACS_NAMES = {
    "japanese-iso-8bit": "euc-jp",
    "euc-japan": "euc-jp",
    "japanese-shift-jis": "shift-jis",
    "chinese-iso-8bit": "gb2312",
    "chinese-big5": "big5",
    "korean-iso-8bit": "euc-kr",
    "cyrillic-koi8": "koi8-r",
    "cyrillic-iso-8bit": "iso-8859-5",
    "utf-8-emacs": "utf-8",
    "utf-8-auto": "utf-8",
    "utf-8-sig": "utf-8",
}
# Editors save vendors' extensions under the standard's name.
SUPERSETS = {"shift_jis": "cp932", "euc_jp": "euc_jis_2004", "gb2312": "gb18030", "euc_kr": "cp949"}
_ASCII_PROBE = b"a := b & [ C <! #d, +e- !> ]. ; \\u0041 .xn--a\r\n"


def byte_order_mark(data: bytes) -> tuple[bytes, str] | None:
    """The mark (empty for bare UTF-16) and the encoding, where the bytes leave no doubt."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, encoding
    if len(data) % 2 == 0 and b"\0" in data[:4096]:
        even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
        if max(even, odd) > max(8 * min(even, odd), min(len(data), 4096) // 32):
            return b"", "utf-16-le" if odd > even else "utf-16-be"
    return None


def coding_line(data: bytes) -> tuple[str, int] | None:
    """The name in a `coding:` comment on one of the first two lines, and that line's number."""
    for number, line in enumerate(data[:1024].splitlines()[:2], 1):
        if found := _CODING_LINE.match(line):
            return found[1].decode().rstrip("-."), number
    return None


def codec_named(name: str) -> str | None:
    """Python's name for a text encoding, given its own or Emacs's."""
    name = _EMACS_AFFIXES.sub("", name.lower())
    for spelling in (_EMACS_NAMES.get(name, name), name.replace("-", "")):
        try:
            codec = codecs.lookup(spelling).name
            if is_wide(codec) or _ASCII_PROBE.decode(codec) == _ASCII_PROBE.decode():
                return codec
        except (LookupError, ValueError):
            continue
    return None


def is_wide(codec: str) -> bool:
    return codec.startswith(("utf-16", "utf-32"))
