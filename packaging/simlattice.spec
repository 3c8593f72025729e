# PyInstaller's recipe for Linux, Windows and macOS. Use it through: python packaging/build.py

import sys
from pathlib import Path

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path[:0] = [str(HERE), str(ROOT)]

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

import contents
from app import __version__, notices

ICONS = ROOT / "build" / "icons"
resources = [
    (str(path), str(path.parent.relative_to(ROOT)))
    for path in sorted((ROOT / "resources").rglob("*"))
    if path.is_file() and "__pycache__" not in path.parts
]
# It imports each country by name, reads its own version, and translates the holidays' names.
holiday_files = copy_metadata("holidays") + collect_data_files("holidays", includes=["locale/en_US"])

found = Analysis(
    [str(HERE / "launcher.py")],
    pathex=[str(ROOT)],
    datas=[*resources, *holiday_files],
    hiddenimports=[*contents.modules_for_models(), *collect_submodules("holidays")],
    excludes=contents.EXCLUDED,
    runtime_hooks=[str(HERE / "runtime_hook.py")],
    # A user's own Python needs runner.py as a file.
    module_collection_mode={"oracles": "pyz+py"},
)
files = [each for each in found.binaries + found.datas if contents.is_wanted_file(*each[:2])]
scripts = found.scripts
if sys.platform == "linux":
    # This hook loads Qt into every worker, and shows our plugins to other programs.
    # linux/qt.conf does its job.
    scripts = [script for script in scripts if script[0] != "pyi_rth_pyside6"]
pure = [each for each in found.pure if contents.is_wanted_module(each[0])]
modules = PYZ(pure)

written = Path(workpath, notices.BUILT.name)
packages = notices.dependencies() | contents.packages_of(name for name, *_ in pure)
libraries = contents.system_licences(source for _, source, _ in files)
written.write_text(notices.notices_for(packages, libraries), encoding="utf-8")
files.append((str(notices.BUILT.relative_to(ROOT)), str(written), "DATA"))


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
