"""From a file's bytes to text."""

import codecs
import re

from midas.data.reading.account import Log
from midas.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1256", "cp874", "cp932", "cp949", "gb18030", "big5"]
# Python's surrogate for each byte that is not UTF-8, and the Western letter that the byte stands for.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


def decode(content: bytes, encoding: str | None, log: Log) -> str:
    """Decode by the byte-order mark, the option, or else the bytes. A guess can garble a name, but never a number."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), encoding) or _wide(content)
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding not in (None, "utf-8"):
            raise InputError(
                f"{log.source} is not {encoding} text ({error}). Give its --encoding, or save it as CSV UTF-8."
            ) from None
        text = _guess(content, log)
    start = text[:4096]
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > max(len(start) // 100, 1):
        raise InputError(f"{log.source} is not a text file or a workbook. Save it as CSV or xlsx.")
    return text.lstrip("\ufeff")


def _wide(content: bytes) -> str | None:
    """Know UTF-16 with no mark by the zero in every other byte."""
    start = content[:2000]
    for name, half in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if half.count(0) > 0.7 * len(half) and start.count(0) < 0.6 * len(start):
            return name
    return None


def _guess(content: bytes, log: Log) -> str:
    sample = b"\n".join(line for line in content[:2_000_000].splitlines() if not line.isascii())[:50_000]
    escaped = sample.decode("utf-8", "surrogateescape")
    strays = len(re.findall(r"[\udc80-\udcff]", escaped))
    if len(re.findall(r"[^\x00-\x7f]", escaped)) > 3 * strays:
        log.notes.append("the text is UTF-8 with stray bytes, which were read as cp1252")
        return content.decode("utf-8", "surrogateescape").translate(_WESTERN)
    name = "cp1252"
    # Accents stand alone among plain letters. Detectors do badly on so little, and well on the runs of other scripts.
    if re.search(rb"[\x80-\xff]{3}", sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_CODE_PAGES).best():
            name = best.encoding
    log.notes.append(f"the text is not UTF-8, and was read as {name}. If names look wrong, give --encoding")
    return content.decode(name, "replace")
