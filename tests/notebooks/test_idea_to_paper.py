"""36_idea_to_paper says what is true, whatever the idea, and its skeleton compiles."""

import os
import re
import shutil
import subprocess

import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from notebook_tools import definitions, shown_text
from papermill import PapermillExecutionError
from pypdf import PdfReader
from scipy import stats

import mkoa
from mkoa._files import NOTEBOOKS
from mkoa.cli.main import main
from mkoa.study import Draft, Output

NAME = "36_idea_to_paper"
AWKWARD = r"a_b&c 50% #1 $x^2$ {\input} β~<é>|中"
# It looks only near a corner, unless `wide`; and it gives up at half time.
BAD = """
from corner import SHARE

def timid(search, wide=False):
    while search.nfev < search.max_evals / 2:
        yield search.low + (1 if wide else SHARE) * (search.sample() - search.low)
"""
CENTRED = """
def centred(search):
    for progress in search.iterations():
        yield search.sample() * 1e-6 ** progress
"""


def table(out, name, **how):
    return pd.read_csv(out / "tables" / f"idea_{name}.csv", **({"index_col": 0} | how))


def assert_all_are_included(out):
    skeleton = (out / "skeleton.tex").read_text(encoding="utf-8")
    made = [*out.glob("tables/*.tex"), *out.glob("figures/*.pdf")]
    included = re.findall(r"^\\result\w+\{(.*?)\}", skeleton, flags=re.M)
    assert sorted(included) == sorted(path.relative_to(out).as_posix() for path in made)
    assert f"numpy {np.__version__}" in skeleton
    return skeleton


def test_the_tables_follow_from_the_runs(run_notebook):
    notebook, out = run_notebook(NAME)
    runs = pd.read_csv(out / "runs" / "idea_suites.csv")
    assert len(runs) == 3 * 2 * 5 and set(runs["nfev"]) == {600}
    errors = runs.query("problem == 'CEC2017 F30'").groupby("algorithm")["error"]
    shown = table(out, "errors_cec2017", index_col=[0, 1]).loc["CEC2017 F30"]
    assert shown.loc["mean"].to_dict() == pytest.approx(errors.mean().to_dict())
    assert shown.loc["std"].to_dict() == pytest.approx(errors.std().to_dict())
    test = stats.mannwhitneyu(*map(errors.get_group, ["slingshot", "KOA"]), method="asymptotic")
    assert table(out, "p_values").loc["CEC2017 F30", "KOA"].startswith(f"{test.pvalue:.1e} ")
    seconds = runs.groupby("algorithm")["seconds"].mean().to_dict()
    assert table(out, "seconds").loc["CEC2017"].to_dict() == pytest.approx(seconds)

    # With every switch off, the example is KOA.
    forms = pd.read_csv(out / "runs" / "idea_ablation.csv").groupby("algorithm")["best"]
    plain = runs.query("algorithm == 'KOA'")["best"]
    assert len(forms) == 5 and list(forms.get_group("slingshot with all off")) == list(plain)

    beam = mkoa.problem("engineering", "welded_beam")
    costs = table(out, "design_costs", index_col=[0, 1]).loc["welded_beam"]
    for algorithm, x in table(out, "design_solutions", index_col=[0, 1]).items():
        assert beam(x.to_numpy()) == pytest.approx(float(costs.loc["best", algorithm]), rel=1e-6)
    assert "Warning" not in shown_text(notebook)
    assert "may make 600 evaluations" in assert_all_are_included(out)
    assert len(mkoa.read_results(out / "runs" / "idea_suites.csv")) == len(runs)


def test_a_bad_idea_from_a_file_against_one_rival(run_notebook, tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "timid.py").write_text(BAD)
    (tmp_path / "own" / "corner.py").write_text("SHARE = 0.01")
    settings = {"rivals": "none", "strong": "lshade", "max_functions": 6, "runs": 7}
    notebook, out = run_notebook(NAME, algorithm="own/timid.py", designs="spring", **settings)
    text = shown_text(notebook)
    assert "timid wins on 0 and loses on 6 of 6 problems, so L-SHADE is clearly ahead" in text
    assert "so timid with wide is clearly ahead" in text and "so timid is clearly" not in text
    assert "place 2 of 2. Friedman's test needs three algorithms" in text
    assert "Some runs of timid ended before" in text and "on 0 of 1 designs." in text
    assert float(re.search(r"the error of timid is (\S+) times", text)[1]) > 1
    costs = table(out, "design_costs", index_col=[0, 1]).loc["spring", "timid"]
    assert list(costs) == ["–", "–", "–", "0 of 7"]
    assert_all_are_included(out)


