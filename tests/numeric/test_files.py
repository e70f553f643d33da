import errno
import os
import stat
from pathlib import Path

import pytest

from numeric.errors import InputError
from numeric.files import write_atomically


@pytest.fixture
def old(tmp_path):
    file = tmp_path / "old.txt"
    file.write_text("old")
    return file


@pytest.mark.parametrize("exists", [True, False])
def test_a_symbolic_link_is_written_through(tmp_path, old, exists):
    target, link = old if exists else tmp_path / "new.txt", tmp_path / "link"
    link.symlink_to(target.name)
    write_atomically({link: "new"})
    assert link.is_symlink()
    assert target.read_text() == "new"


def test_every_name_of_a_file_sees_the_new_text(tmp_path, old):
    (tmp_path / "twin").hardlink_to(old)
    write_atomically({old: "new"})
    assert (tmp_path / "twin").read_text() == "new"


@pytest.mark.parametrize("mode", [0o600, 0o666, 0o750])
def test_a_file_keeps_its_mode(old, mode):
    old.chmod(mode)
    write_atomically({old: "new"})
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", mode)


def test_a_new_file_has_the_mode_of_any_other(tmp_path, old):
    write_atomically({tmp_path / "folder" / "new": b"new"})
    assert (tmp_path / "folder" / "new").stat().st_mode == old.stat().st_mode


def test_a_read_only_file_stops_all_the_writing(tmp_path, old):
    old.chmod(0o444)
    with pytest.raises(InputError, match=r"old\.txt: it is read-only"):
        write_atomically({tmp_path / "first": "new", old: "new"})
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "old"


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically({pipe: "new"})
    assert os.read(reader, 10) == b"new"
    os.close(reader)
    assert pipe.is_fifo()


@pytest.mark.parametrize("name", ["loop", "old.txt/below", "x" * 300, "nul\0", "."])
def test_a_bad_name_is_a_plain_error(tmp_path, old, name):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(InputError, match="cannot write"):
        write_atomically({tmp_path / name: "new"})


@pytest.mark.parametrize(
    ("code", "failing"),
    [(errno.EROFS, ("touch", "unlink")), (errno.ENOSPC, ("write_bytes",))],
    ids=["read-only", "full"],
)
def test_a_fault_of_the_file_system_loses_nothing(tmp_path, old, monkeypatch, code, failing):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    for method in failing:
        monkeypatch.setattr(Path, method, fail)
    with pytest.raises(InputError, match=os.strerror(code)):
        write_atomically({old: "new"})
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "old"
