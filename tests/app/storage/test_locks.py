import sqlite3
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest

from app.storage.locks import Lock, _read_only_uri


def test_a_lock_is_seen_in_a_folder_with_an_awkward_name(tmp_path):
    holder, onlooker = (Lock("job", tmp_path / "100% #1 é") for _ in range(2))
    assert holder.acquire()
    assert onlooker.is_held()
    holder.release()
    assert not onlooker.is_held()


@pytest.mark.skipif(sys.platform == "win32", reason="there it would need a real share")
def test_sqlite_opens_a_path_that_windows_would_take_for_a_share(tmp_path):
    """Elsewhere //tmp/x is /tmp/x, so "tmp" can stand in for the server."""
    (tmp_path / "lock").touch()
    share = SimpleNamespace(as_uri=lambda: (tmp_path / "lock").as_uri().replace("///", "//"))
    with closing(sqlite3.connect(_read_only_uri(share), uri=True)) as look:
        assert look.execute("PRAGMA user_version").fetchone() == (0,)
