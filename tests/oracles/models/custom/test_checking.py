import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.data import FileInputs
from oracles.errors import InputError, ModelError
from oracles.models.custom import CustomSettings, check_model, write_template
from tests.oracles.models.custom.support import HANGING, hanging_ids, settings_for


def checked(folder, source, cancel=None, **keys):
    return check_model(settings_for(folder, source, **keys), FileInputs(folder), cancel)


def test_the_template_fits_the_starter_with_or_without_its_options(tmp_path):
    path = tmp_path / "model.py"
    write_template(path)
    plain = check_model(CustomSettings.starter(), FileInputs(tmp_path))
    assert plain.passed
    name, mean, noise = plain.table.rows[2]
    assert name == "customers"
    assert mean == pytest.approx(105, abs=4 * (105 / plain.replications) ** 0.5)
    assert noise == pytest.approx(105**0.5, rel=0.5)

    path.write_text(re.sub(r"(?m)^# (def |    )", r"\1", path.read_text()))
    assert check_model(CustomSettings.starter(), FileInputs(tmp_path)).outputs == plain.outputs
    with pytest.raises(InputError, match="exists already"):
        write_template(path)
    assert "\ndef simulate_batch" in path.read_text()


def test_a_check_works_before_the_names_are_right(tmp_path):
    source = """
        def simulate(x, rng): return {"costs": x.a, "label": "day"}
        def feasible(x): return x.a == 7
    """
    check = checked(tmp_path, source)
    assert (check.missing, check.passed, check.repeatable) == (("cost",), False, True)
    assert check.table.rows == [("costs", 7, 0), ("label", None, None)]
    assert 'Did you mean "costs"?' in check.sentences[2]
    assert "finite number" in check.sentences[3]


@pytest.mark.parametrize(
    "source",
    [
        "import random\nDRAWN = random.random()\ndef simulate(x, rng): return {'cost': DRAWN}",
        "seen = []\ndef simulate(x, rng): seen.append(1); return {'cost': len(seen)}",
        "def simulate_batch(x, rngs): return {'cost': rngs[0].random(len(rngs))}",
    ],
)
def test_a_model_that_cannot_repeat_itself_is_found_out(tmp_path, source):
    check = checked(tmp_path, source, objective=None)
    assert not check.repeatable
    assert "different results" in check.sentences[1]


def test_a_check_can_be_cancelled(tmp_path):
    cancel, variables = threading.Event(), [{"name": "a", "low": 9, "high": 9}]
    with ThreadPoolExecutor(1) as threads:
        check = threads.submit(checked, tmp_path, HANGING, cancel, variables=variables)
        hanging_ids(tmp_path)
        cancel.set()
        with pytest.raises(ModelError, match="stopped"):
            check.result(30)
