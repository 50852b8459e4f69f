"""Unpack a compressed table, no further than a limit."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

_DAMAGED = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}


def unpacked(content: bytes, limit: int) -> bytes:
    """Up to `limit` bytes of a gzip, bzip2 or xz file, or of a zip of one file. Else `content`."""
    stream = io.BytesIO(content)
    try:
        for mark, opener in _OPENERS.items():
            if content.startswith(mark):
                return opener(stream).read(limit)
        if content.startswith(b"PK\x03\x04") and zipfile.is_zipfile(stream):
            archive = zipfile.ZipFile(stream)
            if len(names := archive.namelist()) == 1 and not names[0].endswith(".xml"):
                return archive.open(names[0]).read(limit)
    except _DAMAGED as error:
        raise ValueError(f"this compressed file cannot be unpacked: {error}") from None
    return content
