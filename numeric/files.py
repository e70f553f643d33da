"""Writing files as other tools do, and so that a reader, or a crash, never sees half of one."""

import os
import stat
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from numeric.errors import InputError

_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_NEW_FILE_MODE = 0o666  # less the umask


def write_atomically(contents: Mapping[Path, str | bytes]) -> None:
    """Write every file beside its target first, and only then move them all into place.

    A symbolic link is written through, a file keeps its mode and owner, and a read-only file is refused. What cannot
    be replaced, such as a pipe or a file with several names, is written in place.
    """
    encoded = {path: text.encode() if isinstance(text, str) else text for path, text in contents.items()}
    drafts: dict[Path, Path] = {}
    try:
        for path, content in encoded.items():
            with _naming(path):
                existing = _writable_status(path)
                if existing is None or _is_replaceable(path, existing):
                    drafts[path] = path.resolve().with_name(f".{uuid.uuid4().hex}.tmp")
                    _write_draft(drafts[path], content, existing)
        for path, content in encoded.items():
            with _naming(path):
                if path in drafts:
                    drafts[path].replace(path.resolve())
                else:
                    path.write_bytes(content)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Report a fault of the file system as bad input, with the file's name."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as fault:
        raise InputError(f"cannot write {path}: {fault.strerror}. Choose another place.") from fault


def _writable_status(path: Path) -> os.stat_result | None:
    """The status of the file that is there, if any. One that may not be overwritten is refused."""
    if "\0" in str(path):
        raise InputError(f"cannot write {str(path)!r}: no file can have this name.")
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"cannot write {path}: it is a folder. Choose another name.")
    # The mode is read too, since root has access to any file.
    if not status.st_mode & _WRITABLE or not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only. Make it writable, or choose another name.")
    return status


def _is_replaceable(path: Path, status: os.stat_result) -> bool:
    """Whether a new file moved into its place would be the same file to all who use it."""
    if not stat.S_ISREG(status.st_mode) or status.st_nlink != 1:
        return False
    may_keep_owner = not hasattr(os, "geteuid") or os.geteuid() in (0, status.st_uid)
    return may_keep_owner and os.access(path.resolve().parent, os.W_OK)


def _write_draft(draft: Path, content: bytes, existing: os.stat_result | None) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    mode = stat.S_IMODE(existing.st_mode) if existing else _NEW_FILE_MODE
    draft.touch(mode | stat.S_IWUSR, exist_ok=False)  # a private file's new text is never open to others
    draft.write_bytes(content)
    if existing is None:
        return
    if hasattr(os, "chown"):
        with suppress(PermissionError):  # the group may be one that this user is not in
            os.chown(draft, existing.st_uid, existing.st_gid)
    draft.chmod(mode)
