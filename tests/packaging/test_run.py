"""run.py, with stand-ins for the computer, for pip and for Debian's archive."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[2]
on_debian = pytest.mark.skipif(
    not all(map(shutil.which, ("apt-get", "dpkg-deb", "ldd"))), reason="needs Debian's tools"
)


@pytest.fixture
def run(tmp_path):
    """The script's own globals, with its .venv moved."""
    script = runpy.run_path(str(ROOT / "run.py"))["_main"].__globals__
    (tmp_path / "venv").mkdir()
    script.update(_VENV=tmp_path / "venv", _UNPACKED=tmp_path / "venv" / "system")
    return script


def computer(run, python, mac="", machine="x86_64", glibc="", bits=64):
    run["sys"] = SimpleNamespace(version_info=python, maxsize=2**bits // 2 - 1, stderr=sys.stderr)
    run["platform"] = SimpleNamespace(
        python_version=lambda: ".".join(map(str, python)),
        python_implementation=lambda: "CPython",
        mac_ver=lambda: (mac,),
        machine=lambda: machine,
        libc_ver=lambda: ("glibc" if glibc else "", glibc),
    )


@pytest.mark.parametrize(
    ("traits", "named"),
    [
        ({"python": (3, 9)}, "Python 3.9"),
        ({"python": (3, 12), "bits": 32}, "a 32-bit Python"),
        ({"python": (3, 14), "mac": "14.1"}, "Python 3.14 for Intel Macs"),
        ({"python": (3, 12), "mac": "11.7.1", "machine": "arm64"}, "macOS 11.7.1"),
        ({"python": (3, 12), "glibc": "2.17"}, "glibc 2.17"),
    ],
)
def test_a_computer_without_wheels_is_told_at_once(run, capsys, traits, named):
    computer(run, **traits)
    assert run["_main"]([]) == 1
    assert f"This is {named}. SimLattice needs" in capsys.readouterr().err
    assert not list(run["_VENV"].iterdir())


@pytest.mark.parametrize(
    "traits",
    [
        {"python": (3, 15)},
        {"python": (3, 13), "mac": "13.6"},
        {"python": (3, 14), "mac": "12.0", "machine": "arm64"},
    ],
)
def test_other_versions_are_tried_where_the_pinned_ones_have_no_wheels(run, traits):
    tried = []

    def pip(extras, *options):
        tried.append(options[0])
        return SimpleNamespace(returncode="--constraint" in options)

    computer(run, **traits)
    run.update(_pip_install=pip, _create_venv=lambda: None, _PYTHON=Path(sys.executable))
    run["install"]("")
    run["install"]("")
    assert tried == ["--constraint", "--prefer-binary"]


def test_when_nothing_installs_pip_is_quoted(run, capsys):
    failed = SimpleNamespace(returncode=1, stdout="No matching distribution found for numba")
    run.update(_pip_install=lambda *_: failed, _create_venv=lambda: None)
    assert run["_main"](["list"]) == 1
    assert "found for numba\n\nIf the network is in order" in capsys.readouterr().err
    assert not list(run["_VENV"].iterdir())


def test_only_commands_that_load_qt_need_its_libraries(run):
    assert run["_qt_platforms"](["list"]) == run["_qt_platforms"](["run", "a.toml"]) == []
    assert run["_qt_platforms"](["run", "a.toml", "--export", "a.PDF"]) == ["offscreen"]


@pytest.fixture
def archive(run, tmp_path, monkeypatch):
    """A plugin that needs libq.so.6, and an apt whose only source is a folder that has it."""
    plugin = run["_VENV"] / "lib/python3/site-packages/PySide6/Qt/plugins/platforms/libqxcb.so"
    plugin.parent.mkdir(parents=True)
    program = Path(shutil.which("true")).read_bytes()
    plugin.write_bytes(program.replace(b"libc.so.6", b"libq.so.6"))
    libc = subprocess.check_output(["ldd", shutil.which("true")], text=True).split("=> ")[1]

    content, source = tmp_path / "content", tmp_path / "source"
    for folder in (content / "DEBIAN", content / "usr/lib/any-linux-gnu", source):
        folder.mkdir(parents=True)
    (content / "usr/lib/any-linux-gnu/libq.so.6").symlink_to(libc.split()[0])
    control = "Package: libq6\nVersion: 1\nArchitecture: all\nMaintainer: -\nDescription: -\n"
    (content / "DEBIAN/control").write_text(control)
    subprocess.run(["dpkg-deb", "--build", content, source / "q.deb"], check=True)
    deb = (source / "q.deb").read_bytes()
    digest = run["hashlib"].sha256(deb).hexdigest()
    (source / "Packages").write_text(
        f"{control}Filename: ./q.deb\nSize: {len(deb)}\nSHA256: {digest}\n"
    )
    (tmp_path / "sources.list").write_text(f"deb [trusted=yes] copy:{source} ./\n")
    (tmp_path / "apt.conf").write_text(
        f'Dir::Etc "{tmp_path}";\nAPT::Update::Post-Invoke {{"touch {tmp_path}/hooked";}};\n'
    )
    (tmp_path / "libraries.txt").write_text("libq6\n")
    run.update(_LIBRARIES=tmp_path / "libraries.txt", install=lambda extras: None)
    monkeypatch.setenv("APT_CONFIG", str(tmp_path / "apt.conf"))
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("LD_LIBRARY_PATH", os.environ.get("LD_LIBRARY_PATH", ""))
    return source


@on_debian
def test_a_missing_library_is_unpacked_in_the_venv_once(run, archive, tmp_path):
    assert run["_missing_libraries"]("xcb") == ["libq.so.6"]
    run["_provide_libraries"]("xcb")
    assert run["_missing_libraries"]("xcb") == []
    assert not (tmp_path / "hooked").exists()
    shutil.rmtree(archive)
    os.environ["LD_LIBRARY_PATH"] = ""
    run["_provide_libraries"]("xcb")
    assert run["_missing_libraries"]("xcb") == []


@on_debian
def test_a_library_that_cannot_be_fetched_is_named(run, archive, capsys):
    shutil.rmtree(archive)
    assert run["_main"]([]) == 1
    message = capsys.readouterr().err
    assert "missing: libq.so.6" in message
    assert "sudo apt-get install libq6" in message
