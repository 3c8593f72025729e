import pytest

from app.storage.drafts import Draft, abandoned_drafts
from app.storage.locks import StudyLock
from app.study import load_study, save_study
from app.study.study import with_run
from app.study.study_file import ChangedOnDiskError
from tests.app.study.studies import python, shop

EDITOR = """
import sys
from app.study import load_study
from app.storage.drafts import Draft
from app.storage.locks import StudyLock
from app.study.study import with_run

lock, draft = StudyLock(sys.argv[1]), Draft()
draft.keep(with_run(load_study(sys.argv[1]), seed=42))
print(flush=True)
input()
"""


def test_edits_and_the_study_pass_on_when_their_window_is_killed(tmp_path):
    study = shop(tmp_path)
    path = study.origin.path
    with python(EDITOR, path) as other:
        other.stdout.readline()
        lock = StudyLock(path)
        assert lock.held_elsewhere
        assert abandoned_drafts() == []
        other.kill()
    assert not lock.held_elsewhere
    lock.close()

    (draft,) = abandoned_drafts()
    restored = draft.restore()
    assert (draft.title, restored, restored.origin) == (
        "Shop",
        with_run(study, seed=42),
        study.origin,
    )
    save_study(restored, path)
    assert "# on the corner" in load_study(path).origin.text
    with pytest.raises(ChangedOnDiskError):
        save_study(draft.restore(), path)
    draft.discard()
    assert abandoned_drafts() == []


def test_a_window_that_closes_leaves_nothing(tmp_path, own_home):
    draft = Draft()
    draft.keep(shop(tmp_path))
    assert list((own_home / "drafts").iterdir())
    assert abandoned_drafts() == []
    draft.close()
    assert not [path for path in own_home.rglob("*") if path.is_file()]


def test_two_windows_of_one_process_notice_each_other(tmp_path):
    first, second = StudyLock(tmp_path / "a.toml"), StudyLock(tmp_path / "x" / ".." / "a.toml")
    unrelated = StudyLock(tmp_path / "b.toml")
    assert [lock.held_elsewhere for lock in (first, second, unrelated)] == [False, True, False]
    first.close()
    assert not second.held_elsewhere


def test_a_damaged_draft_is_left_alone(own_home):
    (own_home / "drafts").mkdir()
    for number, content in enumerate([b"", b"[]", b"{}", b"\xff"]):
        (own_home / "drafts" / f"draft-{number}.json").write_bytes(content)
    assert abandoned_drafts() == []
    assert len(list((own_home / "drafts").iterdir())) == 4


def test_a_home_that_cannot_be_written_gives_a_warning(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SIMLATTICE_HOME", str(tmp_path / "file" / "home"))
    draft = Draft()
    draft.keep(shop(tmp_path))
    assert "Save the study to keep them" in draft.warning
    assert not StudyLock(tmp_path / "shop.toml").held_elsewhere
    assert abandoned_drafts() == []
    draft.close()
