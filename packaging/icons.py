"""Draws the icon in the formats of Windows and macOS: icons.py SVG FOLDER."""

import sys
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

_PIXELS = {"simlattice.ico": 256, "simlattice.icns": 512}


def draw(svg: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, pixels in _PIXELS.items():
        reader = QImageReader(str(svg))
        reader.setScaledSize(QSize(pixels, pixels))
        if not reader.read().save(str(folder / name)):
            raise OSError(f"{name} could not be made from {svg}.")


if __name__ == "__main__":
    draw(Path(sys.argv[1]), Path(sys.argv[2]))
