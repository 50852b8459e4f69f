"""The study notebooks say only what is true, at other parameters and in any order of cells."""

import json
import re

import nbformat
import pandas as pd
import pytest
from cell_runner import CellRunner, parameters_of

from mkoa._files import NOTEBOOKS

STUDIES = [path.stem for path in sorted(NOTEBOOKS.glob("*.ipynb")) if "10" < path.stem < "36"]
STUDIES.append("37_tune_a_model")
TINY = {"quick": True, "workers": 1, "seed": 3, "max_iter": 4, "max_evals": 150}
TINY |= {"short_evals": 90, "long_evals": 200, "tiny_evals": 60, "cec2019_evals": 60}
TINY |= {"shift_evals": 60, "design_iter": 2, "unseen_runs": 0, "check_runs": 0, "starts": 2}
TINY |= {"examples": False, "algorithms": "MKOA, KOA", "rivals": "random", "screen_runs": 1}
ALONE = dict.fromkeys(["rivals", "champions", "strongest"], "none")
# A case is tried on the notebooks that have its first parameter.
CASES = {
    "another dimension": {"dim": 50},
    "one function": {"functions": 5},
    "one algorithm": {"algorithms": "MKOA"} | ALONE,
    "no MKOA": {"algorithms": "GWO, DE"},
    "two runs": {"runs": 2, "long_runs": 2},
    "max_evals in place of max_iter": {"max_iter": None, "max_evals": 150},
    "max_evals is None": {"max_evals": None},
    "max_evals below short_evals": {"short_evals": 300},
    "dims is None": {"dims": None},
    "no controls": {"controls": False},
}
COMMON = ("function", "dim", "runs", "pop_size", "max_iter", "max_evals", "seed", "workers")
COUNTS = [
    (name, parameter)
    for name in STUDIES
    for parameter, default in parameters_of(name).items()
    if type(default) is int and parameter not in COMMON
]
VERDICT = r"reproduces|does not reproduce|cannot tell|>fits<|,fits|match the paper|target is"
VERDICT += r"|>paper</th><td|,paper,[-\d]"


def runner_for(name, changes, tmp_path, monkeypatch):
    defaults = parameters_of(name)
    tiny = {key: value for key, value in TINY.items() if defaults.get(key) is not None}
    if name == "18_which_mkoa":
        del tiny["max_iter"]  # it takes only the paper's, and loads those runs
        tiny |= {"screen_runs": 10, "functions": "all", "seed": 0}
    if name == "37_tune_a_model":
        tiny["max_evals"] = 12  # each evaluation fits a model
    if name == "13_champions" and changes == {"max_evals": None}:
        tiny["runs"] = 2  # each then has the default of 500 iterations
    given = {key: value for key, value in changes.items() if key in defaults}
    monkeypatch.chdir(tmp_path)
    return CellRunner(name, tiny | given | {"out": str(tmp_path)}, monkeypatch)


def assert_equal_evaluations(name, folder):
    for path in folder.glob("runs/*.csv"):
        settings = json.loads(path.with_suffix(".json").read_text())["settings"]
        protocol = settings.get("protocol") or settings.get("experiments", [settings])[0]
        by_iterations = name < "20" and not protocol["max_evals"] or path.stem == "plus_designs"
        if not by_iterations and not path.stem.endswith("_anytime"):
            assert set(pd.read_csv(path)["nfev"].dropna()) == {protocol["max_evals"]}, path.name
    for path in folder.glob("runs/*_impostor.csv"):
        if (fitted := path.with_name(path.name.replace("impostor", "fitted"))).exists():
            assert set(pd.read_csv(path)["nfev"]) == set(pd.read_csv(fitted)["nfev"])


@pytest.mark.full
@pytest.mark.filterwarnings("error::mkoa.analysis._comparison.TooFewRuns")
@pytest.mark.parametrize(
    ("name", "case"),
    [(n, case) for n in STUDIES for case in CASES if next(iter(CASES[case])) in parameters_of(n)],
)
def test_it_refuses_at_once_or_says_what_is_true(name, case, tmp_path, monkeypatch):
    runner = runner_for(name, CASES[case], tmp_path, monkeypatch)
    try:
        text = runner.run_all()
    except ValueError as error:
        assert runner.runs_made == 0 and not runner.shown
        assert next(iter(CASES[case])) in str(error)  # it names the parameter
        return
    text += "".join(path.read_text(encoding="utf-8") for path in tmp_path.glob("tables/*.csv"))
    assert not re.search(VERDICT, text)
    assert not re.search(r"\bnan\b", " ".join(runner.shown[-1]))
    assert_equal_evaluations(name, tmp_path)
    if case == "two runs" and name[:2] not in ("14", "15", "16", "26", "30", "32"):
        assert "too little data" in text and not re.search(r"wins on|: none|\*\*passes", text)
    if case == "one function" and name[:2] in ("23", "24"):
        assert "too little data" in text and "interval over functions" not in text
    if case == "no controls":
        assert not list(tmp_path.glob("runs/*_impostor.csv"))


@pytest.mark.full
@pytest.mark.parametrize(
    ("name", "changes"),
    [(name, {}) for name in STUDIES]
    + [  # with the paper's budget, so that the closing checks run too
        (name, {"max_iter": count, "max_evals": evaluations, "functions": 5, "runs": 20})
        for name, count, evaluations in [
            ("10_cec2017", 500, None),
            ("11_cec2019", 500, None),
            ("12_ablation", 100, None),
            ("13_champions", None, 10_000),
        ]
    ],
)
def test_any_cell_can_be_run_again_with_the_same_result(name, changes, tmp_path, monkeypatch):
    runner = runner_for(name, changes, tmp_path, monkeypatch)
    text = runner.run_all()
    assert (">paper</th><td" in text) == bool(changes)
    assert name == "17_scorecard" or not re.search("reproduces|>fits<|means match the paper", text)
    for source, first in list(zip(runner.cells, runner.shown))[::-1]:
        assert runner.run(source) == first, source


@pytest.mark.parametrize(("name", "count"), COUNTS)
def test_a_negative_count_is_refused_before_any_run(name, count, tmp_path, monkeypatch):
    runner = runner_for(name, {count: -1}, tmp_path, monkeypatch)
    with pytest.raises(ValueError, match=count):
        for source in runner.cells[:2]:
            runner.run(source)
    assert runner.runs_made == 0


@pytest.mark.parametrize("name", STUDIES)
def test_the_answer_at_the_top_is_the_computed_one(name):
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells
    assert cells[1].metadata.tags == ["answer"] and "?**" in cells[0].source
    marked, _, answer = cells[1].source.partition("\n\n")
    summary = [cell for cell in cells if "summary" in cell.metadata.get("tags", [])][-1]
    said = [o.data["text/markdown"] for o in summary.outputs if "text/markdown" in o.data]
    assert "at the default settings" in marked and answer == "\n\n".join(said) != ""
