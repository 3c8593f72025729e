"""Offline help."""

from PySide6.QtGui import QColor, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QTextBrowser, QWidget

from app.gui.widgets import theme
from app.gui.widgets.basic import column
from app.gui.widgets.frames import Dialog
from app.notices import third_party_notices
from app.study.reference import reference
from resources import FOLDER


def _page(title: str, markdown: str) -> QTextBrowser:
    browser = QTextBrowser()
    browser.setAccessibleName(title)
    browser.document().setDocumentMargin(16)
    browser.setMarkdown(markdown)
    for frame in browser.document().rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            look = frame.format()
            look.setCellPadding(5)
            look.setBorderCollapse(True)
            look.setBorder(1)
            look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            look.setBorderBrush(QColor(theme.current().line))
            look.setBottomMargin(12)
            frame.setFormat(look)
    return browser


class HelpDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "SimLattice help", 880, 640)
        self.tabs = QTabWidget()
        for title in ("Guide", "Glossary"):
            text = (FOLDER / "help" / f"{title.lower()}.md").read_text(encoding="utf-8")
            self.tabs.addTab(_page(title, text), title)
        self.tabs.addTab(_page("Every setting", reference()), "Every setting")
        self.setLayout(column(self.tabs, margin=10))


class NoticesDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Third-party notices", 820, 640)
        self.text = QPlainTextEdit(third_party_notices(), readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName("Third-party notices")
        self.setLayout(column(self.text, margin=10))
