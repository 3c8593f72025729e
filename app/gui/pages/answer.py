"""The result in words, above the plots."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from app.gui.widgets.basic import column, empty, label, panel, row, say
from app.results import wording
from app.results.result import Result
from oracles.problem import Problem
from solvers.progress import Progress

_BADGES = {"meets": "✓ Meets the targets", "too-close": "? Too close to call", "fails": "✕ Misses"}


class SummaryStrip(QWidget):
    """The summary of a job of many runs, kept low so that its tables get the room."""

    def __init__(self) -> None:
        super().__init__()
        self.badge, self.headline = label(kind="status", wrap=False), label(kind="heading")
        self.cautions, self.details, self.grounds = (
            label(kind="advice"),
            label(),
            label(kind="hint"),
        )
        top = row(self.headline, column(self.badge, None))
        top.setStretch(0, 1)
        self.setLayout(column(top, self.cautions, self.details, self.grounds, spacing=2))
        self.hide()

    def show_summary(self, summary: wording.Summary | None) -> None:
        self.setVisible(summary is not None)
        if summary:
            verdict = summary.verdict
            say(self.badge, _BADGES[verdict] if verdict else "", verdict or "status")
            say(self.headline, summary.headline)
            say(self.cautions, " ".join(summary.cautions))
            say(self.details, " ".join(summary.sentences))
            say(self.grounds, "\n".join(summary.grounds))


class AnswerPanel(QFrame):
    def __init__(self, *actions: QPushButton) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.badge, self.headline = label(kind="status", wrap=False), label(kind="title")
        self.lead, self.details = label(kind="heading"), label()
        self.caveat, self.cautions = label(kind="advice"), label(kind="advice")
        self.grounds = label(kind="hint")
        for words in (self.headline, self.lead, self.details):
            words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._actions = actions
        top = row(self.headline, column(self.badge, None))
        top.setStretch(0, 1)
        foot = row(*actions, self.caveat, spacing=6)
        foot.setStretch(len(actions), 1)
        self._list = column(spacing=5)
        self._asides = panel(self._list)
        body = row(spacing=24)
        body.addLayout(column(self.lead, self.details, spacing=2), 1)
        body.addWidget(self._asides, 1)
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(top, self.cautions, body, self.grounds, foot, spacing=6, margin=12))
        self.invite("")

    def invite(self, description: str) -> None:
        words = "Check the settings on the left, then press Run."
        self._show("", "status", words, ["", description])

    def show_unfinished(self) -> None:
        self._show("", "status", "This run did not finish.", ["", "Below is how far it came."])

    def show_working(self, problem: Problem | None, latest: Progress | None) -> None:
        if problem is None or latest is None:
            words = (
                "The first run of a kind of problem also compiles it, which takes a few seconds."
            )
            self._show("Working", "status", "Getting ready…", ["", words])
            return
        objective, best = problem.objective, latest.leading
        value = wording.number(objective.sign * best.cost, best.cost_sd / best.count**0.5)
        cost = f"{objective.name}: {value} {objective.unit}".strip()
        sentences = [f"{cost}.", "This is the best so far, and has not been checked yet."]
        self._show("Searching", "status", f"{problem.describe(best.plan)}.", sentences)

    def show_paused(self, paused: bool) -> None:
        """For a run that is under way."""
        if paused or self.badge.text() == "Paused":
            say(self.badge, "Paused" if paused else "Searching", "status")

    def show_result(self, result: Result, summary: wording.Summary) -> None:
        answer = result.answer
        badge, kind = "", "status"
        if answer and answer.constraints and answer.replications:
            badge, kind = _BADGES[answer.verdict], answer.verdict
        elif answer and answer.constraints:
            badge = "Not checked"
        self._show(badge, kind, summary.headline, summary.sentences, answer is not None)
        say(self.cautions, " ".join(summary.cautions))
        say(self.grounds, "\n".join(summary.grounds))

    def _show(
        self, badge: str, kind: str, headline: str, sentences: Sequence[str], done: bool = False
    ) -> None:
        """The first two sentences are the answer itself. The rest stand beside them."""
        say(self.badge, badge, kind)
        say(self.headline, headline)
        say(self.lead, sentences[0])
        say(self.details, "".join(sentences[1:2]))
        empty(self._list)
        for sentence in sentences[2:]:
            self._list.addWidget(label(sentence, "aside"))
        self._asides.setVisible(len(sentences) > 2)
        for words in (self.caveat, self.cautions, self.grounds):
            say(words, "")
        self.caveat.setVisible(done)
        for action in self._actions:
            action.setVisible(done)
