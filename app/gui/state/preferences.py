"""What the window remembers between starts."""

import json
from contextlib import suppress
from pathlib import Path

from app.files import write_text
from app.storage.home import home_folder
from oracles.errors import InputError

_MOST_RECENT = 8


def recall(key: str, default: str = "") -> str:
    value = _everything().get(key)
    return value if isinstance(value, str) else default


def keep(key: str, value: str) -> None:
    """A preference that cannot be saved is no reason to trouble the user."""
    with suppress(OSError, InputError):
        home_folder().mkdir(parents=True, exist_ok=True)
        write_text(_path(), json.dumps(_everything() | {key: value}, indent=1))


def last_folder() -> Path:
    return Path(recall("folder", str(Path.home())))


def recent_studies() -> list[Path]:
    return [Path(line) for line in recall("recent").splitlines()]


def note_recent(path: Path) -> None:
    paths = list(dict.fromkeys([path, *recent_studies()]))[:_MOST_RECENT]
    keep("recent", "\n".join(map(str, paths)))


def _path() -> Path:
    return home_folder() / "preferences.json"


def _everything() -> dict[str, object]:
    try:
        content = json.loads(_path().read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}
