"""Every example in the manual runs, every link leads somewhere, and the reference is current."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import simlattice
from app import cli, study
from app.data.sources import CallSource, DemandSource
from app.jobs.kinds.registry import new_job
from app.study.reference import reference
from app.study.study import with_run
from app.study.validation import validated
from resources import FOLDER
from tests.app.jobs.support import finished

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MOST_BUDGET = 3_000
SOME_PROBLEM = {"name": "inventory", "min_fill_rate": 0.9}
PROBLEM_FOR_SOLVER = {"r-spline": {"name": "bus"}}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(*languages):
    chosen = [page for page in PAGES if any(blocks(page, language) for language in languages)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def among_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FOLDER / "examples", tmp_path / "examples"))


def check_study(content):
    """A part of a study is completed first. One that names data we lack is only validated."""
    sources = {"demand": DemandSource, "calls": CallSource}
    if content.keys() <= sources.keys():
        assert all(validated(sources[key], value, key) for key, value in content.items())
        return
    solver = content.get("solver", {}).get("name")
    content = {"problem": PROBLEM_FOR_SOLVER.get(solver, SOME_PROBLEM)} | content
    if content["problem"]["name"] == "simopt":
        pytest.importorskip("simopt")
    case = study.Study.from_dict(content)
    case = with_run(case, budget=min(case.run.most_replications, MOST_BUDGET))
    if "horizon" in case.tables:
        assert finished(new_job("plan", case)).to_json()
    else:
        assert study.run_study(case).best is not None


@pages_with("python", "toml")
def test_code_and_studies_run(page, among_examples):
    names = {"__name__": "manual"}
    for code in blocks(page, "python"):
        exec(code, names)
        if "simulate" in names:
            Path("model.py").write_text(code, "utf-8")
    for text in blocks(page, "toml"):
        check_study(tomllib.loads(text))


@pages_with("sh")
def test_commands_run(page, among_examples):
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True) or [""]
        if program == "simlattice" and arguments and "--cluster" not in arguments:
            assert cli.main(arguments) == 0, line


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https:)([^)\s]+)\)", page.read_text("utf-8")):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_reference_is_current():
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == reference()


def test_the_manual_lists_the_whole_public_api():
    manual = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    assert all(getattr(simlattice, name) is getattr(study, name) for name in study.__all__)
    assert [name for name in simlattice.__all__ if f"`{name}" not in manual] == []
