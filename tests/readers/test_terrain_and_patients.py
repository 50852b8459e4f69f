"""Terrain and patients, as people's tools save them, give what the clean files give."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mkoa.readers import read_patients, read_terrain

LAYOUTS = Path(__file__).parents[1] / "data" / "layouts"
HEIGHTS = pd.read_csv(LAYOUTS / "terrain_clean.csv", header=None)
PATIENTS = pd.read_csv(LAYOUTS / "patients_clean.csv")
ESRI = (LAYOUTS / "terrain_esri.asc").read_text()


@pytest.fixture
def path_of(tmp_path):
    def path_of(source):
        if "\n" not in source:
            return str(LAYOUTS / source)
        (tmp_path / "saved.csv").write_text(source, encoding="utf-8")
        return str(tmp_path / "saved.csv")

    return path_of


@pytest.mark.parametrize(
    "source",
    [
        "patients_pandas_default.csv",
        "patients_semicolons.csv",
        "patients.xlsx",
        "Clinic 3, 2025\n" + PATIENTS.rename_axis("Nr").to_csv(sep="\t"),
        PATIENTS.assign(patient_id=range(900, 0, -15)).to_csv(index=False),
    ],
    ids=range(5),
)
def test_patients_are_read_as_the_clean_file(source, path_of):
    features, ill = read_patients(path_of(source), "outcome", "ill")
    pd.testing.assert_frame_equal(features, PATIENTS.drop(columns="outcome").astype(float))
    assert list(ill) == list(PATIENTS["outcome"] == "ill")


def test_what_is_no_feature_is_named_and_truth_values_are_features(path_of, capsys):
    features, ill = read_patients(path_of("id,a,a,y\n7,True,2,1\n9,False,3,0\n"), "y", "1")
    assert features.to_dict("list") == {"a": [1, 0], "a.1": [2, 3]} and list(ill) == [True, False]
    assert "identifiers: 'id'" in capsys.readouterr().out


@pytest.mark.parametrize(
    "source",
    [
        "terrain_pandas_header.csv",
        "terrain_esri.asc",
        HEIGHTS.to_csv(),
        HEIGHTS.to_csv(header=False),
        HEIGHTS.rename(columns=lambda k: f"V{k + 1}").to_csv(sep=" ", index_label=False),
        "Hills, 2025\n" + HEIGHTS.to_csv(header=False, index=False, sep=";", decimal=","),
        ESRI.upper().replace("\n", " \r\n"),
    ],
    ids=range(7),
)
def test_terrain_is_read_as_the_clean_file(source, path_of):
    np.testing.assert_array_equal(read_terrain(path_of(source)), HEIGHTS)


def test_an_even_slope_is_not_taken_for_numbering(path_of):
    assert read_terrain(path_of("0,1,2\n1,2,3\n2,3,4\n")).shape == (3, 3)
    assert read_terrain(path_of("0,1,2\n301,302,303\n302,303,304\n")).shape == (2, 3)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("terrain_nodata.csv", "row 11, column 13 has -9999"),
        (ESRI.replace("-9999", "300.1"), "row 7, column 7 has 300.1"),
        (ESRI.replace("nrows 21", "nrows 22"), "nrows and ncols"),
        ("5,6\n7,-32768\n", "row 2, column 2 has -32768"),
        ("#N/A,6\n7,8\n7,8\n", "row 1, column 1: '#N/A'"),
        ("5,,6\n7,,8\n", "row 1, column 2: ''"),
    ],
    ids=range(6),
)
def test_a_gap_in_the_terrain_is_refused_with_its_place(source, cause, path_of):
    with pytest.raises(ValueError, match=cause):
        read_terrain(path_of(source))


@pytest.mark.parametrize("ending", ["gz", "bz2", "xz", "zip"])
def test_a_compressed_table_is_read_within_the_limit(ending, tmp_path, monkeypatch):
    heights = np.arange(100.0, 500).reshape(20, 20) % 7 * 10
    path = tmp_path / f"heights.csv.{ending}"
    pd.DataFrame(heights).to_csv(path, header=False, index=False)
    assert (read_terrain(str(path)) == heights).all()
    monkeypatch.setattr("mkoa.readers._tables.sheets.MAX_BYTES", 1000)
    assert path.stat().st_size < 1000
    with pytest.raises(ValueError, match="bytes"):
        read_terrain(str(path))
    path.write_bytes(path.read_bytes()[:40])
    with pytest.raises(ValueError, match="unpacked|xlsx"):
        read_terrain(str(path))
