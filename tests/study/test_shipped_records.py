"""The runs in data/runs are what the current code gives."""

import dataclasses
import json
import zlib

import numpy as np
import pytest

from mkoa.analysis import _stats as stats
from mkoa.study import Protocol, records

NOTES = {p.stem: json.loads(p.read_text()) for p in sorted(records.SHIPPED.glob("*.json"))}
WITH_PROTOCOL = [name for name, note in NOTES.items() if "protocol" in note["settings"]]


def load(name):
    table, note = records.read_record(name)
    return table, Protocol(**note["settings"]["protocol"])


@pytest.mark.parametrize("name", WITH_PROTOCOL)
def test_a_record_holds_every_run_of_its_protocol(name):
    table, protocol = load(name)
    assert len(protocol.select(table)) == len(table) and table["best"].notna().all()
    assert {"mkoa", "python", "numpy"} <= set(NOTES[name]["versions"])


@pytest.mark.parametrize(
    ("change", "source"), [({"seed": 7}, "output folder"), ({"max_iter": 50}, "data/runs")]
)
def test_own_runs_are_preferred_only_at_the_shipped_protocol(change, source, tmp_path):
    table, protocol = load("truss")
    settings = {"protocol": dataclasses.asdict(protocol) | change}
    records.write_record(tmp_path, "truss", table.assign(best=1.0), settings)
    found, place = records.own_or_shipped("truss", tmp_path)
    assert place == source and (found["best"] == 1).all() == (source == "output folder")


LEAST_P = 5e-4


def agrees_whatever_the_rest(fresh, stored):
    """Whether the rank-sum test would pass even if all the runs still to come were extreme."""
    rest = len(stored) - len(fresh)
    extremes = [np.r_[fresh, np.full(rest, extreme)] for extreme in (-np.inf, np.inf)]
    return min(stats.rank_sum(sample, stored) for sample in extremes) > LEAST_P


def test_only_runs_that_settle_the_test_end_it_early():
    stored = np.arange(20.0)
    assert agrees_whatever_the_rest(stored[::2], stored)
    assert not agrees_whatever_the_rest(stored[::4], stored)
    assert not agrees_whatever_the_rest(stored + 15, stored)


@pytest.mark.full
@pytest.mark.parametrize("name", WITH_PROTOCOL)
def test_a_sample_run_again_agrees(name, tmp_path):
    """On another processor a seed may take another path, so then the distributions must agree."""
    table, protocol = load(name)
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    labels = rng.permutation(list(protocol.methods))[: 1 if table["nfev"].max() > 1e5 else 4]
    for label in labels:
        function = protocol.functions[rng.integers(len(protocol.functions))]
        algorithms = {str(label): protocol.methods[label]}
        sample = dataclasses.replace(protocol, algorithms=algorithms, functions=[function])
        stored = sample.select(table)
        first = dataclasses.replace(sample, runs=1).run(workers=1, store=tmp_path)
        assert first["seed"][0] == stored["seed"][0]
        assert first["nfev"][0] == pytest.approx(stored["nfev"][0], rel=0.2)
        if first["best"][0] == pytest.approx(stored["best"][0], rel=1e-9):
            continue
        for runs in range(1, len(stored) + 1):
            fresh = dataclasses.replace(sample, runs=runs).run(workers=1, store=tmp_path)["best"]
            if agrees_whatever_the_rest(fresh, stored["best"]):
                break
        else:
            assert np.isclose(fresh.median(), stored["best"].median(), rtol=1e-6), (label, function)
