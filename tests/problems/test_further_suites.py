"""The suites beyond the paper's, each against a witness that is independent of its source."""

import itertools
import sys
from pathlib import Path

import cocoex
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

import mkoa
from mkoa._optional_libraries import import_minionpy
from mkoa.problems._suites import bbob, photovoltaic
from mkoa.problems._suites import from_minionpy as minion_suites
from mkoa.study import Output, records

DATA = Path(__file__).parents[1] / "data"
# Each best design as published, and the constraints that are active there.
PUBLISHED = {
    "welded_beam": ([0.205730, 3.470489, 9.036624, 0.205730], [0, 1, 2, 6]),
    "speed_reducer": ([3.5, 0.7, 17, 7.3, 7.715320, 3.350215, 5.286654], [4, 5, 7, 10]),
    "cantilever_beam": ([6.016016, 5.309174, 4.494330, 3.501475, 2.152665], [0]),
}


@pytest.mark.parametrize(("suite", "count"), [("cec2014", 30), ("cec2022", 12)])
def test_a_cec_suite_has_the_witnesses_values(suite, count):
    table = pd.read_csv(DATA / f"{suite}_values.csv")
    assert table["function"].nunique() == count
    for row in table.itertuples():
        value = mkoa.problem(suite, row.function, row.dim)(np.array(row.x.split(), float))
        assert value == pytest.approx(row.value, rel=1e-9)


@pytest.mark.filterwarnings("ignore:The final CEC2020 does not define")
@pytest.mark.parametrize("dim", [5, 10, 15, 20])
def test_cec2020_has_its_optima_at_the_organisers_shifts(dim):
    folder = Path(import_minionpy().__file__).parent / "cec_input_data" / "input_data_2020"
    for number, file in enumerate([1, 2, 3, 7, 4, 16, 6, 22, 24, 25], start=1):
        problem = mkoa.problem("cec2020", number, dim)
        shift = np.array((folder / f"shift_data_{file}.txt").read_text().split()[:dim], float)
        assert problem(shift) == pytest.approx(problem.optimum, rel=1e-9)
        assert problem(shift + 1) > problem.optimum + 0.1


@pytest.mark.parametrize(
    ("number", "dim", "value"),
    [(4, 10, 10821376.517075345), (6, 5, 1867.886724049971), (6, 15, 5849.300091115598)],
)
def test_cec2020_is_the_final_edition(number, dim, value):
    """The values are from the C code of the organisers' final edition."""
    x = np.linspace(-40, 40, dim)
    assert mkoa.problem("cec2020", number, dim)(x) == pytest.approx(value, rel=1e-10)
    assert minion_suites.build(2020, number, dim)(x) != pytest.approx(value, rel=1e-3)


def test_cec2020_warns_of_the_function_that_it_does_not_define():
    with pytest.warns(UserWarning, match="does not define F7 at D = 5"):
        mkoa.problem("cec2020", 7, 5)


def test_stored_runs_of_the_old_f4_are_not_reused(tmp_path):
    settings = {"runs": 2, "max_iter": 2, "workers": 1}
    old = mkoa.experiment("koa", minion_suites.build(2020, 4, 10), store=tmp_path, **settings)
    new = mkoa.experiment("koa", mkoa.problem("cec2020", 4), store=tmp_path, **settings)
    assert list(new.best) == list(
        mkoa.experiment("koa", mkoa.problem("cec2020", 4), **settings).best
    )
    assert set(old.best).isdisjoint(new.best) and list(old.problem) == list(new.problem)


@pytest.mark.parametrize(("version", "reused"), [("0.1.0", [3]), (mkoa.__version__, [3, 4])])
def test_records_of_the_old_f4_are_not_reused(version, reused, tmp_path, monkeypatch):
    problems = [mkoa.problem("cec2020", number) for number in (3, 4)]
    settings = {"runs": 2, "max_iter": 2}
    Output(tmp_path / "old", workers=1).load_or_compute("koa", problems, name="old", **settings)
    monkeypatch.setattr(records, "SHIPPED", tmp_path / "old" / "runs")
    monkeypatch.setattr(records.read_record, "__defaults__", (records.SHIPPED,))
    table, note = records.read_record("old")
    monkeypatch.setattr(records, "__version__", version)
    records.write_record(records.SHIPPED, "old", table.assign(best=-1.0), note["settings"])
    runs = Output(tmp_path / "new", workers=1).load_or_compute("koa", problems, **settings)
    assert list(runs.problem[runs.best == -1].unique()) == [f"cec2020-F{k}-D10" for k in reused]


def test_no_suite_is_evaluated_on_the_data_of_another():
    row = pd.read_csv(DATA / "cec2022_values.csv").query("function == 3 and dim == 10").iloc[0]
    x = np.array(row.x.split(), float)
    for other in mkoa.problem("cec2014", 3, 10), import_minionpy().CEC2017Functions(3, 10):
        mkoa.problem("cec2022", 1)(x)
        other([list(x)])
        assert mkoa.problem("cec2022", 3)(x) == pytest.approx(row.value, rel=1e-9)


@pytest.mark.parametrize(("dim", "instance"), [(2, 1), (10, 1), (10, 15), (40, 2)])
def test_bbob_agrees_with_coco(dim, instance):
    points = np.random.default_rng(dim).uniform(-5, 5, (3, dim))
    for number in range(1, 25):
        ours = mkoa.problem("bbob", number, dim, instance=instance)
        theirs = cocoex.BareProblem("bbob", number, dim, instance)
        assert ours(points) == pytest.approx([theirs(x) for x in points], rel=1e-9)
        assert ours.optimum == pytest.approx(theirs.best_value(), abs=1e-9)
    assert ours(points[:0]).shape == (0,)


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_design_has_the_best_known_cost(name):
    design, active = PUBLISHED[name]
    problem = mkoa.problem("engineering", name)
    assert problem(design) == pytest.approx(problem.optimum, rel=3e-6)
    (g,) = problem.constraints[0]._values(np.array([design]), True)
    g = g / ([13600, 30000, 1, 1, 1, 1, 6000] if name == "welded_beam" else 1)
    assert list(np.flatnonzero(g > -1e-5)) == active and g.max() < 1e-5


