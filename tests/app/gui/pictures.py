"""Pictures of widgets as arrays: taking, storing and comparing them."""

import numpy as np
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QWidget
from scipy.ndimage import uniform_filter

FONT = "DejaVu Sans"

_COLOURS = 64
_NOTICEABLE = 40
"""Of 255, in any channel, after a blur that hides differences in how edges are smoothed."""
_PATCH, _MOST_IN_A_PATCH = 16, 8


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    flat = np.frombuffer(image.constBits(), np.uint8)
    return flat.reshape(image.height(), image.width(), 4)[..., :3].copy()


def photograph(widget):
    """On the window's own colour, where the widget has none."""
    image = QImage(widget.size(), QImage.Format.Format_RGB32)
    image.fill(widget.window().palette().window().color())
    QWidget.render(widget, image, renderFlags=QWidget.RenderFlag.DrawChildren)
    return pixels(image)


def load(path):
    return pixels(QImage(str(path)))


def store(picture, path, colours=_COLOURS):
    """As a PNG with a palette, which is a third of the size."""
    packed = picture.astype(np.int64) @ [1 << 16, 1 << 8, 1]
    used, places, counts = np.unique(packed, return_inverse=True, return_counts=True)
    points = np.stack([used >> 16, used >> 8 & 255, used & 255], axis=1)
    palette, nearest, errors = [], np.zeros(len(used), np.uint8), np.full(len(used), 1e6)
    while len(palette) < colours and errors.any():
        worst = np.argmax(errors * np.sqrt(counts))
        distances = ((points - points[worst]) ** 2).sum(axis=1)
        nearest[distances < errors] = len(palette)
        errors = np.minimum(errors, distances)
        palette.append(QColor(*points[worst].tolist()).rgb())
    height, width = packed.shape
    content = nearest[places].tobytes()
    image = QImage(content, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable(palette)
    path.parent.mkdir(parents=True, exist_ok=True)
    assert image.save(str(path), "PNG", 0)


def difference(stored, taken):
    """None if they look alike, else a faded copy of `taken` with the differences in red.

    It judges each small patch, so that one clipped word is not lost in a large window.
    """
    if stored.shape != taken.shape:
        return np.full_like(taken, (255, 0, 0))
    if np.abs(stored.astype(np.int16) - taken).max() <= _NOTICEABLE:
        return None
    gaps = uniform_filter(stored.astype(np.float32) - taken, (3, 3, 1))
    changed = (np.abs(gaps) > _NOTICEABLE).any(axis=2)
    in_a_patch = uniform_filter(changed.astype(np.float32), _PATCH) * _PATCH**2
    if in_a_patch.max() <= _MOST_IN_A_PATCH:
        return None
    marked = taken // 4 + 190
    marked[changed] = (255, 0, 0)
    return marked


def mismatch(stored_path, taken, folder):
    """None for a match. Otherwise what to tell the tester, with pictures written to `folder`."""
    marked = difference(load(stored_path), taken) if stored_path.exists() else taken
    if marked is None:
        return None
    store(taken, folder / stored_path.name)
    store(marked, folder / f"{stored_path.stem}-difference.png")
    return f"{stored_path.name} differs: see {folder}"


def is_drawn(card):
    """Whether the curves of a chart, rather than just its axes, put paint on the screen."""
    whole = photograph(card.plot)
    for drawing in card.plot.drawings:
        drawing.item.hide()
    bare = photograph(card.plot)
    for drawing in card.plot.drawings:
        drawing.item.show()
    return (np.abs(whole.astype(int) - bare).max(axis=2) > _NOTICEABLE).sum() >= 20
