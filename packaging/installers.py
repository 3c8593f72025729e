"""Turns the bundle's folder into what users download."""

import filecmp
import os
import platform
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

_HERE = Path(__file__).absolute().parent
_LINUX = _HERE / "linux"
ICON = _HERE.parent / "resources" / "icon.svg"
_DESKTOP_FILES = {
    "applications/simlattice.desktop": _LINUX / "simlattice.desktop",
    "mime/packages/simlattice.xml": _LINUX / "simlattice.xml",
    "icons/hicolor/scalable/apps/simlattice.svg": ICON,
}
_CONTROL = """\
Package: simlattice
Version: {version}
Architecture: {architecture}
Maintainer: The SimLattice authors
Section: science
Priority: optional
Installed-Size: {kibibytes}
Depends: libc6 (>= {libc}), {libraries}
Recommends: xdg-utils
Description: cheapest whole-number plan that meets service targets
 SimLattice searches simulations for staffing levels, reorder points and
 buffer sizes, and checks its answer on fresh replications.
"""


def unpacked_bytes(folder: Path) -> int:
    return sum(path.lstat().st_size for path in folder.rglob("*") if not path.is_dir())


def finish_for_linux(bundle: Path) -> None:
    shutil.copy(_LINUX / "qt.conf", bundle)
    kept: dict[str, Path] = {}
    for library in sorted(bundle.rglob("*.so*")):
        if library.is_symlink():
            continue
        _strip(library)
        twin = kept.setdefault(library.name, library)  # numpy and scipy bring some of the same.
        if twin != library and filecmp.cmp(twin, library, shallow=False):
            library.unlink()
            library.symlink_to(os.path.relpath(twin, library.parent))


def _strip(library: Path) -> None:
    """Stripping can ruin a library that its wheel has patched, so the loader must accept it."""
    trial = library.with_name("stripped")
    subprocess.run(["strip", "--strip-unneeded", "-o", trial, library], check=True)
    trial.chmod(0o755)
    loaded = subprocess.run(["ldd", trial], capture_output=True)
    if loaded.returncode == 0 and not loaded.stderr:
        trial.replace(library)
    else:
        trial.unlink()


def debian_package(bundle: Path, version: str, fast: bool) -> Path:
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    package = bundle.with_name(f"simlattice_{version}_{architecture}.deb")
    with tempfile.TemporaryDirectory(dir=bundle.parent) as scratch:
        root = Path(scratch)
        _lay_out(bundle, root)
        control = _CONTROL.format(
            version=version,
            architecture=architecture,
            kibibytes=unpacked_bytes(root) // 1024,
            libc=platform.libc_ver()[1],
            libraries=", ".join((_LINUX / "libraries.txt").read_text().split()),
        )
        (root / "DEBIAN").mkdir()
        (root / "DEBIAN" / "control").write_text(control)
        subprocess.run(["chmod", "-R", "u=rwX,go=rX", root], check=True)
        compression = ["-Zgzip", "-z1"] if fast else ["-Zxz"]
        command = ["dpkg-deb", "--root-owner-group", *compression, "--build"]
        subprocess.run([*command, root, package], check=True)
    return package


def _lay_out(bundle: Path, root: Path) -> None:
    shutil.copytree(bundle, root / "opt" / "simlattice", symlinks=True, copy_function=os.link)
    (root / "usr" / "bin").mkdir(parents=True)
    (root / "usr" / "bin" / "simlattice").symlink_to("/opt/simlattice/simlattice")
    for place, source in _DESKTOP_FILES.items():
        target = root / "usr" / "share" / place
        target.parent.mkdir(parents=True)
        shutil.copyfile(source, target)


def portable_archive(bundle: Path, version: str, fast: bool) -> Path:
    archive = bundle.with_name(f"simlattice-{version}-linux-{platform.machine()}.tar.gz")
    with tarfile.open(archive, "w:gz", compresslevel=1 if fast else 6) as tar:
        tar.add(bundle, bundle.name, filter=_ownerless)
    return archive


def _ownerless(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = "root"
    return member


def windows_downloads(bundle: Path, version: str) -> list[Path]:
    """The portable archive, and the installer if Inno Setup is there to make it."""
    stem = bundle.with_name(f"simlattice-{version}-windows")
    archive = Path(shutil.make_archive(str(stem), "zip", bundle.parent, bundle.name))
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Inno Setup 6")
    compiler = shutil.which("iscc") or shutil.which("iscc", path=usual)
    if not compiler:
        print("Inno Setup 6 was not found, so there is no installer.")
        return [archive]
    script = _HERE / "windows" / "simlattice.iss"
    subprocess.run([compiler, f"/DVersion={version}", script], check=True)
    return [archive, bundle.with_name(f"simlattice-{version}-setup.exe")]


def mac_archive(application: Path, version: str) -> Path:
    archive = application.with_name(f"simlattice-{version}-macos-{platform.machine()}.zip")
    # Unlike zipfile, ditto keeps the links that the app's signature covers.
    subprocess.run(["ditto", "-c", "-k", "--keepParent", application, archive], check=True)
    return archive
