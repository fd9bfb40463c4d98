"""Kernels on disk: damage, folders that cannot be written, and the second compiling process."""

import numba
import pytest

from kmedoids_core._support import compiling, kernel_cache
from kmedoids_core._support.compiling import KernelCall, compiling_aside
from kmedoids_core._support.jit import kernel


def doubled(value):
    return 2 * value


@kernel
def tripled(value):
    return 3 * value


def was_loaded():
    """As a new process would: a new kernel, which must answer either way."""
    fresh = kernel(doubled)
    assert fresh(21) == 42
    return bool(fresh.stats.cache_hits)


@pytest.fixture
def folders(tmp_path, monkeypatch):
    folders = [tmp_path / "installed", tmp_path / "user"]
    monkeypatch.setattr(kernel_cache, "cache_folders", lambda: folders)
    return folders


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage", [lambda old: b"", lambda old: old[:-9], lambda old: bytes(len(old)), flipped]
)
def test_a_damaged_file_is_replaced(folders, ending, damage):
    assert not was_loaded()
    [file] = folders[0].rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert not was_loaded()
    assert was_loaded()


def test_a_folder_that_cannot_be_written_is_passed_over(folders):
    folders[0].write_text("a file, which stops even root")
    assert kernel_cache.writable_folder() == folders[1]
    assert (was_loaded(), was_loaded()) == (False, True)
    del folders[1]
    assert kernel_cache.writable_folder() is None
    assert (was_loaded(), was_loaded()) == (False, False)


def test_a_compiled_install_is_read_where_nothing_can_be_written(folders, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError

    assert not was_loaded()
    monkeypatch.setattr("os.mkdir", refuse)
    monkeypatch.setattr("os.replace", refuse)
    assert was_loaded()


def test_a_user_with_no_home_gets_no_folder_named_after_it(monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setattr("os.path.expanduser", lambda path: path)
    assert [folder.parent.name for folder in kernel_cache.cache_folders()] == ["__pycache__"]


@pytest.mark.parametrize("python_works", [False, True])
def test_another_process_compiles_into_the_cache(tmp_path, monkeypatch, python_works):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiling, "_helper_pays", lambda: True)
    if not python_works:
        monkeypatch.setattr("sys.executable", str(tmp_path / "python"))
    call = KernelCall(tripled, (1,))
    with compiling_aside([call]):
        pass
    assert call.is_compiled == python_works
