"""A file or standard input to a table, whichever kind of file it is."""

import io
import os
import sys
from pathlib import Path
from typing import BinaryIO

from numeric.errors import InputError
from numeric.reading.sources.table import Table, check_size
from numeric.reading.sources.text import read_text

_WORKBOOK_SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # a zip archive; an OLE container
_CHUNK = 1 << 20  # Python reserves as many bytes as a read asks for


def read_file(
    source: str | os.PathLike[str], sheet: str | None, encoding: str | None, separator: str | None, decimal: str | None
) -> Table:
    content = _content(source)
    if content.startswith(_WORKBOOK_SIGNATURES):  # whatever the file is called
        from numeric.reading.sources.workbook import read_workbook

        return read_workbook(content, sheet)
    if sheet is not None:
        raise InputError("it is a text file, which has no sheets. Leave out --sheet.")
    return read_text(content, encoding, separator, decimal)


def _content(source: str | os.PathLike[str]) -> bytes:
    if source == "-" and sys.stdin is None:
        raise InputError("cannot read it: it is closed.")
    try:
        if source == "-":
            return _read_to_the_limit(sys.stdin.buffer)
        with Path(source).open("rb") as file:
            check_size(size=os.fstat(file.fileno()).st_size)
            return _read_to_the_limit(file)
    except InputError:
        raise
    except OSError as fault:
        raise InputError(f"cannot read it: {fault.strerror or fault}.") from None
    except ValueError as fault:  # a name that no file can have
        raise InputError(f"cannot read it: {fault}.") from None


def _read_to_the_limit(file: BinaryIO) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        content.write(chunk)
        check_size(size=content.tell())
    return content.getvalue()
