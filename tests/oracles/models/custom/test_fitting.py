import textwrap
import tomllib

import pytest

from app.data import FileInputs
from oracles.errors import InputError
from oracles.models.custom import CustomSettings, check_model, write_template
from oracles.models.custom.fitting import fitted, read_interface
from resources import FOLDER

EXAMPLES = FOLDER / "examples"
TEMPLATE = CustomSettings.starter().model_dump(mode="json", exclude_none=True)

IN_A_CLASS = """
    SPEED = {"air": 1, "sea": 9}

    class Depot:
        def __init__(self, rng, plan):
            self.plan = plan
            self.stats = {"late": 0}

        def run(self):
            self.stats["total_cost"] = self.plan.vans * SPEED[self.plan["freight"]]
            self.stats["fuel_cost"] = sorted([1j], key=lambda plan: plan.real)[0].imag
            return self.stats

    def simulate(x, rng):
        return Depot(rng, x).run()
"""


def interface(folder, source):
    (folder / "mine.py").write_text(textwrap.dedent(source), encoding="utf-8")
    return read_interface(folder / "mine.py")


@pytest.mark.parametrize(
    ("source", "variables", "outputs"),
    [
        ("def simulate(x, rng):\n s, q = x\n return dict(cost=s, q=q)", "s q", "cost q"),
        ("def simulate(p, g):\n n = int(p[1])\n return {'y': n + p[0]}", "x1 n", "y"),
        ("def simulate(x, g):\n a, b = x[1], x[0]\n return {'y': a, 't': 'text'}", "b a", "y"),
        ("def simulate(x, g): return {'y': x.count(1) + sum(x.n for x in [])+x.m}", "m", "y"),
        ("def f(a, b, g): return {'y': a}\ndef simulate(x, g): return f(*x, g)", "a b", "y"),
        (
            "C = [1, 2, 3]\ndef simulate(x, g): return {'y': sum(a * c for a, c in zip(x, C))}",
            "x1 x2 x3",
            "y",
        ),
        (
            "def simulate(x, g):\n out = {'a': x.u}\n out['b'] = 1\n return {**out} | {'c': 2}\n"
            "def feasible(x): return x.v > 0",
            "u v",
            "a b c",
        ),
        (IN_A_CLASS, "vans freight", "late total_cost fuel_cost"),
    ],
)
def test_a_study_is_fitted_to_the_source_and_then_runs(tmp_path, source, variables, outputs):
    found = interface(tmp_path, source)
    assert [variable.name for variable in found.variables] == variables.split()
    assert set(found.outputs) == set(outputs.split())
    table = fitted(TEMPLATE | {"file": "mine.py"}, found, TEMPLATE)
    assert check_model(CustomSettings(**table), FileInputs(tmp_path)).passed


def test_choices_and_the_objective_are_read_without_running_anything(tmp_path):
    source = """
        open(__file__ + ".ran", "w")
        def simulate(x, rng):
            rule = x.rule
            if rule == "fifo" or rule in ("lifo", "random"):
                return {"revenue": 1, "profit": x.price}
    """
    table = fitted(TEMPLATE, interface(tmp_path, source), TEMPLATE)
    assert table["variables"][0] == {"name": "rule", "choices": ["fifo", "lifo", "random"]}
    assert (table["objective"], table["goal"], table["limits"]) == ("profit", "maximise", [])
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]
    depot = fitted(TEMPLATE, interface(tmp_path, IN_A_CLASS), TEMPLATE)
    assert (depot["objective"], depot["variables"][1]["choices"]) == ("total_cost", ["air", "sea"])


def test_a_study_that_suits_its_file_is_left_alone(tmp_path):
    write_template(tmp_path / "model.py")
    assert fitted(TEMPLATE, read_interface(tmp_path / "model.py"), TEMPLATE) == TEMPLATE
    for name in ("clinic", "scenarios"):
        table = tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))["problem"]
        found = read_interface(EXAMPLES / f"{name}.py")
        assert {v.name for v in found.variables} == {row["name"] for row in table["variables"]}
        assert fitted(table, found, TEMPLATE) == table


def test_a_file_that_is_no_model_is_named(tmp_path):
    assert not interface(tmp_path, "def run(): pass").has_simulate
    with pytest.raises(InputError, match=r"mine\.py, line 2 is not valid Python"):
        interface(tmp_path, "x = 1\ndef simulate(x rng): pass")
