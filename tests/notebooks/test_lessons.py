"""The course: its form, and its lessons run unsolved, solved and with wrong answers."""

import ast
import base64
import re

import nbformat
import pandas as pd
import pytest
from notebook_tools import shown_text
from PIL import Image, ImageSequence

from mkoa._files import NOTEBOOKS
from mkoa.course._exercises import verdict

# Each lesson's equations, and worked numbers that its prose gives and its cells must print.
LESSONS = {
    "01_black_box": ([], ["the least possible: 8786.40"]),
    "02_gravity": (range(1, 12), ["R bar = [0.2 0.  0.6 1. ]", "[0.3 0.5 0.2 0. ]", "F = 0.85"]),
    "03_orbit_move": ([14, 16, 17, 19, 20], ["a = 0.215", "kappa = 0.54"]),
    "03b_velocity": ([12, 13, 15, 18], ["kick = [3.6 1.2]", "kick = [-9.6", "away [8.5 5.5]"]),
    "04_whole_loop": (range(21, 26), ["trial = [4. 6.]", "clock = -1.5, eta = -1.0, h = 1.65"]),
    "04b_your_koa": ([], ["of the trials keep a coordinate"]),
    "04c_fair_race": ([], ["KOA costs 12 evaluations, and one of KOA Plus 36", "is 77%"]),
    "04d_paper_and_code": ([], ["one coin: 100% up"]),
    "05_good_point_set": (range(26, 30), ["[0.247, 0.555]", "0.74 to 0.99"]),
    "06_opposition": (range(30, 33), ["array([1., 1., 5.])"]),
    "07_normal_cloud": (range(33, 36), ["0.135", "[ 11.1, -18.2]", "0.625"]),
    "08_new_exploration": (
        range(36, 39),
        ["near: [6. 2.], far: [-3.   0.5]", "[-30.,   0.,  30.]"],
    ),
    "09_mkoa": ([], ["<animation orbits>"]),
    "09b_your_mkoa": ([], ["The better value is 10."]),
    "09c_neighbours": ([], ["The same trials: True"]),
}
# F13 has no version with two variables, so the maps have to fall back.
OTHER = {"function": 13, "seed": 7, "pop_size": 12}
STUB = re.compile(r"def (\w+)\(.*\):\n    raise NotImplementedError\n\n\n(?=check\(\1\))")


def read(lesson):
    return nbformat.read(NOTEBOOKS / f"{lesson}.ipynb", 4)


def tags(cell):
    return set(cell.metadata.get("tags", []))


def code_cells(lesson):
    return [cell for cell in read(lesson).cells if cell.cell_type == "code"]


def prose(lesson):
    return "\n".join(cell.source for cell in read(lesson).cells if cell.cell_type == "markdown")


def solution_sections(lesson):
    page = (NOTEBOOKS / "solutions" / f"{lesson}.md").read_text(encoding="utf-8")
    return dict(re.findall(r"^## (Exercise .*)\n((?:(?!## ).*\n)*)", page, flags=re.M))


def exercises(notebook):
    """Each exercise's title, and the code cell that follows it."""
    for cell, following in zip(notebook.cells, notebook.cells[1:]):
        if title := re.match(r"### (Exercise .*)", cell.source):
            yield title[1], following


def computes(cell):
    """Whether a cell does arithmetic of its own, rather than only calling, drawing or printing."""
    statements = [
        s for s in ast.parse(cell.source).body if not isinstance(s, ast.Assert | ast.Expr)
    ]
    nodes = [node for statement in statements for node in ast.walk(statement)]
    return bool(STUB.match(cell.source)) or any(isinstance(node, ast.BinOp) for node in nodes)


def working_cells(lesson):
    """All but the settings, the imports, and code that is only repeated or kept in store."""
    return [cell for cell in code_cells(lesson)[2:] if not tags(cell) & {"so-far", "stand-in"}]


def estimated_minutes(lesson):
    """A minute for 100 words or 8 lines of new code, 4 for a function and 2 for a prediction."""
    text = re.sub(r"<details.*?</details>|## Read next.*", "", prose(lesson), flags=re.S)
    cells = working_cells(lesson)
    lines = sum(bool(line) for cell in cells for line in cell.source.splitlines())
    functions = [STUB.match(cell.source)[1] for cell in cells if STUB.match(cell.source)]
    writing = sum({"my_koa": 30, "my_mkoa": 20, "my_mkoa_steps": 8}.get(f, 4) for f in functions)
    predictions = sum("prediction" in tags(cell) for cell in cells)
    return len(text.split()) / 100 + lines / 8 + writing + 2 * predictions


# Form


def test_these_are_all_the_lessons():
    assert ["00_start_here", *LESSONS] == [path.stem for path in sorted(NOTEBOOKS.glob("0*.ipynb"))]


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_states_each_of_its_equations_once_and_as_code(lesson):
    numbers = list(LESSONS[lesson][0])
    assert sorted(map(int, re.findall(r"\\tag\{(\d+)\}", prose(lesson)))) == numbers
    comments = re.findall(r"# Eqs?\. .*", "\n".join(cell.source for cell in code_cells(lesson)))
    assert set(numbers) <= set(map(int, re.findall(r"\d+", " ".join(comments))))


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_exercises_share_one_format_and_have_solutions(lesson):
    found = dict(exercises(read(lesson)))
    number = lesson.split("_")[0].lstrip("0")
    assert found and list(found) == list(solution_sections(lesson))
    for k, (title, cell) in enumerate(found.items(), start=1):
        kind = "predict, then run" if "prediction" in tags(cell) else "write "
        assert title.startswith(f"Exercise {number}.{k}: {kind}")
        assert bool(STUB.match(cell.source)) == (kind == "write ")
    assert f"(solutions/{lesson}.md)" in prose(lesson) and "(notation.md)" in prose(lesson)
    assert prose(lesson).partition("## Read next")[2].count("\n- ") >= 2


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_fits_the_time_that_it_states(lesson):
    stated = int(re.search(r"\*\*Time:\*\* about (\d+) minutes", prose(lesson))[1])
    assert stated - 7 <= estimated_minutes(lesson) <= stated <= 45


