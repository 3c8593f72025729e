"""After a crash, offers what was left: unsaved edits first, then interrupted runs."""

from contextlib import suppress
from functools import partial

from app.gui.widgets import messages
from app.gui.window import Window
from app.storage.drafts import AbandonedDraft, abandoned_drafts
from app.storage.history import Entry, History
from oracles.errors import InputError


def offer_recovery(window: Window) -> None:
    if drafts := abandoned_drafts():
        draft = drafts[0]
        words = f"“{draft.title}” has unsaved edits from {draft.edited:%d %B at %H:%M}."
        answers = [
            ("Recover them", partial(_recover, window, draft)),
            ("Discard", partial(_discard, window, draft)),
        ]
        window.notice.tell(words, answers)
    else:
        _offer_run(window)


def _offer_run(window: Window) -> None:
    with suppress(InputError):  # The history page and the next run both say what is wrong.
        for entry in History().interrupted()[:1]:
            from app.jobs.listing import progress_text

            words = f"The run of “{entry.title}” was interrupted after {progress_text(entry)}."
            answers = [
                ("Resume it", partial(window.resume, entry.id)),
                ("No thanks", partial(_dismiss, window, entry)),
            ]
            window.notice.tell(words, answers)


def _recover(window: Window, draft: AbandonedDraft) -> None:
    with messages.reporting(window):
        study = draft.restore()
        if window.files.may_leave():
            window.files.adopt(study, at_its_file=True, modified=True)
            window.files.keep_draft()
            _discard(window, draft)


def _discard(window: Window, draft: AbandonedDraft) -> None:
    draft.discard()
    offer_recovery(window)


def _dismiss(window: Window, entry: Entry) -> None:
    with messages.reporting(window):
        History().dismiss(entry.id)
        _offer_run(window)
