"""A new user's desk for the smoke test: the package installed, an account and a screen."""

import os
import pwd
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
_PATIENCE_SECONDS = 240


class SmokeError(Exception):
    """The installed app did not do what a user would expect."""


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise SmokeError(otherwise)


@dataclass(frozen=True)
class Desk:
    user: pwd.struct_passwd
    display: str

    @property
    def home(self) -> Path:
        return Path(self.user.pw_dir)

    @contextmanager
    def started(
        self, command: Sequence[str | Path], folder: Path | None = None, **variables: str
    ) -> Iterator["subprocess.Popen[str]"]:
        """Runs as the user, whose PATH holds nothing but the app."""
        own = {"HOME": str(self.home), "PATH": str(self.home / "bin"), "DISPLAY": self.display}
        with subprocess.Popen(
            command,
            cwd=folder or self.home,
            env={**own, "LANG": "C.UTF-8", **variables},
            user=self.user.pw_uid,
            group=self.user.pw_gid,
            extra_groups=[],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            text=True,
            process_group=0,
        ) as process:
            try:
                yield process
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)

    def simlattice(self, *arguments: str | Path, **options: Any) -> str:
        """What the command printed."""
        with self.started(["simlattice", *arguments], **options) as process:
            printed = process.communicate(timeout=_PATIENCE_SECONDS)[0]
        expect(process.returncode == 0, f"{arguments} ended with status {process.returncode}.")
        return printed

    def on_screen(self, *command: str | Path) -> str:
        """Runs a tool of ours, such as xdotool, on the user's screen."""
        env = {**os.environ, "DISPLAY": self.display}
        return subprocess.run(command, env=env, stdout=subprocess.PIPE, text=True).stdout.strip()


def wait_for(what: str, look: Callable[[], T], process: "subprocess.Popen[str]") -> T:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (found := look()):
        expect(process.poll() is None, f"The app ended before {what}.")
        expect(time.monotonic() < deadline, f"Time ran out before {what}.")
        time.sleep(0.2)
    return found


@contextmanager
def _installed(package: Path) -> Iterator[None]:
    expect(
        not Path("/opt/simlattice").exists(), "SimLattice is installed already. Remove it first."
    )
    install = ["apt-get", "install", "-qq", "--no-install-recommends", str(package.absolute())]
    try:
        subprocess.run(install, check=True, stdout=subprocess.DEVNULL)
        yield
    finally:
        subprocess.run(["dpkg", "--purge", "simlattice"], stdout=subprocess.DEVNULL)


@contextmanager
def _account() -> Iterator[pwd.struct_passwd]:
    name = f"simlattice-smoke-{os.getpid()}"
    with tempfile.TemporaryDirectory(prefix=name, dir="/tmp") as home:
        subprocess.run(["useradd", "--no-create-home", "--home-dir", home, name], check=True)
        try:
            shutil.chown(home, name)
            Path(home, "bin").mkdir()
            Path(home, "bin", "simlattice").symlink_to("/usr/bin/simlattice")
            yield pwd.getpwnam(name)
        finally:
            subprocess.run(["userdel", "--force", name], check=True)


@contextmanager
def _screen() -> Iterator[str]:
    options = ["-displayfd", "1", "-screen", "0", "1400x800x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(["Xvfb", *options], stdout=subprocess.PIPE, text=True) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ""
            expect(number, "Xvfb did not start.")
            yield f":{number}"
        finally:
            server.terminate()


@contextmanager
def new_desk(package: Path) -> Iterator[Desk]:
    """Afterwards, the package, the account and the screen are gone again."""
    with _installed(package), _account() as user, _screen() as display:
        yield Desk(user, display)
