import io
import os
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from featinp._runtime.atomic import atomic_write, check_writable

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def write(path):
    with atomic_write(path) as file:
        file.write(b"mew")
        file.seek(0)
        file.write(b"n")


@pytest.mark.parametrize("name", ["a", "é ü.png", "n" * 255], ids=["short", "accents", "long"])
def test_only_the_target_is_created(tmp_path, name):
    check_writable(tmp_path / name)
    assert not list(tmp_path.iterdir())
    write(str(tmp_path / name))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
def test_failure_leaves_the_old_file(tmp_path, error):
    def fail():
        with atomic_write(tmp_path / "a") as file:
            file.write(b"new")
            raise error

    (tmp_path / "a").write_bytes(b"old")
    with pytest.raises(error):
        fail()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_wrapper_may_close_the_file(tmp_path):
    with atomic_write(tmp_path / "a") as file, io.TextIOWrapper(file, "ascii") as text:
        text.write("new")
    assert (tmp_path / "a").read_bytes() == b"new"


@pytest.mark.parametrize("action", [check_writable, write])
def test_impossible_targets(tmp_path, action):
    with pytest.raises(FileNotFoundError, match="absent does not exist"):
        action(tmp_path / "absent" / "a")
    with pytest.raises(IsADirectoryError, match="give a file name"):
        action(tmp_path)
    with pytest.raises(IsADirectoryError):
        action(f"{tmp_path}/new/")
    with pytest.raises(ValueError, match="empty"):
        action("")
    assert not list(tmp_path.iterdir())


@posix_only
@pytest.mark.parametrize("action", [check_writable, write])
def test_read_only_targets(tmp_path, action):
    if os.geteuid() == 0:
        pytest.skip("root may write anywhere")
    (tmp_path / "file").touch(0o444)
    (tmp_path / "folder").mkdir(0o555)
    with pytest.raises(PermissionError, match="read-only"):
        action(tmp_path / "file")
    with pytest.raises(PermissionError, match="another folder"):
        action(tmp_path / "folder" / "a")


@posix_only
def test_new_file_follows_umask_and_old_file_keeps_mode(tmp_path):
    path = tmp_path / "a"
    previous = os.umask(0o027)
    try:
        write(path)
    finally:
        os.umask(previous)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    path.chmod(0o604)
    write(path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o604


@posix_only
def test_link_is_followed(tmp_path):
    (tmp_path / "link").symlink_to("target")
    for _ in ("dangling", "existing"):
        write(tmp_path / "link")
        assert (tmp_path / "link").is_symlink()
        assert (tmp_path / "target").read_bytes() == b"new"


@posix_only
def test_special_file_is_written_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    check_writable(pipe)
    with ThreadPoolExecutor(1) as pool:
        received = pool.submit(pipe.read_bytes)
        write(pipe)
    assert received.result() == b"new"
    assert pipe.is_fifo()
