import shutil
from dataclasses import replace

import pytest

from app.storage.permissions import approve, permission_needed
from app.study import InputError, load_study
from app.study.study import with_run
from resources import FOLDER as RESOURCES
from tests.app.study.studies import bakery, shop


def with_model(study, **changes):
    return replace(study, problem=study.problem.model_copy(update=changes))


def test_a_built_in_model_needs_no_permission(tmp_path):
    assert permission_needed(shop(tmp_path)) is None


def test_asks_once_and_runs_nothing(tmp_path):
    study = bakery(tmp_path)
    (tmp_path / "model.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    assert str(tmp_path / "model.py") in permission_needed(study)
    approve(study)
    assert permission_needed(with_run(load_study(study.origin.path), seed=2)) is None
    assert not (tmp_path / "ran").exists()


def test_asks_again_when_the_file_an_import_or_the_command_changes(tmp_path):
    study = bakery(tmp_path)
    for name, source in [("model.py", "import helper"), ("helper.py", ""), ("helper.py", "x = 1")]:
        approve(study)
        (tmp_path / name).write_text(source)
        assert "has changed" in permission_needed(study)
    approve(study)
    assert "other-python" in permission_needed(with_model(study, python="other-python"))
    approve(with_model(study, file=None, command=("sim", "--fast")))
    assert '"--slow"' in permission_needed(with_model(study, file=None, command=("sim", "--slow")))


def test_permission_holds_for_one_folder_only(tmp_path):
    study = with_model(bakery(tmp_path), file=None, command=("make", "simulate"))
    approve(study)
    assert permission_needed(replace(study, folder=tmp_path.parent))


@pytest.mark.parametrize("name", ["clinic", "external", "scenarios"])
def test_examples_are_trusted_until_their_command_changes(name):
    example = load_study(RESOURCES / "examples" / f"{name}.toml")
    assert permission_needed(example) is None
    assert permission_needed(with_model(example, file=None, command=("other",)))


def test_a_copy_of_an_example_is_not_an_example(tmp_path):
    shutil.copytree(RESOURCES / "examples", tmp_path / "examples")
    assert permission_needed(load_study(tmp_path / "examples" / "clinic.toml"))


def test_an_example_whose_file_was_edited_needs_permission(tmp_path, monkeypatch):
    monkeypatch.setattr("app.storage.permissions.RESOURCES", tmp_path)
    example = bakery(tmp_path)
    assert permission_needed(example) is None
    (tmp_path / "model.py").write_text("# edited")
    assert "has changed" in permission_needed(example)


def test_a_missing_model_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.py"):
        permission_needed(with_model(bakery(tmp_path), file="gone.py"))


def test_permission_that_cannot_be_saved_lasts_until_the_app_closes(tmp_path, own_home):
    (own_home / "approved").touch()
    study = bakery(tmp_path)
    approve(study)
    assert permission_needed(study) is None
