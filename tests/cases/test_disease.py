"""The disease study's classifier and its cross-validation."""

import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from notebook_tools import definitions
from scipy import stats
from sklearn.datasets import load_breast_cancer
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import cross_val_predict

from mkoa.cases import logistic
from mkoa.readers import read_patients
from mkoa.study import Output

X, ILL = load_breast_cancer().data, load_breast_cancer().target == 0
NOTEBOOK = "35_disease_prediction"


def one_fold(folder, features, ill, train, test, algorithms, max_evals):
    p = SimpleNamespace(algorithms=algorithms, max_evals=max_evals, seed=0, pop_size=10, folds=2)
    p.recompute = False
    cells = definitions(NOTEBOOK, features=features, ill=ill, p=p, output=Output(folder, 1))
    return cells.one_fold(0, train, test)


@pytest.mark.parametrize("log_c, log_weight", [(-2, -2), (-2, 2), (0, 0), (2, -2), (2, 2)])
@pytest.mark.parametrize("step", [1, 4, 30])
def test_the_fast_inner_loop_agrees_with_scikit_learn(log_c, log_weight, step):
    inner = logistic.InnerFolds(X, ILL, seed=0)
    chosen, c, weight = np.arange(30) % step == 0, 10.0**log_c, 2.0**log_weight
    model = logistic.classifier(c, weight)
    logits = cross_val_predict(
        model, X[:, chosen], ILL, cv=inner.splits, method="decision_function"
    )
    scaled = inner._x[:, np.r_[chosen, True]]
    fit = logistic.fit_logistic(scaled, ILL, c * inner._training * np.where(ILL, weight, 1))
    assert ((fit @ scaled)[:, 0] * ~inner._training).sum(0) == pytest.approx(logits, abs=0.01)
    expected = 100 - 100 * balanced_accuracy_score(ILL, logits > 0) + chosen.mean()
    found = definitions(NOTEBOOK).cost(inner, np.r_[chosen, log_c, log_weight])
    assert found == pytest.approx(expected, abs=0.25)


def test_changing_the_held_out_rows_changes_nothing_that_is_chosen(tmp_path):
    x, ill = X[::4].copy(), ILL[::4].copy()
    train, test = logistic.splits(ill, 3, 1, seed=0)[0]
    before = one_fold(tmp_path / "a", x, ill, train, test, ["MKOA"], 40)
    x[test], ill[test] = x[test] * np.arange(1, 31) ** 2, ~ill[test]
    after = one_fold(tmp_path / "b", x, ill, train, test, ["MKOA"], 40)
    decided = ["algorithm", "inner", "chosen", "x"]
    pd.testing.assert_frame_equal(before[decided], after[decided])
    assert (before["held_out"] > after["held_out"] + 20).all()


def test_on_pure_noise_only_the_inner_score_beats_chance(tmp_path):
    noise = np.random.default_rng(0).normal(size=(200, 40))
    rows = np.arange(70, 130), np.r_[:70, 130:200]
    table = one_fold(tmp_path, noise, np.arange(200) < 100, *rows, ["MKOA", "L-SHADE"], 300)
    assert table["inner"][:3].mean() > 62
    assert 38 < table["held_out"][:3].mean() < 62


def test_the_interval_is_students_widened_for_the_overlap():
    values = pd.DataFrame({"a": np.random.default_rng(0).normal(1, 2, 15), "same": 0.0})
    found, plain = (
        definitions(NOTEBOOK).corrected_test(values, folds=5),
        stats.ttest_1samp(values["a"], 0),
    )
    widening = np.sqrt(1 + 15 / 4)
    width = np.ptp(plain.confidence_interval()) * widening
    assert found.loc["a", "high"] - found.loc["a", "low"] == pytest.approx(width)
    assert found.loc["a", "p"] == pytest.approx(2 * stats.t.sf(plain.statistic / widening, 14))
    assert found.loc["same", "p"] == 1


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
        read_patients(str(tmp_path / "data.csv"), "status", "y")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("l1", [False, True])
def test_a_larger_c_means_a_weaker_penalty_and_nothing_is_deprecated(l1):
    strong, weak = (logistic.classifier(c, 1, l1).fit(X, ILL)[-1].coef_ for c in (0.01, 10))
    assert np.abs(weak).sum() > 3 * np.abs(strong).sum()
    assert (strong == 0).any() == l1


def test_too_few_patients_are_refused():
    with pytest.raises(ValueError, match="too few patients: 3 of the rarer"):
        logistic.splits(np.arange(50) < 3, 5, 1, 0)


@pytest.mark.full
def test_only_the_disease_study_needs_scikit_learn():
    code = (
        "import sys; sys.modules['sklearn'] = None\n"
        "from mkoa.cases import airspace, field, grid_route, pictures\n"
        "import mkoa.cases.logistic"
    )
    errors = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert errors.strip().endswith("the disease study needs scikit-learn: pip install scikit-learn")
