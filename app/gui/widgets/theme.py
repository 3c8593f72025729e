"""Colours and style, in light and dark. Plots use Okabe and Ito's colour-blind palette."""

from dataclasses import asdict, dataclass
from string import Template
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from oracles.views import Role
from resources import FOLDER

Mode = Literal["system", "light", "dark"]


@dataclass(frozen=True)
class Theme:
    page: str
    card: str
    line: str
    text: str
    muted: str
    accent: str
    on_accent: str
    tint: str
    good: str
    doubt: str
    bad: str
    plan: str
    baseline: str
    target: str
    context: str
    others: tuple[str, ...]

    def series_colour(self, role: Role, place: int = 0) -> QColor:
        """`place` counts the series of the role "other", which take colours in turn."""
        return QColor(
            self.others[place % len(self.others)] if role == "other" else getattr(self, role)
        )


LIGHT = Theme(
    page="#f3f5f8",
    card="#ffffff",
    line="#d5dae2",
    text="#1b2430",
    muted="#5a6675",
    accent="#0067a5",
    on_accent="#ffffff",
    tint="#e3eff8",
    good="#007352",
    doubt="#8a5a00",
    bad="#b83c00",
    plan="#0072b2",
    baseline="#009e73",
    target="#d55e00",
    context="#9aa4b1",
    others=("#e69f00", "#cc79a7", "#56b4e9", "#1b2430", "#8c7a00", "#7d5ba6"),
)
DARK = Theme(
    page="#14181e",
    card="#1e242c",
    line="#39424e",
    text="#e6eaf0",
    muted="#a0abb9",
    accent="#62b8ee",
    on_accent="#0c1620",
    tint="#233647",
    good="#4fd1a5",
    doubt="#f0c05a",
    bad="#ff9566",
    plan="#56b4e9",
    baseline="#2fc79b",
    target="#ff8447",
    context="#6f7b8a",
    others=("#e69f00", "#e094bf", "#f0e442", "#e6eaf0", "#3d8fd1", "#ab8fd6"),
)


def current() -> Theme:
    return DARK if QGuiApplication.palette().window().color() == QColor(DARK.page) else LIGHT


def apply(application: QApplication, mode: Mode) -> None:
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if mode == "dark" or (mode == "system" and system_is_dark) else LIGHT
    sheet = Template((FOLDER / "style.qss").read_text(encoding="utf-8"))
    styled = sheet.substitute(asdict(theme), folder=FOLDER.as_posix())
    if styled != application.styleSheet():
        if application.styleSheet():
            application.setStyleSheet("")  # Qt is many times slower to swap one for another.
        else:
            application.setStyle("Fusion")
        application.setPalette(_palette(theme))
        application.setStyleSheet(styled)


def _palette(theme: Theme) -> QPalette:
    role, palette = QPalette.ColorRole, QPalette(QColor(theme.card), QColor(theme.page))
    colours = {
        theme.page: (role.Window, role.AlternateBase),
        theme.card: (role.Base, role.Button, role.ToolTipBase),
        theme.text: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.muted: (role.PlaceholderText,),
        theme.accent: (role.Highlight, role.Link, role.Accent),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    palette.setColor(role.HighlightedText, QColor(theme.on_accent))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.context))
    return palette
