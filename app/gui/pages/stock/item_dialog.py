"""One item of a catalogue: its history, forecast and plan."""

from PySide6.QtWidgets import QWidget

from app.gui.charts.board import Board
from app.gui.pages.answer import SummaryStrip
from app.gui.widgets.basic import button, column, row
from app.gui.widgets.frames import Dialog
from app.jobs.kinds.stock.outcomes import ItemPlan, Overview
from app.jobs.kinds.stock.plan_views import item_views
from app.jobs.kinds.stock.summary import item_summary


class ItemDialog(Dialog):
    def __init__(self, parent: QWidget, overview: Overview, plan: ItemPlan) -> None:
        super().__init__(parent, plan.name, 1080, 620)
        self.summary, self.board = SummaryStrip(), Board("It has no history to show.", scrolls=True)
        layout = column(
            self.summary, self.board, row(None, button("Close", self.reject)), margin=14
        )
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.summary.show_summary(item_summary(overview, plan))
        self.board.show_views(item_views(overview, plan))