def test_the_gear_train_by_enumeration():
    problem = mkoa.problem("engineering", "gear_train")
    products = np.unique([a * b for a, b in itertools.product(range(12, 61), repeat=2)])
    least = ((1 / 6.931 - products[:, None] / products) ** 2).min()
    for value in problem.optimum, problem([16, 19, 43, 49]):
        assert value == pytest.approx(least, rel=1e-9, abs=0)
    assert (mkoa.minimize(problem, max_iter=3, seed=0).x % 1 == 0).all()


def test_the_single_diode_by_least_squares():
    def residuals(x):
        u = photovoltaic.VOLTS + x[3] * photovoltaic.AMPERES
        diode = x[1] / 1e6 * (np.exp(u * 1.60217646e-19 / (x[2] * 1.3806503e-23 * 306.15)) - 1)
        return x[0] - diode - u / x[4] - photovoltaic.AMPERES

    problem = mkoa.problem("photovoltaic", "single_diode")
    fit = least_squares(residuals, [0.7, 0.3, 1.5, 0.03, 50], x_scale="jac", ftol=1e-15, gtol=None)
    for value in problem.optimum, problem(fit.x):
        assert value == pytest.approx(np.sqrt(np.mean(fit.fun**2)), rel=1e-9, abs=0)
    assert len(fit.fun) == 26 and f"{problem.optimum:.4e}" == "9.8602e-04"  # as published
    assert fit.x == pytest.approx([0.7608, 0.3230, 1.4812, 0.0364, 53.72], rel=1e-3)
    assert not np.isfinite(problem([0.7, 0.3, 1.5, 0.03, 0]))


@pytest.mark.filterwarnings("error")  # such as a value below the stated optimum
@pytest.mark.parametrize("name", [*PUBLISHED, "single_diode"])
def test_mkoa_plus_finds_the_optimum_in_three_runs(name):
    problem = mkoa.problem("engineering" if name in PUBLISHED else "photovoltaic", name)
    runs = mkoa.experiment("mkoa-plus", problem, runs=3, workers=1)
    assert runs["best"].min() == pytest.approx(problem.optimum, rel=1e-9, abs=0)
    assert name != "speed_reducer" or all(x[2] == 17 for x in runs["x"])


@pytest.mark.filterwarnings("error")  # such as that the work stayed in the caller
def test_every_new_suite_works_with_workers_and_the_store(tmp_path):
    problems = [mkoa.problem(suite, 3, 10) for suite in ("cec2014", "cec2020", "cec2022", "bbob")]
    problems += [mkoa.problem("bbob", 3, instance=2), mkoa.problem("photovoltaic", "single_diode")]
    problems += [mkoa.problem("engineering", name) for name in [*PUBLISHED, "gear_train"]]
    settings = {"runs": 2, "max_evals": 300}
    alone = mkoa.experiment("pso", problems, workers=1, **settings)
    shared = mkoa.experiment("pso", problems, workers=2, store=tmp_path, **settings)
    again = mkoa.experiment("pso", problems, workers=1, store=tmp_path, **settings)
    assert list(alone["best"]) == list(shared["best"]) == list(again["best"])
    assert alone["best"].is_unique and (alone["error"] > 0).all()
    assert len(list(tmp_path.iterdir())) <= len(mkoa.read_store(tmp_path)) == 20


def test_a_record_tells_instances_apart(tmp_path, monkeypatch):
    def runs_on(instance):
        problem = {"F3": mkoa.problem("bbob", 3, instance=instance)}
        output = Output(tmp_path, workers=1)
        return output.load_or_compute("pso", problem, runs=2, max_evals=60, name=f"on{instance}")

    made = runs_on(2)
    monkeypatch.setattr("mkoa.study.records.SHIPPED", tmp_path / "runs")
    monkeypatch.setattr("mkoa.study.records.read_record.__defaults__", (tmp_path / "runs",))
    loaded = runs_on(2)
    assert set(loaded["source"]) == {"data/runs/on2.csv"}
    assert list(loaded["best"]) == pytest.approx(list(made["best"]))
    assert set(runs_on(1)["source"]) == {"computed here"}


@pytest.mark.parametrize(
    ("suite", "library"), [("cec2014", "minionpy"), ("cec2020", "minionpy"), ("bbob", "ioh")]
)
def test_a_missing_library_is_named(suite, library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    bbob._function.cache_clear()
    minion_suites._function.cache_clear()
    with pytest.raises(ImportError, match=f"{suite.upper()} comes from {library}: "):
        mkoa.problem(suite, 1, 10)(np.zeros(10))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cec2014", 31), "F1 to F30"),
        (("cec2014", 17, 2), "dimensions 10, 20, 30, 50 and 100"),
        (("cec2020", 1, 30), "dimensions 5, 10, 15 and 20"),
        (("bbob", 25), "F1 to F24"),
        (("bbob", 1, 1), "dimensions 2 to 640"),
        (("bbob", 1, 10, 0), "instance must be at least 1"),
        (("cec2017", 1, 10, 2), "only bbob has instances"),
        (("photovoltaic", "diode"), "did you mean 'single_diode'"),
        (("photovoltaic", "single_diode", 7), "fixed dimension 5"),
    ],
)
def test_a_mistake_is_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        mkoa.problem(*arguments)
