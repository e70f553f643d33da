"""Writing files so that a reader, or a crash, never sees half of one."""

import uuid
from collections.abc import Mapping
from pathlib import Path

from numeric.errors import InputError


def write_atomically(contents: Mapping[Path, str | bytes]) -> None:
    """Write every file beside its target first, and only then move them all into place."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise InputError(f"cannot write {path}: it is a folder. Choose another name.")
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".{uuid.uuid4().hex}.tmp")
            drafts[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as fault:
        raise InputError(f"cannot write {path}: {fault.strerror}. Choose another place.") from fault
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
