import os
import tomllib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.data import FileInputs
from app.jobs.search.preparation import build_problem
from app.study import InputError, Study, load_study, save_study
from app.study.problems.registry import PROBLEMS
from app.study.study import Origin, with_run
from app.study.study_file import ChangedOnDiskError, parse_study, study_text
from app.study.tables import TABLES, RunSettings
from app.study.validation import nested_settings
from resources import FOLDER as RESOURCES
from solvers.registry import SOLVERS

EXAMPLES = sorted((RESOURCES / "examples").glob("*.toml"))
SHOP = """\
# The corner shop
format = 1

[problem]  # what we stock
name = "inventory"
# From the till.
demand = { file = "sales.csv", column = "Sold" }  # a year
fixed_cost = 60  # the van
min_fill_rate = 0.95  # promised to head office
reorder_point = [
    20,  # one shelf
    80,
]

# How long to run
[run]
budget = 200_000  # a second or so
# the end
"""
CLINIC = """\
format = 1

[problem]
name = "custom"
file = "model.py"
objective = "cost"
variables = [
    { name = "nurses", low = 1, high = 8 },  # on days
    { name = "rooms", low = 2, high = 16 },  # upstairs
]

[[problem.limits]]  # first promise
output = "wait"
at_most = 8  # minutes

[[problem.limits]]  # second promise
output = "seen"
at_least = 0.9  # nine in ten

[run]
seed = 3  # lucky
"""
DOTTED = """\
format = 1
problem.name = "inventory"  # one
problem.demand.file = "sales.csv"  # two
run.budget = 500  # three
problem.min_fill_rate = 0.9  # four
"""
SCATTERED = """\
format = 1
[problem.demand]  # one
file = "sales.csv"  # two
[run]
budget = 500  # three
[problem]
name = "inventory"
min_fill_rate = 0.9  # four"""
INLINE = """\
format = 1
problem = { name = "inventory", demand = { file = "sales.csv" }, min_fill_rate = 0.9 }  # one
"""


def opened(text):
    return replace(parse_study(text, Path.cwd()), origin=Origin(Path("study.toml"), text))


def changed(study, **problem):
    content = study.to_dict()
    content["problem"] = {k: v for k, v in (content["problem"] | problem).items() if v is not None}
    return replace(Study.from_dict(content, study.folder), origin=study.origin)


def saved(study):
    """The text, having checked that it means the study and has all the old comments."""
    text = study_text(study)
    assert parse_study(text, study.folder) == study
    for line in study.origin.text.splitlines() if study.origin else ():
        if "# " in line:
            assert line[line.index("# ") :] in text
    return text


@pytest.mark.parametrize("text", [SHOP, CLINIC, DOTTED, SCATTERED, INLINE])
def test_an_unchanged_study_keeps_its_text(text):
    assert study_text(opened(text)) == text


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_unchanged_example_keeps_its_text(path):
    study = load_study(path)
    assert study_text(study) == study.origin.text


def test_a_change_touches_only_its_own_value():
    assert saved(changed(opened(SHOP), fixed_cost=75)) == SHOP.replace("= 60", "= 75")


def test_a_change_inside_an_inline_table_touches_only_that():
    study = changed(opened(SHOP), demand={"file": "sales.csv", "column": "Units"})
    assert saved(study) == SHOP.replace("Sold", "Units")


def test_windows_line_endings_stay():
    text = saved(changed(opened(SHOP.replace("\n", "\r\n")), lead_time=3, min_fill_rate=0.9))
    assert text.count("\n") == text.count("\r\n") == SHOP.count("\n") + 1


def test_the_comment_of_a_removed_setting_stays_with_its_line():
    text = saved(changed(opened(SHOP), min_fill_rate=None, max_stockout_rate=0.1))
    assert "# min_fill_rate = 0.95  # promised to head office\n" in text


@pytest.mark.parametrize("text", [SHOP, DOTTED, SCATTERED, INLINE])
@pytest.mark.parametrize(
    "edit",
    [
        lambda s: changed(s, demand={"poisson": 4}, lead_time=2, reorder_point=[1, 9]),
        lambda s: changed(s, demand={"file": "b.csv", "item": "Tea # 2", "weekdays": ["Mon"]}),
        lambda s: replace(with_run(s, seed=9, budget=7), title="Shop", description="a\n[run]\nb"),
        lambda s: replace(s, solver=SOLVERS["cgr-spline"]()),
        lambda s: replace(s, problem=PROBLEMS["staffing"].starter()),
        lambda s: replace(s, problem=PROBLEMS["custom"].starter()),
        lambda s: replace(s, tables={"compare": TABLES["compare"](runs=3)}),
    ],
)
def test_every_layout_survives_every_kind_of_edit(text, edit):
    again = opened(saved(edit(opened(text))))
    original = opened(text)
    assert parse_study(study_text(replace(original, origin=again.origin)), Path.cwd()) == original


