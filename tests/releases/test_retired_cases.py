"""The case studies' retired models, and the stored runs that they made."""

import json
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import pytest

from mkoa._files import NOTEBOOKS
from mkoa.analysis import _stats as stats
from mkoa.cases import comparison, disease, flight, nested, sensors
from mkoa.experiments._experiment import run_seed
from mkoa.study import Output, read_parameters, records
from mkoa.study._parameters import assignments

pytestmark = pytest.mark.full
UAV, SENSORS, DISEASE = "33_uav_path", "34_sensor_coverage", "35_disease_prediction"
FIVE = ["MKOA", "KOA", "MKOA-plus", "L-SHADE", "CMA-ES"]


def cells(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells


def defaults(name):
    return assignments(next(cell.source for cell in cells(name) if cell.cell_type == "code"))


def default_case(name):
    given = defaults(name)
    if name == SENSORS:
        keys = "size obstacles base sensors sensing_range radio_range"
        return sensors.Field(**{key: given[key] for key in keys.split()})
    keys = "cell start goal zones clearance ceiling max_climb turn_radius control_points"
    return flight.Mission(flight.read_terrain(), **{key: given[key] for key in keys.split()})


def load(tmp_path, scenario=None, **changes):
    """The sensor comparison, and the algorithms for which it had to be computed."""
    p = SimpleNamespace(**defaults(SENSORS) | {"algorithms": FIVE} | changes)
    scenario, computed = vars(scenario or default_case(SENSORS)).values(), []

    def compute(labels):
        computed.extend(labels)
        return pd.DataFrame({"algorithm": labels})

    return comparison.load_or_compute(
        Output(tmp_path), "case_sensors", p, scenario, compute
    ), computed


def test_the_stored_comparison_is_loaded_only_when_it_matches(tmp_path):
    table, computed = load(tmp_path, algorithms=["KOA"])
    assert not computed and list(table["algorithm"]) == ["KOA"] * 20
    moved = default_case(SENSORS)
    moved.obstacles[0, 0] += 0.01
    changes = [{"scenario": moved}, {"seed": 1}, {"runs": 21}, {"max_evals": 100}, {"pop_size": 9}]
    for change in [*changes, {"recompute": True}, {"algorithms": ["GWO"]}]:
        assert load(tmp_path, **change)[1], change


def test_without_cma_the_comparison_loads_whole_and_recomputes_without_it(tmp_path, monkeypatch):
    monkeypatch.setattr("mkoa.methods._registry.find_spec", lambda name: None)
    p = read_parameters(defaults(SENSORS))
    assert list(load(tmp_path, algorithms=p.algorithms)[0]["algorithm"].unique()) == FIVE
    assert load(tmp_path, recompute=True)[1] == FIVE[:-1]


@pytest.mark.parametrize(
    "name, record, measure", [(UAV, "case_uav", "length"), (SENSORS, "case_sensors", "coverage")]
)
def test_stored_points_have_their_stored_values_under_the_present_model(name, record, measure):
    case, (table, note) = default_case(name), records.read_record(record)
    assert note["settings"]["scenario"] == comparison.digest(vars(case).values())
    assert list(table["algorithm"].unique()) == FIVE and (table["nfev"] == 15000).all()
    feasible = table[table["maxcv"] == 0]
    assert feasible["passes"].all()
    points = np.array([json.loads(point) for point in feasible["point"]])
    assert case.problem()(points) == pytest.approx(feasible["best"], abs=0.05)
    for point, expected in zip(points[::5], feasible[measure][::5]):
        found = case.judge(point)
        assert found["passes"] and found[measure] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    "bar, passes, expected",
    [
        (99, True, "The practitioner's method wins**: rule, 99.0 %"),
        (
            82.5,
            True,
            "**A wins** with its median, 84.0 %. Runs that beat the practitioner: A 6 of 9",
        ),
        (99, False, "best result is a failed check. **A wins**"),
    ],
)
def test_the_verdict_follows_the_results_and_ignores_what_fails_the_check(bar, passes, expected):
    runs = pd.DataFrame(
        {"algorithm": [*"A" * 9, *"B" * 9], "passes": np.arange(18) < 12, "nfev": 1}
    )
    runs["coverage"] = np.r_[80:89, 70:73, 90:96]
    rule = {"rule": {"coverage": bar, "passes": passes, "nfev": 1}}
    standings = comparison.Standings(runs, rule, "coverage", "%", sign=-1)
    assert expected in standings.verdict() and "A is better than B" in standings.verdict()
    assert standings.best_run()["coverage"] == 88
    assert standings.summary().loc["B", ["pass", "best (%)"]].tolist() == [3, 72]


@pytest.mark.parametrize("name, record", [(UAV, "case_uav"), (SENSORS, "case_sensors")])
def test_new_runs_agree_with_the_stored_comparison(name, record):
    stored, _ = records.read_record(record)
    new = comparison.checked_runs(default_case(name), FIVE, runs=3, max_evals=15000, workers=1)
    places = [
        stats.chance_better([run.best], stored["best"][stored["algorithm"] == run.algorithm])
        for run in new.itertuples()
    ]
    # A new run's place among its algorithm's stored runs is uniform: the mean of 15 has sd 0.075.
    assert 0.22 < np.mean(places) < 0.78
    assert new["passes"][new["maxcv"] == 0].all()
    for algorithm, own in new.groupby("algorithm"):
        old = stored["best"][stored["algorithm"] == algorithm]
        assert 0 < stats.chance_better(own["best"], old) < 1, algorithm  # not all beyond one end


def test_new_folds_agree_with_the_stored_disease_comparison():
    patients, (stored, note) = disease.read_patients(), records.read_record("case_disease")
    assert note["settings"]["scenario"] == comparison.digest(patients[:2])
    for k, (train, test) in enumerate(disease.splits(patients.ill, 5, 3, 0)[:2]):
        parts = patients.rows(train), patients.rows(test)
        new = nested.one_fold(*parts, FIVE, run_seed(0, k), max_evals=600, workers=1)
        old = stored[(stored["repeat"] == 0) & (stored["fold"] == k)]
        assert list(new["algorithm"]) == list(old["algorithm"])
        assert new["inner"].to_numpy() == pytest.approx(old["inner"], abs=1.2)
        assert new["held_out"].mean() == pytest.approx(old["held_out"].mean(), abs=2)
