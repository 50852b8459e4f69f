"""The files that describe the project agree with it."""

import os
import subprocess
import tomllib

import yaml
from notebook_tools import text_of

import mkoa
from mkoa._files import NOTEBOOKS

ROOT = NOTEBOOKS.parent


def test_the_conda_file_agrees_with_pyproject():
    required = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["dependencies"]
    *conda, pip = yaml.safe_load(text_of(ROOT / "environment.yml"))["dependencies"]
    listed = [item for item in conda + pip["pip"] if not item.startswith(("python", "pip", "-e"))]
    seven = {"jupyterlab", "numpy", "matplotlib", "seaborn", "scipy", "opfunu", "papermill"}
    assert {item.split(">")[0] for item in listed} == seven and set(listed) <= set(required)


def test_the_citation_is_of_this_version_and_credits_the_paper():
    citation = yaml.safe_load(text_of(ROOT / "CITATION.cff"))
    assert citation["version"] == mkoa.__version__
    assert f"doi.org/{citation['references'][0]['doi']}" in text_of(ROOT / "README.md")


def test_what_is_committed_stays_under_30_mb():
    files = subprocess.check_output(["git", "ls-files", "data", "figures", "notebooks"], cwd=ROOT)
    assert 0 < sum((ROOT / os.fsdecode(name)).stat().st_size for name in files.splitlines()) < 30e6