def test_comments_stay_with_their_rows_when_one_goes():
    study = opened(CLINIC)
    problem = study.to_dict()["problem"]
    text = saved(changed(study, limits=problem["limits"][1:], variables=problem["variables"][1:]))
    assert '[[problem.limits]]  # second promise\noutput = "seen"\nat_least = 0.9  # nine' in text
    assert '\n    { name = "rooms", low = 2, high = 16 },  # upstairs' in text


def test_rows_can_be_added_and_all_removed():
    study = opened(CLINIC)
    problem = study.to_dict()["problem"]
    more = changed(
        study,
        limits=[*problem["limits"], {"output": "idle", "at_most": 2}],
        variables=[*problem["variables"], {"name": "beds", "low": 0, "high": 3}],
        timeout_seconds=5,
    )
    text = saved(more)
    assert text.count("[[problem.limits]]") == 3
    assert "share" not in text
    saved(changed(study, limits=[]))


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_new_study_of_each_problem_comes_back_the_same(name, tmp_path):
    study = Study(PROBLEMS[name].starter(), folder=tmp_path)
    assert save_study(study, tmp_path / "new.toml") == study == load_study(tmp_path / "new.toml")


@pytest.mark.parametrize("name", SOLVERS)
def test_each_solver_comes_back_the_same(name):
    saved(replace(opened(SHOP), solver=SOLVERS[name]()))


def test_a_new_file_leaves_out_obscure_defaults():
    content = tomllib.loads(saved(replace(opened(SHOP), origin=None)))
    assert content["problem"]["demand"] == {"file": "sales.csv", "column": "Sold"}
    assert "seed" not in content["run"]
    assert "holding_cost" in content["problem"]


@given(st.text(), st.text(min_size=1))
def test_any_text_comes_back_the_same(title, item):
    study = changed(replace(opened(SHOP), title=title), demand={"file": "a.csv", "item": item})
    saved(study)
    saved(replace(study, origin=None))


@pytest.mark.parametrize("title", ["\x1b[0m", "\x7f", "a\r\nb", '"""', "\\"])
def test_awkward_text_comes_back_the_same(title):
    saved(replace(opened(SHOP.replace("\n", "\r\n")), title=title))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_reads_what_editors_write(tmp_path, encoding):
    (tmp_path / "s.toml").write_text(f'title = "Café"\n{SHOP}', encoding)
    assert load_study(tmp_path / "s.toml").title == "Café"


def test_old_line_ends_and_no_break_spaces_do_no_harm(tmp_path):
    text = f'title\xa0=\xa0"A\xa0shop"\u200b\n{SHOP}'.replace("\n", "\r")
    (tmp_path / "s.toml").write_bytes(text.encode())
    study = load_study(tmp_path / "s.toml")
    assert (study.title, study.problem) == ("A\xa0shop", opened(SHOP).problem)
    save_study(replace(study, title="Kiosk"), tmp_path / "s.toml")
    assert load_study(tmp_path / "s.toml").title == "Kiosk"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "no .problem. table"),
        (b"format = 2\n[problem]\nnew = 1", "newer SimLattice"),
        ("\n\ntitle = 'Хлеб'".encode("cp1251"), "Line 3 is not UTF-8"),
        ("\ntitle = “Shop”".encode(), "Line 2 has a curly quotation mark"),
        (b"a." * 20_000 + b"a = 1", "Line 1 has a key of more than 16 parts"),
        (b"\n[" + b'"a" . ' * 20_000 + b"a]", "Line 2 has a key of more than 16 parts"),
        (b"a = [" + b"1," * 1_100_000 + b"]", "more than 2,000,000 characters"),
        (b'a = "' + b'\\"' * 200_000, "not a valid study file"),
        (b'[problem]\nfile = "C:\\Users\\me"', "write / in place of"),
        (b"[problem\n", "line 1"),
        (b"a = " + b"[" * 5000, "not a valid study file"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, content, words):
    (tmp_path / "bad.toml").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.toml: .*{words}"):
        load_study(tmp_path / "bad.toml")


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be opened"):
        load_study(tmp_path / "none.toml")
    with pytest.raises(InputError, match="folder"):
        load_study(tmp_path)
    with pytest.raises(InputError, match="folder"):
        save_study(opened(SHOP), tmp_path)


@pytest.mark.parametrize(
    "theirs", [SHOP.encode() + b"# theirs\n", b"\xff\xff"], ids=["text", "junk"]
)
def test_someone_elses_changes_are_not_overwritten_unasked(tmp_path, theirs):
    path = tmp_path / "shop.toml"
    path.write_text(SHOP)
    study = with_run(load_study(path), seed=5)
    path.write_bytes(theirs)
    with pytest.raises(ChangedOnDiskError):
        save_study(study, path)
    assert path.read_bytes() == theirs
    save_study(save_study(study, path, overwrite_changes=True), path)
    assert load_study(path).run.seed == 5


