"""A notebook's parameters, as people type them."""

import contextlib

import nbformat
import papermill
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_notebook

from mkoa.problems._suites.cec2017 import FUNCTIONS
from mkoa.study import Protocol, read_parameters
from mkoa.study._parameters import convert
from mkoa.study._parameters_cell import read_cell

DEFAULTS = """
algorithms = "MKOA"
functions = "all"
runs = 20
max_iter = 500
max_evals = None
out = "results"
quick = False
"""


def injected(**given):
    return "# Parameters\n" + "".join(f"{k} = {v!r}\n" for k, v in given.items())


def after(*cells, **options):
    namespace = {"In": ["", *cells]}
    exec("\n".join(cells), namespace)
    return read_parameters(namespace, **options)


def as_under_papermill(**given):
    return after(DEFAULTS, injected(**given), quick={"runs": 2, "functions": "1"})


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("functions", 5, [5]),
        ("functions", "1,3,5", [1, 3, 5]),
        ("functions", "F1, f3", [1, 3]),
        ("functions", "4-10", [4, 5, 6, 7, 8, 9, 10]),
        ("functions", "F1 - F4 30", [1, 3, 4, 30]),
        ("functions", [1, "F3", "5-6"], [1, 3, 5, 6]),
        ("functions", "[1, 5]", [1, 5]),
        ("algorithms", " MKOA, gwo ,l-shade", ["MKOA", "GWO", "L-SHADE"]),
        ("quick", "false", False),
        ("quick", "TRUE", True),
        ("max_evals", 1e4, 10000),
        ("max_evals", "1e4", 10000),
        ("max_evals", "None", None),
        ("out", 2024, "2024"),
    ],
)
def test_parameters_mean_what_they_say(name, typed, meant):
    value = getattr(as_under_papermill(**{name: typed}), name)
    assert value == meant and type(value) is type(meant)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"run": 5}, "did you mean 'runs'"),
        ({"functions": "1,2"}, "F2 was withdrawn"),
        ({"functions": "1-99999999999"}, "F1 to F30"),
        ({"functions": "9-4"}, "backwards"),
        ({"functions": ""}, "empty"),
        ({"functions": "__import__('os').getcwd()"}, "unknown function"),
        ({"runs": "2**3"}, "runs must be a number"),
        ({"runs": 10**9}, "over the limit"),
        ({"quick": "maybe"}, "true or false"),
    ],
)
def test_mistakes_are_named(given, message):
    with pytest.raises(ValueError, match=message):
        as_under_papermill(**given)


def test_quick_and_the_default_iterations_yield_to_what_the_user_set():
    p = as_under_papermill(quick="true", runs=5, max_evals=10**5)
    assert (p.runs, p.functions, p.max_iter) == (5, [1], None)
    assert as_under_papermill(max_evals=100, max_iter=7).max_iter == 7


def budget_after(cell, given, monkeypatch, **options):
    """The two limits, and what was said, when `cell` is (max_iter, max_evals, quick)."""
    said = []
    monkeypatch.setattr("mkoa.study._parameters.get_ipython", lambda: True)
    monkeypatch.setattr("mkoa.study._parameters.say", said.append)
    source = "runs = 20\nmax_iter = {}\nmax_evals = {}\nquick = {}".format(*cell)
    p = after(source, *([injected(**given)] if given else []), **options)
    return (p.max_iter, p.max_evals), " ".join(said)


@pytest.mark.parametrize(
    ("default", "cell", "given", "limits", "replaced"),
    [
        ("max_iter", (500, None), {}, (500, None), None),
        ("max_iter", (500, 30000), {}, (None, 30000), "max_iter = 500"),
        ("max_iter", (None, 30000), {}, (None, 30000), None),
        ("max_iter", (500, 30000), {"runs": 3}, (None, 30000), "max_iter = 500"),
        ("max_iter", (500, 30000), {"max_evals": None}, (500, None), None),
        ("max_iter", (500, 30000), {"max_iter": 7}, (7, None), "max_evals = 30000"),
        ("max_iter", (500, None), {"max_evals": 900}, (None, 900), None),
        ("max_iter", (500, None), {"max_evals": 900, "max_iter": 7}, (7, 900), None),
        ("max_evals", (None, 10000), {}, (None, 10000), None),
        ("max_evals", (333, 10000), {}, (333, None), "max_evals = 10000"),
        ("max_evals", (None, 10000), {"max_iter": 333}, (333, None), None),
        ("max_evals", (None, 10000), {"max_evals": 900, "max_iter": 7}, (7, 900), None),
    ],
)
def test_one_budget_replaces_the_other(default, cell, given, limits, replaced, monkeypatch):
    found, said = budget_after((*cell, False), given, monkeypatch, budget=default)
    assert found == limits
    assert f"It replaces `{replaced}`" in said if replaced else not said


