"""The example studies that ship with the app."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from resources import FOLDER

_GROUPS = {
    "Planning": (
        "next-week",
        "order-list",
        "call-centre",
        "shifts",
        "languages",
        "shop",
        "catalogue",
    ),
    "Your own model": ("clinic", "stall", "scenarios", "external"),
    "From the papers": ("inventory", "flowline", "boundary-demo", "flowline-throughput"),
}
_THE_REST = "From the papers"


@dataclass(frozen=True)
class Example:
    path: Path
    title: str
    description: str


def examples() -> dict[str, list[Example]]:
    """By group, in the order to show them. Only their titles are read, so this is quick."""
    paths = {path.stem: path for path in sorted((FOLDER / "examples").glob("*.toml"))}
    groups = {name: [paths.pop(s) for s in stems if s in paths] for name, stems in _GROUPS.items()}
    groups[_THE_REST] += paths.values()
    return {name: [_example(path) for path in members] for name, members in groups.items()}


def _example(path: Path) -> Example:
    content = tomllib.loads(path.read_text(encoding="utf-8"))
    return Example(path, content["title"], content["description"])
