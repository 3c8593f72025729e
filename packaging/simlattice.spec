# PyInstaller's recipe for Linux, Windows and macOS. Use it through: python packaging/build.py

import sys
from pathlib import Path

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path[:0] = [str(HERE), str(ROOT)]

import contents
from app import __version__

ICONS = ROOT / "build" / "icons"
resources = [
    (str(path), str(path.parent.relative_to(ROOT)))
    for path in sorted((ROOT / "resources").rglob("*"))
    if path.is_file() and "__pycache__" not in path.parts
]

found = Analysis(
    [str(HERE / "launcher.py")],
    pathex=[str(ROOT)],
    datas=resources,
    hiddenimports=contents.modules_for_models(),
    excludes=contents.EXCLUDED,
    runtime_hooks=[str(HERE / "runtime_hook.py")],
    # numba caches only what has a source file, and a user's own Python needs runner.py as a file.
    module_collection_mode={"oracles": "pyz+py", "solvers": "pyz+py"},
)
files = [each for each in found.binaries + found.datas if contents.is_wanted_file(*each[:2])]
scripts = found.scripts
if sys.platform == "linux":
    # This hook loads Qt into every worker, and shows our plugins to other programs.
    # linux/qt.conf does its job.
    scripts = [script for script in scripts if script[0] != "pyi_rth_pyside6"]
modules = PYZ([each for each in found.pure if contents.is_wanted_module(each[0])])


def program(name, console):
    icon = str(ICONS / "simlattice.ico") if sys.platform == "win32" else None
    return EXE(
        modules, scripts, name=name, console=console, icon=icon, exclude_binaries=True, upx=False
    )


programs = [program("simlattice", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("simlatticew", console=False))
folder = COLLECT(*programs, files, name="simlattice", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="SimLattice.app",
        icon=str(ICONS / "simlattice.icns"),
        bundle_identifier="org.simlattice.SimLattice",
        version=__version__,
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "SimLattice study",
                    "CFBundleTypeExtensions": ["toml"],
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Alternate",
                }
            ],
        },
    )