def test_one_run_gives_no_verdict_and_a_centre_bias_is_caught(run_notebook, tmp_path):
    (tmp_path / "mine.py").write_text(CENTRED)
    settings = {"runs": 1, "strong": "none", "designs": "none", "suites": ["bbob", "CEC2019"]}
    notebook, out = run_notebook(NAME, algorithm="mine.py:centred", max_functions=1, **settings)
    text = shown_text(notebook)
    assert "too few for a test: on these problems it needs 5, and has 1" in text
    assert "wins on" not in text and not (out / "tables" / "idea_wins.csv").exists()
    assert "it fails. More runs" in text and "has no switches" in text
    assert "BBOB (F1; D = 10; instance 1) and CEC2019 (F1; D = 9)" in text
    assert_all_are_included(out)


def test_a_lead_must_be_more_than_chance():
    verdict = definitions(NAME).verdict
    verdict.__globals__["ours"] = "A"
    for wins, losses, leader in [(6, 0, "A"), (5, 0, "neither"), (0, 0, "neither"), (1, 9, "B")]:
        assert verdict("B", wins, 3, losses).endswith(f"so {leader} is clearly ahead.")


def test_the_diversity_of_random_points_on_a_line_is_a_quarter():
    diversity = definitions(NAME).diversity
    diversity.__globals__["p"] = pd.Series({"pop_size": 500, "max_evals": 1200})
    curve = diversity("random", mkoa.Problem(sum, [(10, 30)]), 0)
    assert list(curve.index) == [500, 1000] and list(curve) == pytest.approx([0.25] * 2, abs=0.02)


@pytest.mark.full
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"name": "koa"}, "a rival is also called koa"),
        ({"suites": "cec2071"}, "suites must name some of"),
        ({"suites": "cec2022", "dim": 30}, "CEC2022 has dimensions 10 and 20"),
        ({"rivals": "none", "strong": "none"}, "name at least one"),
    ],
)
def test_a_mistake_stops_it_before_any_run(settings, message, run_notebook, tmp_path):
    with pytest.raises(PapermillExecutionError, match=message):
        run_notebook(NAME, **settings)
    assert not (tmp_path / "out" / "store").exists()


@pytest.mark.full
@pytest.mark.usefixtures("forked_kernels")
def test_a_sweep_runs_it_on_a_file(tmp_path):
    (tmp_path / "mine.py").write_text(CENTRED)
    (tmp_path / "ideas.yaml").write_text(
        f"notebook: {NAME}\nparameters: {{quick: true, workers: 2, designs: none}}\n"
        "grid:\n  algorithm: ['mine.py:centred']\n"
    )
    assert main(["sweep", str(tmp_path / "ideas.yaml"), "--out", str(tmp_path / "out")]) == 0
    assert "centred" in set(pd.read_csv(tmp_path / "out" / "runs.csv")["algorithm"])
    (executed,) = tmp_path.glob("out/cases/*/**/*.ipynb")
    assert "Warning" not in shown_text(nbformat.read(executed, 4))
    assert "mine.py" in next(tmp_path.glob("out/cases/*/case.json")).read_text()


def compiled(out):
    """The pages' text, and what LaTeX found too wide or too tall."""
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("pdflatex is not on the PATH")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "skeleton"]
    done = subprocess.run(command, cwd=out, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    text = " ".join(page.extract_text() for page in PdfReader(out / "skeleton.pdf").pages)
    return text, re.findall(r"Overfull.*|.*too large.*", done.stdout)


@pytest.mark.full
def test_the_skeleton_compiles_with_an_awkward_name(run_notebook):
    _, out = run_notebook(NAME, name=AWKWARD, rivals="koa, pso, gwo, woa, de, hho, ssa, random")
    text, overflows = compiled(out)
    assert not overflows and "a_b&c 50% #1 $x^2$" in text and "[U+4E2D]" in text
    assert len(re.findall(r"Table \d+:", text)) == len(list(out.glob("tables/*.tex")))
    assert len(re.findall(r"Figure \d+:", text)) == len(list(out.glob("figures/*.pdf")))


@pytest.mark.full
def test_large_results_fit_the_page_and_an_overflow_would_be_noticed(tmp_path):
    draft = Draft(Output(tmp_path), "Large")
    numbers = 100_000 + np.arange(100 * 20).reshape(100, 20)
    draft.table(pd.DataFrame(numbers).add_prefix("a long name "), "large", "Large.")
    for name, size in {"tall": (4, 40), "wide": (40, 4)}.items():
        draft.figure(Figure(size), name, name)
    draft.write()
    text, overflows = compiled(tmp_path)
    assert not overflows and set(map(str, numbers.flat)) <= set(text.split())
    draft.say("m" * 200)
    draft.write()
    assert compiled(tmp_path)[1]


def test_only_one_cell_holds_the_idea():
    cells = nbformat.read(NOTEBOOKS / f"{NAME}.ipynb", 4).cells
    (cell,) = (cell for cell in cells if "slingshot" in cell.source)
    assert cell.metadata.tags == ["idea"]
