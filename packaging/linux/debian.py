"""Gets what a Debian or Ubuntu system lacks, without root, by unpacking its packages in a folder.

apt checks their signatures as ever, but keeps its lists and downloads in that folder too.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from html import escape
from pathlib import Path

_DRIVERS = re.compile(r"mesa|llvm|^lib(drm|gbm|z3|vulkan|sensors|elf|edit|icu|xml2|pciaccess)")
"""OpenGL's loader depends on these, but the window draws without them. They are large."""

_APT_SETTINGS = """\
Dir::State::Lists "{scratch}/lists";
Dir::Cache "{scratch}/cache";
Dir::Log "{scratch}";
Debug::NoLocking "true";
Acquire::Languages "none";
APT::Sandbox::User "root";
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear APT::Update::Post-Invoke-Stats;
"""
"""The hooks are cleared because they tidy the system's own folders."""

_FONT_SETTINGS = """\
<fontconfig>
  <dir>{root}/usr/share/fonts</dir>
  <cachedir>{root}/font-cache</cachedir>
  <include ignore_missing="yes">/etc/fonts/fonts.conf</include>
  <alias><family>Sans Serif</family><prefer><family>DejaVu Sans</family></prefer></alias>
  <alias><family>sans-serif</family><prefer><family>DejaVu Sans</family></prefer></alias>
  <alias><family>monospace</family><prefer><family>DejaVu Sans Mono</family></prefer></alias>
</fontconfig>
"""


def is_debian() -> bool:
    return all(map(shutil.which, ("apt-get", "dpkg-deb")))


def unpack(packages: Iterable[str], root: Path) -> None:
    """Unpacks those of the packages, and of their dependencies, that are not installed."""
    root.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root) as scratch:
        for folder in ("lists/partial", "cache/archives/partial"):
            Path(scratch, folder).mkdir(parents=True)
        Path(scratch, "apt.conf").write_text(_APT_SETTINGS.format(scratch=scratch), "utf-8")

        def apt(*words: str, check: bool = True) -> str:
            command = ["apt-get", "--config-file", "apt.conf", "--quiet", *words]
            return subprocess.run(
                command, cwd=scratch, check=check, stdout=subprocess.PIPE, text=True
            ).stdout

        apt("update", check=False)  # One source that is out of order need not stop the others.
        steps = apt("install", "--simulate", "--no-install-recommends", "--no-upgrade", *packages)
        lacking = [p for p in re.findall(r"^Inst (\S+) \(", steps, re.M) if not _DRIVERS.search(p)]
        if lacking:
            apt("download", *lacking)
        for package in Path(scratch).glob("*.deb"):
            subprocess.run(["dpkg-deb", "--extract", package, root], check=True)
    if (root / "usr/share/fonts").is_dir():
        (root / "fonts.conf").write_text(_FONT_SETTINGS.format(root=escape(str(root))), "utf-8")


def environment(root: Path) -> dict[str, str]:
    """The variables with which a program finds what was unpacked."""
    folders = [*root.glob("usr/lib/*-linux-*"), *root.glob("lib/*-linux-*")]
    search = [*filter(None, [os.environ.get("LD_LIBRARY_PATH")]), *map(str, folders)]
    files = {"FONTCONFIG_FILE": root / "fonts.conf", "XKB_CONFIG_ROOT": root / "usr/share/X11/xkb"}
    found = {name: str(path) for name, path in files.items() if path.exists()}
    return found | ({"LD_LIBRARY_PATH": os.pathsep.join(search)} if folders else {})