@pytest.mark.parametrize(
    ("default", "small", "cell", "limits", "ending"),
    [
        ("max_iter", "max_iter", (500, None), (30, None), "set `runs = 2`, `max_iter = 30`."),
        ("max_iter", "max_iter", (500, 9000), (None, 9000), "your budget, `max_evals = 9000`."),
        ("max_iter", "max_iter", (None, 9000), (None, 9000), "your budget, `max_evals = 9000`."),
        ("max_evals", "max_evals", (None, 9000), (None, 30), "set `runs = 2`, `max_evals = 30`."),
        ("max_evals", "max_evals", (333, 9000), (333, None), "your budget, `max_iter = 333`."),
        # A released copy of notebook 13 does not say which budget is its default.
        ("max_iter", "max_evals", (None, 9000), (None, 30), "set `runs = 2`, `max_evals = 30`."),
    ],
)
def test_quick_reduces_only_the_default_budget(default, small, cell, limits, ending, monkeypatch):
    options = {"budget": default, "quick": {"runs": 2, small: 30}}
    found, said = budget_after((*cell, True), {}, monkeypatch, **options)
    assert found == limits and said.endswith(ending)


def test_equal_evaluations_are_never_replaced(monkeypatch):
    found, _ = budget_after(
        (None, 900, False), {"max_iter": 7}, monkeypatch, equal_evaluations=True
    )
    assert found == (7, 900)


def test_an_unknown_default_budget_is_refused():
    with pytest.raises(ValueError, match="unknown budget 'evals'"):
        after(DEFAULTS, budget="evals")


@given(
    st.lists(st.sampled_from(FUNCTIONS), min_size=1, unique=True),
    st.sampled_from([",", ", F", " "]),
)
def test_any_list_of_functions_reads_back(numbers, separator):
    assert convert("functions", separator.join(map(str, numbers))) == numbers


@given(st.text() | st.text("0123456789-,Fe. ") | st.floats() | st.integers() | st.none())
def test_any_value_is_read_or_refused_cleanly(value):
    with contextlib.suppress(ValueError, TypeError):
        assert set(convert("functions", value)) <= set(FUNCTIONS)
    with contextlib.suppress(ValueError, TypeError):
        assert convert("runs", value) == float(value) >= 1


def test_stored_runs_stand_in_only_for_a_protocol_that_they_cover():
    stored = Protocol("cec2017", [1, 5], ["MKOA", "KOA"], runs=20)
    assert Protocol("cec2017", [5], ["KOA"], runs=3).is_part_of(stored)
    changes = [{"runs": 21}, {"seed": 1}, {"functions": [3]}, {"max_evals": 9}, {"dim": 10}]
    for change in [*changes, {"algorithms": {"KOA": ("KOA", {"mu0": 1})}}]:
        assert not Protocol(**{**vars(stored), **change}).is_part_of(stored)


@pytest.mark.parametrize(
    ("kind", "typed", "meant"),
    [
        ("algorithms", "JSO, cma-es  mkoa-plus", ["jSO", "CMA-ES", "MKOA-plus"]),
        ("algorithms", "None", []),
        ("algorithms", [], []),
        ("functions", "F1-F4", [1, 3, 4]),
        ("dim", "[10, 30, 10]", [10, 30]),
        ("numbers", 0.5, [0.5]),
        ("numbers", "0.3, 1e-2", [0.3, 0.01]),
    ],
)
def test_further_lists(kind, typed, meant):
    assert read_parameters({"more": typed}, lists={"more": kind}).more == meant


