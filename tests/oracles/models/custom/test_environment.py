"""The packaged app is imitated, and Windows with it: neither is really run here."""

import ctypes
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from oracles.errors import ModelError
from oracles.models.custom.workers import environment
from tests.oracles.models.custom.support import NOISY
from tests.oracles.support import simulate


@pytest.fixture
def events(monkeypatch, tmp_path):
    """Each change of the DLL directory, and each program started, in a packaged Windows app."""
    seen, popen = [], subprocess.Popen
    packaged = SimpleNamespace(
        platform="win32", frozen=True, executable="simlattice.exe", _MEIPASS=str(tmp_path / "app")
    )
    kernel = SimpleNamespace(kernel32=SimpleNamespace(SetDllDirectoryW=seen.append))
    monkeypatch.setattr(environment, "sys", packaged)
    monkeypatch.setattr(ctypes, "windll", kernel, raising=False)

    def start(command, **options):
        if "cwd" in options:
            seen.append("start")
        return popen(command, **options)

    monkeypatch.setattr(subprocess, "Popen", start)
    return seen


def test_the_dll_directory_is_reset_for_a_users_program_and_put_back(model, events, tmp_path):
    simulate(model(NOISY, python=sys.executable), (1, 2), 1)
    assert events == [None, "start", str(tmp_path / "app")]
    with pytest.raises(ModelError, match="could not be started"):
        simulate(model(NOISY, command=["no-such-program"]), (1, 2), 1)
    assert events[3:] == events[:3]


def test_only_the_apps_own_workers_see_its_libraries(events, monkeypatch, tmp_path):
    path = os.pathsep.join(map(str, (tmp_path / "app" / "PySide6", tmp_path / "apps")))
    monkeypatch.setenv("PATH", path)
    assert environment.variables_for("Rscript")["PATH"] == str(tmp_path / "apps")
    assert environment.variables_for("simlattice.exe")["PATH"] == path
    with environment.standard_dll_search("simlattice.exe"):
        assert events == []