def test_a_full_disk_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "shop.toml"
    path.write_text(SHOP)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        save_study(with_run(load_study(path), seed=5), path)
    assert path.read_text() == SHOP
    assert list(tmp_path.iterdir()) == [path]


@pytest.fixture
def folders(tmp_path):
    old, new = tmp_path / "old", tmp_path / "deep" / "new"
    old.mkdir()
    new.mkdir(parents=True)
    return old, new


def test_save_as_keeps_the_data_within_reach(folders, tmp_path):
    old, new = folders
    (old / "sales.csv").write_text("Sold\n30\n50\n40\n")
    (old / "shop.toml").write_text(SHOP)
    with suppress(OSError):  # Through a link too, where the system allows one.
        (tmp_path / "link").symlink_to(new)
        new = tmp_path / "link"
    moved = save_study(load_study(old / "shop.toml"), new / "copy.toml")
    assert moved == load_study(new / "copy.toml")
    assert moved.origin.text == SHOP.replace("sales.csv", "../../old/sales.csv")
    assert build_problem(moved).domain.dimension == 2


def test_save_as_moves_only_the_words_of_a_command_that_are_files(folders):
    old, new = folders
    for name in ("model.R", "days.csv", "model.py"):
        (old / name).touch()
    (old / "s.toml").write_text(CLINIC)
    study = load_study(old / "s.toml")
    command = changed(study, file=None, command=["Rscript", "model.R", "--in=days.csv", "1.5"])
    assert save_study(command, new / "a.toml").problem.command == (
        *("Rscript", "../../old/model.R"),
        *("--in=../../old/days.csv", "1.5"),
    )
    script = save_study(changed(study, python="python3.12"), new / "b.toml").problem
    assert (script.file, script.python) == ("../../old/model.py", "python3.12")


@pytest.mark.parametrize("name", ["clinic", "external", "scenarios"])
def test_saving_an_example_copies_its_files(name, tmp_path):
    example = load_study(RESOURCES / "examples" / f"{name}.toml")
    copy = save_study(example, tmp_path / "mine.toml")
    assert copy.problem.code_fingerprint(FileInputs(tmp_path)) == example.problem.code_fingerprint(
        FileInputs(example.folder)
    )


def test_saving_an_example_overwrites_no_file_of_the_users(tmp_path):
    (tmp_path / "clinic.py").write_text("mine")
    with pytest.raises(InputError, match="already has another file"):
        save_study(load_study(RESOURCES / "examples" / "clinic.toml"), tmp_path / "mine.toml")
    assert (tmp_path / "clinic.py").read_text() == "mine"


def keys_of(kind):
    inner = (k for f in kind.model_fields.values() for k in nested_settings(f.annotation))
    return sorted({*kind.model_fields, *(key for nested in inner for key in keys_of(nested))})


def values(keys):
    odd = st.sampled_from([0, 1, -1, 0.5, 2**63, 10**400, 1e308, "", "07:00", "25:99", "Mon", "\0"])
    atoms = odd | st.booleans() | st.floats() | st.text(max_size=6) | st.dates() | st.times()
    return st.recursive(
        atoms,
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3),
        max_leaves=5,
    )


def spoil(data, table, keys):
    """Put any value at some place in a valid table."""
    inner = [v for v in table.values() if isinstance(v, dict)]
    inner += [r for v in table.values() if isinstance(v, list) for r in v if isinstance(r, dict)]
    data.draw(st.sampled_from([table, *inner]))[data.draw(keys)] = data.draw(values(keys))


@pytest.mark.parametrize("name", PROBLEMS)
@settings(max_examples=40)
@given(data=st.data())
def test_any_settings_give_a_study_that_saves_or_an_input_error(name, data):
    solver = SOLVERS[data.draw(st.sampled_from(list(SOLVERS)))]
    content = Study(PROBLEMS[name].starter(), solver()).to_dict()
    kinds = {"problem": PROBLEMS[name], "solver": solver, "run": RunSettings, **TABLES}
    table = data.draw(st.just("problem") | st.sampled_from(list(kinds)))
    spoil(data, content.setdefault(table, {}), st.sampled_from(["name", *keys_of(kinds[table])]))
    try:
        study = Study.from_dict(content)
    except InputError as error:
        message = str(error)
    else:
        message = saved(study)
    assert table in message


@settings(max_examples=150)
@given(st.sampled_from([SHOP, CLINIC, DOTTED, SCATTERED]), st.data())
def test_any_damage_to_a_file_gives_a_study_or_an_input_error(text, data):
    start = data.draw(st.integers(0, len(text)))
    junk = data.draw(st.text("[]{}=,.\"'#\n\\-019aé\0 ", max_size=4))
    damaged = text[:start] + junk + text[start + data.draw(st.integers(0, 12)) :]
    with suppress(InputError):
        study = with_run(opened(damaged), seed=77)
        assert parse_study(study_text(study), study.folder) == study
