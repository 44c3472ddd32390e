"""A user's text file as a string, whatever it was saved in."""

import codecs
import re
from pathlib import Path

from drifter.errors import InputError
from drifter.tables.code_pages import from_code_page

MAX_BYTES = 2 * 1024**3

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_PACKED = (b"\x1f\x8b", b"\xfd7zXZ", b"BZh91AY", b"RDX2\n", b"RDX3\n")
_SAMPLE = 4096


def read_text(path: str | Path) -> str:
    """The file's text, without a byte-order mark and with every line ended by a line feed."""
    return decode(read_bytes(path), str(path))


def read_bytes(path: str | Path) -> bytes:
    """The file's content, or an InputError that says why there is none."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder", "Give the path of a file.")
        with path.open("rb") as file:
            # A pipe or a device has no size, so the limit is also put on what is read.
            size = path.stat().st_size
            content = b"" if size > MAX_BYTES else file.read(size + 1 if size else MAX_BYTES // 8 + 1)
    except FileNotFoundError:
        raise InputError(f"there is no file {path}", "Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"cannot read {path}", f"{error.strerror}.") from None
    if size > MAX_BYTES or (not size and len(content) > MAX_BYTES // 8):
        raise InputError(f"{path} is too large", "Files of up to 2 GB are read, and pipes of up to 256 MB. Split it.")
    return content


def without_folder(line: str, source: str) -> str:
    """Notes and warnings end up in pages that are handed on, so they name a file without saying where it lies."""
    return line.replace(source, Path(source).name or source)


def decode(content: bytes, source: str) -> str:
    """Text from bytes: UTF-8, UTF-16 or UTF-32 with or without a mark, or a code page."""
    return decode_and_name(content, source)[0]


def decode_and_name(content: bytes, source: str) -> tuple[str, str | None]:
    """The text, and the code page if one had to be inferred."""
    page = None
    if content.startswith(_PACKED):
        raise InputError(
            f"{source} is compressed or is an R data file, not a text file",
            "Unpack it, or load it in R and save the table with write.csv().",
        )
    if encoding := _wide_encoding(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"{source} is damaged or is not a text file", "Save it again as UTF-8 text.") from None
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        _refuse_binary(content[:_SAMPLE].decode("latin-1"), source)
        try:
            text = content.decode()
        except UnicodeDecodeError:
            text, page = from_code_page(content, source)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    _refuse_binary("\0" if "\0" in text else text[:_SAMPLE], source)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text, page


def _refuse_binary(sample: str, source: str) -> None:
    if _CONTROL.search(sample):
        raise InputError(f"{source} is not a text file", "It holds binary data. Save or export it as text.")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, the zero bytes of Latin letters and digits show the width and the order.
    sample = content[:_SAMPLE]
    zeros = "".join("0" if 2 * part.count(0) > len(part) else "x" for part in (sample[start::4] for start in range(4)))
    return {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)
