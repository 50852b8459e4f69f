"""Find runs in `data/runs` by their settings, and describe new runs so that they can be found."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mkoa._fingerprint.digest import fingerprint
from mkoa.experiments._arguments import read_algorithms
from mkoa.experiments._pairing import Pairing, definition
from mkoa.experiments._store.files import COLUMNS
from mkoa.problems import _catalog as catalog
from mkoa.problems._problem import Problem
from mkoa.problems._suites import cec2020
from mkoa.running._driver import read_budget
from mkoa.study import records

Note = dict[str, Any]  # one problem of a record: its label, what it is, and what was run on it
COMPUTED = "computed here"
_PROBES = 8


class Place(NamedTuple):
    record: str
    algorithm: str
    problem: str


def problem_label(function: int | str) -> str:
    return f"F{function}" if isinstance(function, int) else function


def identify(problem: Problem, scenario: Iterable[Any] | None) -> Note:
    """What tells a problem from any other. One of your own without a `scenario` has nothing."""
    address = problem._address
    if address and fingerprint(definition(problem)) == _fingerprint_as_built(*address):
        return {"address": list(address)}
    if scenario is None:
        return {}
    # Values at fixed points show an edit to the code, and the digest shows one to the data.
    low, high = problem.bounds.T
    points = np.random.default_rng(0).uniform(low, high, (_PROBES, problem.dim))
    probe = [problem(points)]
    probe += [c._values(points, problem.vectorized).sum(axis=1) for c in problem.constraints]
    limits = [[c.low, c.high] for c in problem.constraints]
    parts = [*scenario, problem.bounds, problem.steps, problem.equality_tol, *limits]
    arrays = [np.asarray(part, dtype="<f4") for part in parts]  # hides a processor's last digits
    digest = hashlib.sha256(b"".join(b"%a" % (a.shape,) + a.tobytes() for a in arrays))
    return {"scenario": digest.hexdigest(), "probe": np.concatenate(probe).tolist()}


@cache
def _fingerprint_as_built(*address: Any) -> str:
    return fingerprint(definition(catalog.problem(*address))) or "opaque"


def find_runs(
    pairings: list[Pairing], notes: dict[str, Note], name: str | None, targets: bool
) -> dict[int, Place]:
    """Where the runs of each pairing are stored, by its index. `notes` describe what is asked."""
    options: dict[int, list[Place]] = {}
    for record, stored in _all_notes(targets):
        covered = {label for label, note in notes.items() if _covers(stored, note)}
        methods = read_algorithms(stored["algorithms"], stored["pop_size"]) if covered else {}
        limits = (stored["max_iter"], stored["max_evals"])
        for (label, (method, size)), (index, one) in product(methods.items(), enumerate(pairings)):
            same = one.problem.name in covered and one.method == method
            if same and one.budget == read_budget(method, one.problem.dim, size, *limits):
                options.setdefault(index, []).append(Place(record, label, stored["problem"]))
    # Many runs stand in several records. Prefer the one of this name, and then the fullest.
    counts = Counter(place.record for places in options.values() for place in places)
    return {
        index: max(places, key=lambda place: (place.record == name, counts[place.record]))
        for index, places in options.items()
    }


def load(places: dict[int, Place], runs: int, targets: bool) -> dict[int, pd.DataFrame]:
    """The first `runs` runs at each place, with the mean shares of targets if they are wanted."""
    keys = ["algorithm", "problem"]
    found = {}
    for record in dict.fromkeys(place.record for place in places.values()):
        table = records.read_record(record)[0].query("run < @runs")
        plain = table.reindex(columns=COLUMNS[: COLUMNS.index("x")])
        if "point" in table:
            plain["x"] = table["point"].map(lambda text: np.array(json.loads(text)), "ignore")
        groups = plain.assign(source=f"data/runs/{records._table_file(record).name}").groupby(keys)
        shares = records.read_record(f"{record}_anytime")[0].groupby(keys) if targets else None
        for index in (index for index, place in places.items() if place.record == record):
            found[index] = rows = groups.get_group(places[index][1:]).copy()
            if shares is not None:
                curve = shares.get_group(places[index][1:])
                rows["reached"] = [curve["share"].to_numpy()] * len(rows)
                rows["reached_nfev"] = [curve["evaluations"].to_numpy()] * len(rows)
    return found


def join_runs(pairings: list[Pairing], parts: dict[int, pd.DataFrame]) -> pd.DataFrame:
    """One table in the order of the pairings, under their labels."""
    if not parts:
        raise ValueError("none of the algorithms is installed")
    order = sorted(parts)
    table = pd.concat([parts[index] for index in order], ignore_index=True)
    rows = [pairings[index] for index in order for _ in range(len(parts[index]))]
    names = {"algorithm": [c.label for c in rows], "problem": [c.problem.name for c in rows]}
    return table.assign(**names).astype({"run": "int64", "seed": "int64", "nfev": "int64"})


def describe_sources(table: pd.DataFrame) -> str:
    """Where the runs came from, as Markdown."""
    lines = [
        f"Computed {n:,} runs here."
        if source == COMPUTED
        else f"Loaded {n:,} runs from `{source}`."
        for source, n in table["source"].value_counts(sort=False).items()
    ]
    if "reached" in table:
        lines.append("Loaded shares of targets are means over all the stored runs.")
    return f"*{' '.join(lines)}*"


def json_entries(algorithms: dict[str, Any]) -> dict[str, Any]:
    """The entries that JSON can hold: no function of one's own, as a method or as an option."""
    found = {}
    for label, entry in algorithms.items():
        with suppress(TypeError):
            found[label] = json.loads(json.dumps(entry))
    return found


