"""Stored runs stand in for new ones exactly when the settings are the same."""

import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import mkoa
from mkoa.problems._suites import from_minionpy as minion_suites
from mkoa.study import Output, Protocol, records

STORED = {"runs": 2, "max_evals": 15_030, "progress": False}


@pytest.fixture
def output(tmp_path):
    return Output(tmp_path, workers=1)


def f5(dim=30):
    return mkoa.problem("cec2017", 5, dim)


def test_runs_are_found_by_their_settings_under_any_label_and_in_any_record(output):
    algorithms = {"mine": "HHO", "small": ("jso", {"population": 100})}
    table = output.load_or_compute(algorithms, {"rough": f5()}, name="x", **STORED)
    assert list(table["algorithm"]) == ["mine"] * 2 + ["small"] * 2
    assert set(table["problem"]) == {"rough"} and not list(output.folder.iterdir())
    for label, theirs in {"mine": "HHO", "small": "jSO (100)"}.items():
        own = table[table["algorithm"] == label]
        stored = pd.read_csv(records.SHIPPED.parent.parent / own["source"].iloc[0])
        stored = stored[(stored["algorithm"] == theirs) & (stored["problem"] == "F5")][:2]
        assert list(own["best"]) == list(stored["best"]) and set(stored["nfev"]) == {15_030}


def test_polished_runs_are_not_taken_for_plain_ones(output):
    plain = output.load_or_compute("KOA", f5(), **STORED)
    polished = output.load_or_compute("KOA", f5(), polish=True, name="x", **STORED)
    assert "computed here" not in set(plain["source"]) != set(polished["source"])
    direct = mkoa.experiment("KOA", f5(), polish=True, workers=1, **STORED)
    assert list(polished["best"]) == list(direct["best"])
    assert '"polish": true' in (output.folder / "runs" / "x.json").read_text()


PROTOCOLS = {
    path.stem: settings["protocol"]
    for path in sorted(records.SHIPPED.glob("*.json"))
    if "protocol" in (settings := records.read_record(path.stem)[1]["settings"])
}


@pytest.mark.full
@pytest.mark.parametrize("name", PROTOCOLS)
def test_every_record_is_found(output, name):
    protocol = Protocol(**PROTOCOLS[name])
    keys = ("runs", "seed", "pop_size", "max_iter", "max_evals")
    settings = {key: PROTOCOLS[name][key] for key in keys}
    problem = {protocol.problem_labels[-1]: protocol.problem(protocol.functions[-1])}
    table = output.load_or_compute(protocol.algorithms, problem, name=name, **settings)
    stored = records.read_record(name)[0]
    (file,) = records.SHIPPED.glob(f"{name}.csv*")  # it may be compressed
    assert set(table["source"]) == {f"data/runs/{file.name}"}
    assert list(table["best"]) == list(stored["best"][stored["problem"].isin(problem)])


def narrowed():
    problem = f5()
    problem.bounds = problem.bounds / 2
    return problem


def impostor():
    return mkoa.Problem(np.sum, f5().bounds, f5().name, optimum=500)


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"runs": 21},
        {"pop_size": 31},
        {"max_evals": 15_029},
        {"max_iter": 100},
        {"recompute": True},
        {"targets": True},
        {"algorithms": {"GWO": ("koa", {"tc": 2})}},
        {"problems": f5(10)},
        {"problems": narrowed()},
        {"problems": impostor()},
    ],
)
def test_any_other_setting_is_computed(output, change):
    asked = {"algorithms": "GWO", "problems": f5(), **STORED}
    assert "computed here" not in set(output.load_or_compute(**asked)["source"])
    assert set(output.load_or_compute(**asked | change)["source"]) == {"computed here"}


def test_only_what_is_missing_is_computed(output, capsys):
    algorithms = {"new": ("koa", {"tc": 2}), "KOA": "koa"}
    settings = {"runs": 2, "max_evals": 30_530}
    table = output.load_or_compute(algorithms, f5(), name="x", targets=True, **settings)
    fresh = mkoa.experiment({"new": algorithms["new"]}, f5(), workers=1, **settings)
    assert (
        list(table["best"][:2]) == list(fresh["best"]) and len(mkoa.read_store(output.store)) == 2
    )
    assert "Computed 2 runs here. Loaded 2 runs" in capsys.readouterr().out
    assert mkoa.compare(table).targets().iloc[-1].between(0.3, 0.6).tolist() == [True, True]
    assert records.read_record("x", output.folder / "runs")[1]["settings"]["partly_from"]