def test_a_sweep_and_a_notebook_read_the_cell_alike():
    cell = "%time\nruns: int = 3\nlow, high = 0, 1\nquick = False"
    assert read_cell(cell) == {"runs": 3, "low": 0, "high": 1, "quick": False}
    p = read_parameters({"In": [cell], "runs": 3, "low": 0, "high": 1, "quick": False})
    assert vars(p) == {"runs": 3, "low": 0, "high": 1, "quick": False}


CELLS = [
    "runs = 3; plot = True",
    "runs: int = 3\nplot: bool = True",
    "runs = (\n    3  # a = b\n)\nplot = \\\n    True",
    "runs, plot = 3, True",
    "(runs, other), [plot] = (3, 4), [True]",
    "other = runs = 3\nshow = plot = True",
    "if True:\n    runs = 3\n    plot = True",
    "import math\nruns = math.ceil(2.5)\nplot = True",
    "# Parameters\nruns = 3\nplot = True",
    "# Parameters\nruns: int = 3  # of each\nplot = True",
    "runs = 3\nplot = True\nsizes = [run for run in range(2)]\ndef f():\n    run = 1",
]


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("quick", ["", "\nquick = False"])
@pytest.mark.parametrize("setup", ["", "import os\nhere = os.curdir"])
def test_a_cell_is_read_however_it_is_written(setup, cell, quick):
    cells = [setup, cell + quick]
    assert after(*cells).runs == 3
    p = after(*cells, injected(runs="5", plot="false"), "later = 1")
    assert (p.runs, p.plot) == (5, False)
    with pytest.raises(ValueError, match="unknown parameter 'run'; did you mean 'runs'"):
        after(*cells, injected(run=5))


@pytest.mark.parametrize("name", ["banana", "quick", "RUNS"])
def test_a_name_like_no_other_is_refused_too(name):
    with pytest.raises(ValueError, match=f"unknown parameter '{name}'"):
        after("runs = 3", injected(**{name: 1}))


def test_a_cell_with_quick_refuses_any_other_name_whatever_else_it_does():
    with pytest.raises(ValueError, match="unknown parameter 'banana'"):
        after("import os\nout = os.getcwd()\nquick = False", injected(banana=1))


@pytest.mark.parametrize("rest", ["  # of each", "\nquick = False", "\nhalf = runs / 2"])
def test_a_heading_does_not_make_a_cell_papermills(rest):
    assert after("folder = 'data'", "# Parameters\nruns = 3" + rest).runs == 3


@pytest.mark.parametrize("more", [[], ["quick = False"]])
def test_a_value_of_any_type_is_a_parameter(more):
    lines = ["box = (0, 1)", "rates = {'a': 1}", "limit = float('inf')", "functions = range(3, 5)"]
    p = after("\n".join(lines + more))
    assert (p.box, p.rates, p.limit, p.functions) == ((0, 1), {"a": 1}, float("inf"), [3, 4])


def test_an_annotation_can_allow_fractions():
    assert after("scale: float = 1\nquick = False", injected(scale=0.5)).scale == 0.5


@pytest.mark.full
def test_papermill_stops_at_a_misspelt_name_in_a_notebook_without_quick(tmp_path):
    tagged = new_code_cell("%env A=1\nruns: int = 3", metadata={"tags": ["parameters"]})
    reading = new_code_cell("from mkoa.study import read_parameters\nread_parameters(globals())")
    nbformat.write(new_notebook(cells=[tagged, reading]), tmp_path / "own.ipynb")
    options = {"kernel_name": "python3", "language": "python", "progress_bar": False}
    with pytest.raises(papermill.PapermillExecutionError, match="did you mean 'runs'"):
        papermill.execute_notebook(tmp_path / "own.ipynb", None, {"run": 5}, **options)


@pytest.mark.parametrize("nothing", [None, "None", "none", "null"])
def test_none_leaves_an_optional_text_empty_and_no_other(nothing):
    cell = 'my_file = ""\npositive = "M"\nquick = False'
    p = after(cell, injected(my_file=nothing, positive=nothing))
    assert (p.my_file, p.positive) == ("", str(nothing))


@pytest.mark.parametrize("name", ["data_file", "terrain_file", "idea_options", "designs"])
@pytest.mark.parametrize("nothing", [None, "None"], ids=repr)
def test_none_in_an_edited_cell_is_empty_too(name, nothing):
    assert getattr(after(f"{name} = {nothing!r}\nquick = False"), name) == ""
