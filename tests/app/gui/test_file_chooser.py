"""Qt's own file chooser, which stands in where the system offers none."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from app.gui.state import preferences
from app.gui.widgets import messages
from tests.app.gui.user import wait


@pytest.mark.parametrize("saving", [False, True])
def test_a_whole_path_can_be_typed_key_by_key(user, tmp_path, saving):
    path = tmp_path / "exports" / "calls.csv"
    path.parent.mkdir()
    if not saving:
        path.write_text("1\n")

    def type_it(dialog):
        box = dialog.findChild(QLineEdit, "fileNameEdit")
        dialog.activateWindow()
        wait(box.hasFocus)
        box.clear()
        QTest.keyClicks(box, str(path))
        QTest.keyClick(box, Qt.Key.Key_Return)

    preferences.keep("folder", str(path.parent))
    user.answers.append(type_it)
    if saving:
        chosen = messages.choose_target(user.window, "Export", "plan", {".csv": "Table"})
    else:
        chosen = messages.choose_file(user.window, "Your calls", messages.TABLE_FILES)
    assert chosen == path
