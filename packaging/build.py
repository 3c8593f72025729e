"""Builds the app and its installers for this platform, into dist/."""

import argparse
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import installers

_HERE = Path(__file__).absolute().parent
_ROOT = _HERE.parent
_BUILD, _DIST = _ROOT / "build", _ROOT / "dist"
_RUN = runpy.run_path(str(_ROOT / "run.py"))


def _freeze() -> Path:
    python = _RUN["install"]("[bundle]")
    subprocess.run([python, _HERE / "icons.py", installers.ICON, _BUILD / "icons"], check=True)
    options = ["--noconfirm", "--log-level=WARN", f"--workpath={_BUILD}", f"--distpath={_DIST}"]
    subprocess.run([python, "-m", "PyInstaller", *options, _HERE / "simlattice.spec"], check=True)
    return _DIST / "simlattice"


def _downloads(bundle: Path, fast: bool) -> list[Path]:
    version = runpy.run_path(str(_ROOT / "app" / "__init__.py"))["__version__"]
    if sys.platform == "win32":
        return installers.windows_downloads(bundle, version)
    if sys.platform == "darwin":
        return [installers.mac_archive(_DIST / "SimLattice.app", version)]
    installers.finish_for_linux(bundle)
    archive = installers.portable_archive(bundle, version, fast)
    if not shutil.which("dpkg-deb"):
        print("dpkg-deb was not found, so there is no .deb.")
        return [archive]
    return [archive, installers.debian_package(bundle, version, fast)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fast", action="store_true", help="compress lightly")
    fast = parser.parse_args().fast
    if sys.platform == "linux" and not shutil.which("strip"):
        print("The build needs binutils: sudo apt-get install binutils", file=sys.stderr)
        return 1
    try:
        bundle = _freeze()
        downloads = _downloads(bundle, fast)
    except (OSError, _RUN["SetupError"], subprocess.CalledProcessError) as error:
        print(f"The build failed: {error}", file=sys.stderr)
        return 1
    print(f"{bundle}: {installers.unpacked_bytes(bundle) / 1e6:.0f} MB unpacked")
    for download in downloads:
        print(f"{download}: {download.stat().st_size / 1e6:.0f} MB")
    return 0


if __name__ == "__main__":
    sys.exit(main())
