"""Asks before the window runs code that came with a study."""

from PySide6.QtWidgets import QWidget

from app.gui import messages
from app.gui.background import awaited
from app.study import trust
from app.study.study import Study


def permitted(parent: QWidget, study: Study) -> bool:
    """Raises InputError when the model's files cannot be read."""
    words = awaited(lambda: trust.permission_needed(study))
    if words and not messages.ask(parent, words, ["Run it"]):
        return False
    if words:
        awaited(lambda: trust.approve(study))
    return True
