"""The plan for a catalogue, as a table that fills the page, and the plan for one item's dates."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QStackedWidget, QTabBar, QWidget

from app.gui.charts.board import Board
from app.gui.charts.table import TableView
from app.gui.pages.job_page import JobPage
from app.gui.pages.stock.item_dialog import ItemDialog
from app.gui.state.background import awaited
from app.gui.state.document import Document
from app.gui.state.runner import Runner
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, panel, row
from app.jobs.kinds.stock import plan_views
from app.jobs.kinds.stock.catalogue import Catalogue
from app.jobs.kinds.stock.dated_stock import DatedCatalogue, DatedItem
from app.results.exports import require_exportable
from app.results.report import export_views
from app.storage.history.source import files_read
from app.study.study import display_name
from oracles.views import Table, View

_TABS = {
    plan_views.ITEMS: "Overview",
    plan_views.ORDERS: "To order today",
    plan_views.MIN_MAX: "Min and max",
    plan_views.BY_DATE: "By date",
}
_REST = "Cost and service"


class ItemPage(JobPage):
    title, table, kinds = DatedItem.title, "horizon", (DatedItem,)
    invitation = "Press Run to forecast the item's demand and plan its stock for the dates ahead."

    evaluation_asked = Signal()

    def make_header(self) -> QWidget:
        evaluate = button("Evaluate my plan…", self.evaluation_asked.emit)
        return panel(row(self.go, evaluate, self.export_button, None))


class CataloguePage(JobPage):
    title, table, kinds = Catalogue.title, "catalogue", (DatedCatalogue, Catalogue)
    invitation = (
        "Press Run to plan every item. The Items tab on the left sets one target for them all, "
        "and says which columns hold costs, lead times and today's stock."
    )

    stock_asked = Signal()

    def __init__(self, document: Document, runner: Runner) -> None:
        self._tables: list[Table] = []
        self._tab_titles: list[str] = []
        self._left_out: object = None
        super().__init__(document, runner)
        self.show_views([])

    def make_header(self) -> QWidget:
        header = QWidget()  # The buttons stand below the table, which gets the room.
        header.setFixedHeight(0)
        return header

    def make_body(self) -> QWidget:
        self.tabs, self.grid = QTabBar(expanding=False, drawBase=False), TableView()
        self.tabs.setAccessibleName("What to show")
        self.tabs.currentChanged.connect(self._show_tab)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the items")
        self.search.setFixedWidth(220)
        self.search.textChanged.connect(self._show_tab)
        self.grid.activated.connect(self._open)
        self.grid.selectionModel().selectionChanged.connect(self._follow_selection)
        self.board = Board(self.invitation, scrolls=False)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.board)
        self._stack.addWidget(self.grid)
        tip = "Takes the selected items out of the study. The Items tab lists them."
        self.leave_out = button("Leave out", self._leave_out, tip=tip)
        tip = "Writes this table alone, one row a line, for a spreadsheet or an ERP."
        self.export_table = button("Export this table…", self._export_table, tip=tip)
        self._count = label(kind="hint", wrap=False)
        tip = "Give the stock on hand and run again, for a list of what to order."
        self._ask_stock = button("What to order today…", self.stock_asked.emit, "link", tip)
        self._top = panel(row(self.tabs, self._ask_stock, None, self.search))
        foot = row(
            self._count, None, self.leave_out, self.export_table, self.export_button, self.go
        )
        layout = column(self._top, self._stack, foot, spacing=6)
        layout.setStretch(1, 1)
        return panel(layout)

    def show_views(self, views: list[View]) -> None:
        self._tables = [v for v in views if isinstance(v, Table) and v.title in _TABS]
        rest = [v for v in views if not (isinstance(v, Table) and v.title in _TABS)]
        self.board.show_views(rest)
        has_chart = any(not isinstance(view, Table) for view in rest)
        titles = [_TABS[table.title] for table in self._tables]
        titles += [_REST if has_chart else "Assumptions"] * bool(rest)
        if titles != self._tab_titles:
            self._tab_titles = titles
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for title in titles:
                self.tabs.addTab(title)
            self.tabs.blockSignals(False)
        self._top.setVisible(bool(views))
        self._ask_stock.setHidden(_TABS[plan_views.ORDERS] in titles)
        self._show_tab()

    def _table(self) -> Table | None:
        place = self.tabs.currentIndex()
        return self._tables[place] if 0 <= place < len(self._tables) else None

    def _show_tab(self) -> None:
        table = self._table()
        self._stack.setCurrentWidget(self.grid if table else self.board)
        for widget in (self.search, self.leave_out, self.export_table, self._count):
            widget.setVisible(table is not None)
        if table is None:
            return
        left_out = set(self._document.table("catalogue").get("leave_out", ()))
        words = self.search.text().casefold().split()
        texts = (" ".join(c for c in r if isinstance(c, str)).casefold() for r in table.rows)
        rows = [
            cells
            for cells, text in zip(table.rows, texts, strict=True)
            if cells[0] not in left_out and all(word in text for word in words)
        ]
        if table.title != self.grid.content.table.title:
            self.grid.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.grid.show_table(replace(table, rows=rows))
        shown = f"{len(rows):,} of {len(table.rows):,} rows. " * (len(rows) < len(table.rows))
        self._count.setText(f"{shown}Double-click an item for its history and plan.")
        self._follow_selection()

    def _selected(self) -> list[str]:
        rows = sorted({index.row() for index in self.grid.selectedIndexes()})
        return list(dict.fromkeys(str(self.grid.content.cell(each, 0)) for each in rows))

    def _follow_selection(self) -> None:
        self.leave_out.setEnabled(self.grid.selectionModel().hasSelection())

    def _leave_out(self) -> None:
        table = self._document.table("catalogue")
        names = list(dict.fromkeys([*table.get("leave_out", ()), *self._selected()]))
        self._document.change(catalogue=table | {"leave_out": names})

    def _follow(self) -> None:
        super()._follow()
        left_out = self._document.table("catalogue").get("leave_out")
        if left_out != self._left_out:
            self._left_out = left_out
            self._show_tab()

    def _open(self, index: QModelIndex) -> None:
        job, name = self.job, self.grid.content.cell(index.row(), 0)
        if isinstance(job, Catalogue | DatedCatalogue) and job.overview:
            plan = next(plan for plan in job.finished() if plan.name == name)
            ItemDialog(self, job.overview, plan).open()

    def _export_table(self) -> None:
        """As it is searched and sorted."""
        job, content = self.job, self.grid.content
        assert job is not None
        table = replace(content.table, rows=[content.table.rows[place] for place in content.order])
        name = f"{display_name(job.study)} - {table.title}"
        kinds = {".csv": "CSV", ".xlsx": "Spreadsheet"}
        if path := messages.choose_target(self, "Export this table", name, kinds):
            with messages.reporting(self):
                require_exportable(path, files_read(job.study))
                awaited(partial(export_views, path, [table]))
                messages.tell_saved(self, path)
