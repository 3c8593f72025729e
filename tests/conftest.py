import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if windows := os.environ.get("WINDIR"):  # There, Qt finds no fonts without a screen.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(windows, "Fonts")))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Keep logs, history and preferences out of the user's folders."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("SIMLATTICE_HOME", str(home))
    return home


@pytest.fixture
def real_data():
    """The folder of real files, which is not part of the repository."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data files are not beside this checkout")
    return folder
