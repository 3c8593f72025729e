"""Lays a report out on pages, as PDF. It needs no window, so the command line uses it too."""

import base64
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QEventLoop, QLocale, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QFontDatabase,
    QGuiApplication,
    QImage,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextOption,
)
from PySide6.QtSvg import QSvgRenderer

from app import __version__
from app.files import replacing
from oracles.errors import InputError

_DOTS_PER_INCH = 96
_FOOT = 26
_MOST_SHRINKING = 1.6
_ROOM_UNDER_A_HEADING = 70


def prepare() -> None:
    """Where there is no window, call this first, in the main thread."""
    if QGuiApplication.instance() is None:
        # Only on Linux may there be no screen, and only there does "offscreen" find fonts.
        QGuiApplication(["simlattice", *["-platform", "offscreen"] * (sys.platform == "linux")])
    if not QFontDatabase.families():
        raise InputError("A PDF needs a font, and this computer has none. Export as .html instead.")


def write_pdf(path: Path, html: str) -> None:
    """`html` keeps to what Qt's rich text knows. Its pictures are SVG, in data addresses."""
    QEventLoop()  # It readies this thread for the timers that the layout sets.
    content = QBuffer()
    content.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    is_american = QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    writer.setPageSize(QPageSize.PageSizeId.Letter if is_american else QPageSize.PageSizeId.A4)
    writer.setPageMargins(QMarginsF(16, 16, 16, 10), QPageLayout.Unit.Millimeter)
    writer.setResolution(_DOTS_PER_INCH)
    writer.setCreator(f"SimLattice {__version__}")
    document = _Document(html, writer)
    writer.setTitle(document.title)
    _print(document, writer)
    with replacing(path) as scratch:
        scratch.write_bytes(content.data().data())


class _Document(QTextDocument):
    def __init__(self, html: str, writer: QPdfWriter) -> None:
        super().__init__()
        font = QFont(QGuiApplication.font().family())
        font.setPixelSize(11)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.setDefaultFont(font)
        self.setUndoRedoEnabled(False)
        self.setDocumentMargin(0)
        self.setHtml(html)
        self.title = self.metaInformation(QTextDocument.MetaInformation.DocumentTitle)
        self._wrap(QTextOption.WrapMode.WordWrap)
        self._fit(writer)
        self._keep_headings_with_their_text()

    def loadResource(self, type: int, name: QUrl | str) -> Any:
        """A blank holds each chart's place, as Qt would turn the drawing into dots."""
        blank = QImage(1, 1, QImage.Format.Format_RGB32)
        blank.fill(Qt.GlobalColor.white)
        return blank

    def drawings(self) -> Iterator[tuple[QRectF, QSvgRenderer]]:
        for block in self._blocks():
            if block.text() == "\N{OBJECT REPLACEMENT CHARACTER}":
                picture = block.begin().fragment().charFormat().toImageFormat()
                if picture.isValid():
                    place = self._place_of(block)
                    place.setSize(QSizeF(picture.width(), picture.height()))
                    yield place, QSvgRenderer(base64.b64decode(picture.name().partition(",")[2]))

    def _fit(self, writer: QPdfWriter) -> None:
        """A table that is too wide turns the pages sideways, and then makes the print smaller."""
        self.setPageSize(QSizeF(writer.width(), writer.height() - _FOOT))
        if (wanted := self.size().width()) > 1.01 * writer.width():
            writer.setPageOrientation(QPageLayout.Orientation.Landscape)
            if (shrinking := max(wanted / writer.width(), 1)) > _MOST_SHRINKING:
                shrinking = _MOST_SHRINKING
                self._wrap(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
            self.setPageSize(QSizeF(writer.width(), writer.height() - _FOOT) * shrinking)

    def _wrap(self, mode: QTextOption.WrapMode) -> None:
        option = QTextOption()
        option.setWrapMode(mode)
        option.setUseDesignMetrics(True)
        self.setDefaultTextOption(option)

    def _keep_headings_with_their_text(self) -> None:
        height = self.pageSize().height()
        for block in [b for b in self._blocks() if b.blockFormat().headingLevel()]:
            place = self._place_of(block)
            room = _ROOM_UNDER_A_HEADING
            if (picture := block.next().begin().fragment().charFormat()).isImageFormat():
                room += round(picture.toImageFormat().height())
            if place.top() // height < (place.bottom() + room) // height:
                look = block.blockFormat()
                look.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                self.setLayoutEnabled(False)  # Qt loses text when it lays out only what changed.
                QTextCursor(block).setBlockFormat(look)
                self.setLayoutEnabled(True)

    def _place_of(self, block: QTextBlock) -> QRectF:
        """Its first line may have been moved on to the next page."""
        self.pageCount()  # It finishes the layout.
        place, lines = self.documentLayout().blockBoundingRect(block), block.layout()
        return place.translated(0, lines.lineAt(0).y() if lines.lineCount() else 0)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.begin()
        while block.isValid():
            yield block
            block = block.next()


def _print(document: _Document, writer: QPdfWriter) -> None:
    size, count, drawings = document.pageSize(), document.pageCount(), list(document.drawings())
    context: Any = QAbstractTextDocumentLayout.PaintContext()
    context.palette = QPalette(Qt.GlobalColor.white)  # Whatever the colours of the window.
    scale = writer.width() / size.width()
    with QPainter(writer) as painter:
        for page in range(count):
            if page:
                writer.newPage()
            context.clip = shown = QRectF(0, page * size.height(), size.width(), size.height())
            painter.save()
            painter.scale(scale, scale)
            painter.translate(0, -shown.top())
            painter.setClipRect(shown)
            document.documentLayout().draw(painter, context)
            for place, drawing in drawings:
                if shown.contains(place.center()):
                    drawing.render(painter, place)
            painter.restore()
            foot = QRectF(0, 0, writer.width(), writer.height())
            painter.setFont(document.defaultFont())
            painter.setPen(QColor("#56626E"))
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(foot, corner, f"Page {page + 1} of {count}")
