import errno
import importlib
import sys
from pathlib import Path

import pytest

from oracles.kernels import stored
from oracles.kernels.compiled import kernel

CALLER = """
from stored_callee import times

def triple(x):
    return times(x)
"""
CALLEE = """
from oracles.kernels.compiled import helper

@helper
def times(x):
    return {factor} * x
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(stored, "cache_folder", lambda: tmp_path / "cache" / "kernels")
    return stored.cache_folder()


@pytest.fixture
def start(tmp_path, monkeypatch, folder):
    """Calls a kernel as a new process would. Gives its result, and whether it was compiled."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "stored_caller.py").write_text(CALLER)

    def call(value=14, factor=3):
        (tmp_path / "stored_callee.py").write_text(CALLEE.format(factor=factor))
        importlib.invalidate_caches()
        stored.source_stamp.cache_clear()
        compiled = kernel(importlib.import_module("stored_caller").triple)
        result = compiled(value)
        del sys.modules["stored_caller"], sys.modules["stored_callee"]
        return result, bool(compiled.stats.cache_misses)

    return call


def test_a_kernel_is_compiled_once_for_each_signature_and_source(start):
    assert [start(), start(), start(0.5)] == [(42, True), (42, False), (1.5, True)]
    assert start(factor=2) == (28, True)


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    "damage", [lambda c: b"", lambda c: c[:-100], lambda c: bytes(len(c)), flip_a_bit]
)
def test_a_damaged_file_costs_one_recompile(start, folder, damage):
    start()
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [(42, True), (42, False)]


def test_another_kernels_file_is_not_run(start, folder):
    start(factor=2)
    (other,) = folder.iterdir()
    start()
    (own,) = set(folder.iterdir()) - {other}
    other.replace(own)
    assert start() == (42, True)


@pytest.mark.parametrize("fault", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_full_or_read_only_disk_is_still_read_and_keeps_no_scraps(
    start, folder, monkeypatch, fault
):
    start()
    before = list(folder.iterdir())

    def fail(path, content):
        if fault == errno.ENOSPC:
            path.touch()
        raise OSError(fault, "No")

    monkeypatch.setattr(Path, "write_bytes", fail)
    assert [start(), start(0.5)] == [(42, False), (1.5, True)]
    assert list(folder.iterdir()) == before


def test_a_cache_that_is_no_folder_is_done_without(start, folder):
    folder.parent.touch()
    assert [start(), start()] == [(42, True), (42, True)]
