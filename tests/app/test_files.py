import os
from pathlib import Path

import pytest

from app.files import write_text
from oracles.errors import InputError


@pytest.mark.parametrize(
    ("code", "advice"), [(5, "such as Excel"), (32, "such as Excel"), (112, "another folder")]
)
def test_windows_refusing_to_replace_a_file_is_explained(tmp_path, monkeypatch, code, advice):
    def refuse(scratch, target):
        error = PermissionError(13, "Refused", os.fspath(scratch), None, os.fspath(target))
        error.winerror = code
        raise error

    plan = tmp_path / "plan.csv"
    plan.write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match=advice):
        write_text(plan, "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
