"""The tab that plans past dates again, and shows what would have come of it."""

from functools import partial

from app.gui.forms.editors import Editor, LineEditor
from app.gui.forms.numbers import read_number, write_number
from app.gui.pages.dates.editors import DateEditor
from app.gui.pages.job_controls import FormPage
from app.jobs.kinds.registry import KINDS
from app.study.study import Study


class BacktestPage(FormPage):
    title, table, verb = "Backtest", "backtest", "Run the backtest"
    kinds = tuple(kind for kind in KINDS.values() if kind.purpose == "backtest")
    invitation = (
        "Would it have worked? A backtest plans past dates from what was known before them, and "
        "replays those plans on what really happened. Leave the boxes empty for the latest dates."
    )
    columns = 3

    def _shape(self, study: Study) -> object:
        return None

    def _editors(self, study: Study) -> dict[str, Editor]:
        start = DateEditor("First date", "yyyy-mm-dd")
        start.wide = False
        start.pick.hide()
        editors: dict[str, Editor] = {"start": start}
        for key, name in (("rounds", "Rounds"), ("periods", "Length of a round")):
            editors[key] = LineEditor(name, partial(read_number, whole=True), write_number, "auto")
        return editors
