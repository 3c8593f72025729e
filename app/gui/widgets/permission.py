"""Asks before the window runs code that came with a study."""

from PySide6.QtWidgets import QWidget

from app.gui.state.background import awaited
from app.gui.widgets import messages
from app.storage import permissions
from app.study.study import Study


def permitted(parent: QWidget, study: Study) -> bool:
    """Raises InputError when the model's files cannot be read."""
    words = awaited(lambda: permissions.permission_needed(study))
    if words and not messages.ask(parent, words, ["Run it"]):
        return False
    if words:
        awaited(lambda: permissions.approve(study))
    return True