def test_at_least_half_of_the_working_cells_compute():
    cells = [cell for lesson in LESSONS for cell in working_cells(lesson)]
    assert sum(map(computes, cells)) >= len(cells) / 2
    assert not computes(nbformat.v4.new_code_cell("x = helper(p)\noutput.figure(draw(2 * x))"))


def test_what_a_lesson_opens_with_has_not_drifted():
    versions = {}
    for cell in (c for lesson in LESSONS for c in code_cells(lesson) if "so-far" in tags(c)):
        for node in ast.parse(cell.source).body:
            if isinstance(node, ast.FunctionDef) and node.name != "koa":  # it gains switches
                versions.setdefault(node.name, set()).add(ast.unparse(node))
    assert len(versions) > 15 and {len(found) for found in versions.values()} == {1}


@pytest.mark.usefixtures("seeded_checks")
def test_the_optimiser_so_far_needs_only_numpy_and_passes_both_capstones():
    (cell,) = [cell for cell in code_cells("09_mkoa") if "so-far" in tags(cell)]
    so_far = {}
    exec("import numpy as np\n" + cell.source, so_far)

    def my_koa(*arguments):
        return so_far["koa"](*arguments)

    def my_mkoa(*arguments):
        return so_far["koa"](*arguments, so_far["guided_move"], True, True, True)

    assert verdict(my_koa).startswith("Correct.") and verdict(my_mkoa).startswith("Correct.")


# Runs


@pytest.fixture
def run_answered(run_notebook, tmp_path):
    """Run a lesson in which each stub is checked, and then `answer(title, name)` in its place."""

    def run(lesson, answer, **parameters):
        notebook = read(lesson)
        for title, cell in list(exercises(notebook)):
            if stub := STUB.match(cell.source):
                source = answer(title, stub[1]) + "\n" + cell.source[stub.end() :]
                answered = nbformat.v4.new_code_cell(source, metadata={"tags": ["answer"]})
                notebook.cells.insert(notebook.cells.index(cell) + 1, answered)
        nbformat.write(notebook, tmp_path / f"{lesson}.ipynb")
        return run_notebook(tmp_path / f"{lesson}.ipynb", **parameters)

    return run


def stubs(lesson):
    return sum(bool(STUB.match(cell.source)) for cell in code_cells(lesson))


def warnings_in(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [output.text for output in outputs if output.get("name") == "stderr"]


@pytest.mark.parametrize("lesson", LESSONS)
def test_with_no_right_answer_a_lesson_runs_and_prints_its_worked_numbers(run_answered, lesson):
    def wrong(title, name):
        return f"def {name}(*arguments):\n    return 1 / 0\n"

    notebook, out = run_answered(lesson, wrong, **OTHER)
    text = shown_text(notebook)
    assert text.count("Not solved yet") == stubs(lesson)
    assert text.count("line 2 of its cell: return 1 / 0") == stubs(lesson)
    assert not warnings_in(notebook) and not re.search(r"\bnan\b", text)
    assert [worked for worked in LESSONS[lesson][1] if worked not in text] == []
    if lesson == "04_whole_loop":
        errors = pd.read_csv(out / "tables" / "lesson04_broken.csv", index_col=0)["median error"]
        assert errors["no elitism"] > errors["KOA"]
    if lesson == "09_mkoa":
        assert_a_film_is_shown(notebook, out / "figures" / "orbits.gif")


def assert_a_film_is_shown(notebook, gif):
    with Image.open(gif) as film:
        frames = {frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(film)}
    shown = [o.get("data", {}) for cell in notebook.cells for o in cell.get("outputs", [])]
    (bundle,) = [data for data in shown if data.get("text/plain") == "<animation orbits>"]
    (source,) = re.findall(r'^<img src="data:image/gif;base64,([^"]+)"', bundle["text/html"])
    assert len(frames) == 51 and base64.b64decode(source) == gif.read_bytes()


@pytest.mark.full
@pytest.mark.parametrize("lesson", LESSONS)
def test_solved_and_at_the_smallest_settings_a_lesson_runs_and_says_correct(run_answered, lesson):
    def solution(title, name):
        return "\n".join(re.findall(r"```python\n(.*?)```", solution_sections(lesson)[title], re.S))

    least = 4 if lesson == "09b_your_mkoa" else 2  # it runs L-SHADE too
    notebook, _ = run_answered(lesson, solution, function=21, pop_size=least, runs=1, max_iter=2)
    assert shown_text(notebook).count("Correct.") == stubs(lesson)
    notebook.cells = [cell for cell in notebook.cells if "answer" in tags(cell)]
    assert all("TooFewRuns" in warning for warning in warnings_in(notebook))


def test_the_published_animation_is_small():
    assert (NOTEBOOKS.parent / "figures" / "orbits.gif").stat().st_size < 600_000
