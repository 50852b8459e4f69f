import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import cross_val_predict

from mkoa.cases import disease, nested

WISCONSIN = disease.read_patients()
BUDGET = {"max_evals": 40, "pop_size": 10, "workers": 1}


def test_the_ill_are_the_212_malignant_cases():
    assert WISCONSIN.features.shape == (569, 30) and WISCONSIN.ill.sum() == 212


@pytest.mark.parametrize("log_c, log_weight", [(-2, -2), (-2, 2), (0, 0), (2, -2), (2, 2)])
@pytest.mark.parametrize("step", [1, 4, 30])
def test_the_fast_inner_loop_agrees_with_scikit_learn(log_c, log_weight, step):
    selection, (x, ill, _) = disease.Selection(WISCONSIN, seed=0), WISCONSIN
    chosen, c, weight = np.arange(30) % step == 0, 10.0**log_c, 2.0**log_weight
    model = disease.classifier(c, weight)
    logits = cross_val_predict(
        model, x[:, chosen], ill, cv=selection.splits, method="decision_function"
    )
    scaled = selection.x[:, np.r_[chosen, True]]
    fit = disease.fit_logistic(scaled, ill, c * selection.training * np.where(ill, weight, 1))
    assert ((fit @ scaled)[:, 0] * ~selection.training).sum(0) == pytest.approx(logits, abs=0.01)
    expected = 100 * balanced_accuracy_score(ill, logits > 0)
    assert selection.score(np.r_[chosen, log_c, log_weight]) == pytest.approx(expected, abs=0.25)


def test_changing_the_held_out_rows_changes_nothing_that_is_chosen(monkeypatch):
    patients = WISCONSIN.rows(np.arange(0, 569, 4))
    first = disease.splits(patients.ill, 3, 1, seed=0)[:1]
    monkeypatch.setattr(nested, "splits", lambda *_: first)
    x, ill, test = patients.features.copy(), patients.ill.copy(), first[0][1]
    x[test], ill[test] = x[test] * np.arange(1, 31) ** 2, ~ill[test]
    before, after = (
        nested.all_folds(data, ["MKOA"], 3, 1, 0, **BUDGET)
        for data in (patients, disease.Patients(x, ill, patients.names))
    )
    decided = ["algorithm", "inner", "chosen", "C", "weight"]
    pd.testing.assert_frame_equal(before[decided], after[decided])
    assert (before["held_out"] > after["held_out"] + 20).all()


def test_on_pure_noise_only_the_inner_score_beats_chance():
    noise = np.random.default_rng(0).normal(size=(200, 40))
    patients = disease.Patients(noise, np.arange(200) < 100, list(map(str, range(40))))
    training, held_out = patients.rows(np.arange(70, 130)), patients.rows(np.r_[:70, 130:200])
    table = nested.one_fold(training, held_out, ["MKOA", "L-SHADE"], 0, max_evals=300, workers=1)
    assert table["inner"][:3].mean() > 62
    assert 38 < table["held_out"][:3].mean() < 62


def test_the_interval_is_students_widened_for_the_overlap():
    values = pd.DataFrame({"a": np.random.default_rng(0).normal(1, 2, 15), "same": 0.0})
    found, plain = nested.corrected_test(values, folds=5), stats.ttest_1samp(values["a"], 0)
    widening = np.sqrt(1 + 15 / 4)
    width = np.ptp(plain.confidence_interval()) * widening
    assert found.loc["a", "high"] - found.loc["a", "low"] == pytest.approx(width)
    assert found.loc["a", "p"] == pytest.approx(2 * stats.t.sf(plain.statistic / widening, 14))
    assert found.loc["same", "p"] == 1


def test_frequencies_count_the_folds():
    table = pd.DataFrame(
        {"algorithm": ["A", "B", "A", "B"], "chosen": ["[0]", "[]", "[0, 1]", "[1]"]}
    )
    assert nested.frequencies(table, ["x", "y"]).to_numpy().tolist() == [[100, 0], [50, 50]]


@pytest.mark.parametrize(
    "text, message",
    [
        ("a,Status\n1,y\n2,n\n", "unknown label column 'status'"),
        ("a,status\n1,1\n2,0\n", "unknown positive value 'y'"),
        ("a,status\n1,y\n2,n\n3,m\n", "two values"),
        ("a,status\n1,y\n2,\n", "no blanks"),
        ("a,b,c,status\n1,,x,y\n2,3,4,n\n", r"text or missing values: \['b', 'c'\]"),
        ("status\ny\nn\n", "no column of features"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, message):
    (tmp_path / "data.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match=message):
        disease.read_patients(str(tmp_path / "data.csv"), "status", "y")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("l1", [False, True])
def test_a_larger_c_means_a_weaker_penalty_and_nothing_is_deprecated(l1):
    x, ill, _ = WISCONSIN
    strong, weak = (disease.classifier(c, 1, l1).fit(x, ill)[-1].coef_ for c in (0.01, 10))
    assert np.abs(weak).sum() > 3 * np.abs(strong).sum()
    assert (strong == 0).any() == l1


def test_too_few_patients_are_refused():
    with pytest.raises(ValueError, match="too few patients: 3 of the rarer"):
        disease.splits(np.arange(50) < 3, 5, 1, 0)


def test_only_the_disease_study_needs_scikit_learn():
    code = (
        "import sys; sys.modules['sklearn'] = None\n"
        "from mkoa.cases import comparison, flight_baselines, pictures, sensor_baselines\n"
        "import mkoa.cases.disease"
    )
    errors = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert errors.strip().endswith("the disease study needs scikit-learn: pip install scikit-learn")