def test_where_minionpy_has_no_build_nothing_says_to_install_it(output, monkeypatch, capsys):
    monkeypatch.setattr("mkoa.methods._registry.find_spec", lambda name: None)
    monkeypatch.setitem(sys.modules, "minionpy", None)
    monkeypatch.setattr("mkoa._optional_libraries.platform.machine", lambda: "aarch64")
    monkeypatch.setattr(
        "mkoa._optional_libraries.sys", SimpleNamespace(platform="linux", modules={})
    )
    minion_suites._function.cache_clear()
    why = "no build for Linux on aarch64"
    with pytest.raises(ValueError, match=why):
        mkoa.minimize(f5(), method="jso")
    with pytest.raises(ImportError, match=why):
        mkoa.problem("cec2022", 1)([0] * 10)
    output.load_or_compute(["KOA", "jSO"], f5(), runs=2, max_evals=50, skip_missing=True)
    assert why in capsys.readouterr().out


def test_a_missing_library_matters_only_for_new_runs(output, monkeypatch, capsys):
    monkeypatch.setattr("mkoa.methods._registry.find_spec", lambda name: None)
    assert len(output.load_or_compute(["KOA", "CMA-ES"], f5(), **STORED)) == 4
    with pytest.raises(ValueError, match="pip install cma"):
        output.load_or_compute(["KOA", "CMA-ES"], f5(), max_evals=50)
    table = output.load_or_compute(["KOA", "CMA-ES"], f5(), max_evals=50, skip_missing=True)
    assert set(table["algorithm"]) == {"KOA"} and "Left out" in capsys.readouterr().out


@pytest.fixture
def shipped_here(output, monkeypatch):
    """What the output records counts as data/runs."""
    folder = output.folder / "runs"
    monkeypatch.setattr(records, "SHIPPED", folder)
    monkeypatch.setattr(records.read_record, "__defaults__", (folder,))


@pytest.mark.parametrize("label", ["F5", "other"])
def test_a_new_record_is_found_in_its_turn(output, shipped_here, label):
    first, again = (
        output.load_or_compute("KOA", {label: f5()}, max_evals=50, name="x") for _ in "12"
    )
    assert set(again["source"]) == {"data/runs/x.csv"}
    assert list(again["best"]) == pytest.approx(list(first["best"]), rel=1e-15)


LABELS = ["007", "1e3", "NA", "None", "true", "nan", "1.50", "+cloud", "-1"]


@pytest.mark.parametrize("label", LABELS)
def test_a_label_stays_text_in_a_record(output, shipped_here, label):
    table = pd.DataFrame({"site": [label, None], "depth": [7, None]})
    output.record(table, "sites", {})
    back = records.read_record("sites")[0]
    assert back["site"][0] == label and back["depth"][0] == 7 and back.iloc[1].isna().all()

    asked = {"runs": 1, "max_evals": 50, "name": "x"}
    for source in ("computed here", "data/runs/x.csv"):
        runs = output.load_or_compute({label: "KOA"}, {label: f5()}, **asked)
        assert list(runs.loc[0, ["algorithm", "problem", "source"]]) == [label, label, source]


def test_labels_stay_text_in_a_record_of_the_first_release(tmp_path):
    (tmp_path / "x.csv").write_text("algorithm,problem,best\nNA,007,1e3\n")
    (tmp_path / "x.json").write_text('{"format": 1, "settings": {}, "versions": {}}')
    assert list(records.read_record("x", tmp_path)[0].iloc[0]) == ["NA", "007", 1000]


def test_an_own_problem_is_known_by_its_data_and_its_code(output, shipped_here):
    def source(power=2, limit=1.0, high=1, scenario=([1, 2],), **options):
        problem = mkoa.Problem(
            lambda x: (x**power).sum(), [(0, high)] * 2, constraints=lambda x: x[0] - 5 * limit
        )
        table = output.load_or_compute(
            "KOA", problem, runs=1, max_evals=50, scenario=scenario, **options
        )
        assert problem(table["x"][0]) == pytest.approx(table["best"][0])
        return table["source"][0]

    assert [source(name="own"), source()] == ["computed here", "data/runs/own.csv"]
    changes = [
        {"power": 3},
        {"limit": 1.001},
        {"high": 2},
        {"scenario": [[1, 3]]},
        {"scenario": None},
    ]
    assert {source(**change) for change in changes} == {"computed here"}