def as_settings(notes: list[Note]) -> dict[str, Any]:
    """A record's settings: one protocol where that says it all, or else a note a problem."""
    setups = [{k: v for k, v in note.items() if k not in ("problem", "address")} for note in notes]
    in_suites = all(len(note.get("address", ())) == 3 for note in notes)  # with no instance
    if in_suites and all(setup == setups[0] for setup in setups):
        suites, functions, dims = zip(*(note["address"] for note in notes))
        usual = [note["problem"] for note in notes] == list(map(problem_label, functions))
        if usual and "polish" not in setups[0] and len(set(suites)) == len(set(dims)) == 1:
            where = {"suite": suites[0], "functions": functions, "dim": dims[0]}
            return {"protocol": where | setups[0]}
    return {"experiments": notes}


def _all_notes(with_targets: bool) -> Iterator[tuple[str, Note]]:
    for path in sorted(records.SHIPPED.glob("*.json")):
        if with_targets and not records.has_record(f"{path.stem}_anytime"):
            continue
        record = json.loads(path.read_text(encoding="utf-8"))
        notes = record["settings"].get("experiments", [])
        if protocol := record["settings"].get("protocol"):
            for function in protocol["functions"]:
                address = list(catalog.address(protocol["suite"], function, protocol["dim"]))
                notes.append(protocol | {"problem": problem_label(function), "address": address})
        version = record.get("versions", {}).get("mkoa")
        yield from ((path.stem, note) for note in notes if not _was_corrected(note, version))


def _was_corrected(note: Note, version: str | None) -> bool:
    """Whether the runs are on a function of CEC2020 that mkoa 0.1.0 had in an older form."""
    suite, *rest = note.get("address", [None])
    return version == "0.1.0" and suite == "cec2020" and cec2020.differs_from_minionpy(*rest)


def _covers(stored: Note, asked: Note) -> bool:
    if stored["seed"] != asked["seed"] or stored["runs"] < asked["runs"]:
        return False
    if not stored["algorithms"] or stored.get("polish") != asked.get("polish"):
        return False
    if "address" in asked:
        return stored.get("address") == asked["address"]
    same_data = "scenario" in asked and stored.get("scenario") == asked["scenario"]
    return same_data and np.allclose(stored["probe"], asked["probe"], rtol=1e-9, atol=0)
