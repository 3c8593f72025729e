import ast
import re
import runpy
import shutil
import subprocess
import sys
import tarfile
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
contents = runpy.run_path(str(ROOT / "packaging" / "contents.py"))
installers = runpy.run_path(str(ROOT / "packaging" / "installers.py"))
hook = runpy.run_path(str(ROOT / "packaging" / "runtime_hook.py"))
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Linux's own formats")


def names(requirements):
    return {re.match(r"[\w-]+", each)[0].lower().replace("_", "-") for each in requirements}


@pytest.fixture(scope="module")
def imported():
    found = set()
    for folder in ("app", "oracles", "solvers", "resources"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    found |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    found |= {f"{node.module}.{alias.name}" for alias in node.names}
    return {name for name in found if not name.startswith(("distributed", "mrg32k3a"))}


def test_constraints_are_plain_pins_of_everything_we_ask_for():
    pins = (ROOT / "packaging" / "constraints.txt").read_text().splitlines()
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+", pin) for pin in pins)
    extras = PROJECT["optional-dependencies"]
    asked = [*PROJECT["dependencies"], *(r for e in extras if e != "simopt" for r in extras[e])]
    assert names(asked) <= names(pins)


def test_every_package_that_we_import_is_a_dependency(imported):
    ours = {"app", "oracles", "resources", "solvers", *sys.stdlib_module_names}
    brought_along = {"llvmlite", "markupsafe", "pydantic-core", "shiboken6"}
    declared = names(PROJECT["dependencies"]) | brought_along
    owners = packages_distributions()
    tops = {name.partition(".")[0] for name in imported} - ours
    assert [top for top in tops if not names(owners[top]) & declared] == []


def test_the_bundle_leaves_out_nothing_that_we_import(imported):
    left_out = tuple(f"{name}." for name in contents["EXCLUDED"])
    assert [name for name in imported if f"{name}.".startswith(left_out)] == []


@pytest.mark.parametrize(
    ("destination", "source", "wanted"),
    [
        ("PySide6/Qt/plugins/imageformats/libqsvg.so", "/venv/x", True),
        ("PySide6/plugins/imageformats/qsvg.dll", "C:/venv/x", True),
        ("PySide6/plugins/platforms/qwindows.dll", "C:/venv/x", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", "/venv/x", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", "/venv/x", False),
        ("libQt6Network.so.6", "PySide6/Qt/lib/libQt6Network.so.6", False),
        ("libstdc++.so.6", "/lib/x86_64-linux-gnu/libstdc++.so.6", False),
        ("libxcb-cursor.so.0", "/lib/x86_64-linux-gnu/libxcb-cursor.so.0", True),
        ("lib-dynload/_bz2.so", "/usr/lib/python3.11/lib-dynload/_bz2.so", True),
    ],
)
def test_which_files_are_kept(destination, source, wanted):
    assert contents["is_wanted_file"](destination, source) is wanted


@pytest.mark.parametrize("original", [None, "/their/libraries"])
def test_other_programs_get_the_users_own_library_path(monkeypatch, original):
    environment = {"LD_LIBRARY_PATH": "/opt/simlattice/_internal"}
    if original:
        environment["LD_LIBRARY_PATH_ORIG"] = original
    monkeypatch.setattr("os.environ", environment)
    hook["restore_library_path"]()
    assert environment.get("LD_LIBRARY_PATH") == original


def test_a_windowed_build_has_streams_to_write_to(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        hook["provide_streams"]()
        with sys.stdout as out, sys.stderr as errors:
            assert (out.write("δ"), errors.write("δ")) == (1, 1)


@pytest.fixture
def bundle(tmp_path):
    folder = tmp_path / "simlattice"
    folder.mkdir(mode=0o700)
    (folder / "simlattice").touch(mode=0o700)
    (folder / "link").symlink_to("simlattice")
    return folder


@on_linux
@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="needs Debian's tools")
def test_the_deb_is_open_to_every_user_whoever_built_it(bundle):
    package = installers["debian_package"](bundle, "1.2.3", fast=True)
    listing = subprocess.check_output(["dpkg-deb", "--contents", package], text=True)
    assert re.search(r"-rwxr-xr-x root/root .* \./opt/simlattice/simlattice\n", listing)
    assert re.search(r"drwxr-xr-x root/root .* \./opt/simlattice/\n", listing)
    assert "./usr/bin/simlattice -> /opt/simlattice/simlattice" in listing
    assert "./usr/share/applications/simlattice.desktop" in listing
    assert "./usr/share/icons/hicolor/scalable/apps/simlattice.svg" in listing
    fields = subprocess.check_output(["dpkg-deb", "--field", package], text=True)
    assert "Version: 1.2.3" in fields
    assert "libxcb-cursor0" in fields


@on_linux
def test_the_portable_archive_keeps_links(bundle):
    with tarfile.open(installers["portable_archive"](bundle, "1.2.3", fast=True)) as archive:
        assert archive.getmember("simlattice/link").linkname == "simlattice"
