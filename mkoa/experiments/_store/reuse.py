"""Decide which stored runs an experiment may reuse, and save its new ones.

A run is reused only if its key is the same, and if the problem passes a spot check. The key shows
a change to the code, the data or the settings. The spot check shows one that the key cannot see,
such as a change to a file that the objective reads.
"""

import json
import os
import warnings
from collections import defaultdict
from itertools import count
from typing import Any

from mkoa.experiments._pairing import Digests, Pairing
from mkoa.experiments._store.files import Row, Store
from mkoa.experiments._store.spot_checks import SpotCheck, passes_spot_check
from mkoa.experiments._tasks import TaskResult

# A spot check calls the objective. If that counts its calls or caches its values, its key changes
# although nobody has edited it. So remember which key it had before.
_key_before_check: dict[str, str] = {}


class StoredRuns:
    """An experiment's runs in a store. `reusable` has those of each pairing, by run number.

    The runs that one experiment makes on one problem are a group ("batch" in the files), and a
    check of a few stands for all. When a group fails, the key has missed a change. The new runs
    then go under the key plus one, so that the old ones can stay.
    """

    def __init__(self, folder: Any, pairings: list[Pairing], seeds: dict[int, int]) -> None:
        self.store = Store.for_writing(folder)
        self.pairings = pairings
        self.seeds = seeds
        self.groups: dict[str, str] = defaultdict(lambda: os.urandom(8).hex())  # for new runs
        self.passed: dict[tuple[str, str], bool] = {}  # by problem and group
        self.changed_problems: set[str] = set()

        digests: Digests = {}
        first_keys = [_first_key(pairing, digests) for pairing in pairings]
        self.keys = first_keys.copy()  # where each pairing's new runs go
        self.reusable = [self._look_up(index) for index in range(len(pairings))]
        checked = {name for name, _ in self.passed}
        for pairing, key in zip(pairings, first_keys):
            if key and pairing.problem.name in checked and not pairing.problem._address:
                _key_before_check[pairing.key() or key] = key
        for name in sorted(self.changed_problems):
            warnings.warn(
                f"{name!r} has changed: its objective or constraints no longer give the values in "
                "the store, so its runs are computed again. The old ones are kept",
                stacklevel=4,
            )

    def save(self, result: TaskResult) -> None:
        pairing = self.pairings[result.pairing_index]
        key = self.keys[result.pairing_index]
        if key and result.spot_check:
            spot_check = result.spot_check | {"batch": self.groups[pairing.problem.name]}
            self.store.write_file(key, _describe(pairing), result.rows, spot_check)

    def _look_up(self, index: int) -> dict[int, Row]:
        pairing, first_key = self.pairings[index], self.keys[index]
        name = pairing.problem.name
        if first_key is None:
            warnings.warn(
                f"runs of {pairing.label!r} on {name!r} are not stored: they use "
                f"{pairing.fingerprint().opaque}, in which a change could not be seen",
                stacklevel=5,
            )
            return {}
        # Try the key, then the key plus one, and so on, until one has good runs or is unused.
        for offset in count():
            key = self.keys[index] = f"{(int(first_key, 16) + offset) % 16**32:032x}"
            files = self._files_with_wanted_runs(key)
            self._check_groups(pairing, [spot_check for _, spot_check in files])
            good = [rows for rows, spot_check in files if self.passed[name, spot_check["batch"]]]
            if good or not files:
                break
        if offset > 0 and not good:
            self.changed_problems.add(name)
        labels = {"algorithm": pairing.label, "problem": name}
        return {row["run"]: row | labels for rows in good for row in rows}

    def _files_with_wanted_runs(self, key: str) -> list[tuple[list[Row], SpotCheck]]:
        """Each file's wanted runs and its spot check, in the order of the runs."""
        files = []
        for rows, spot_check in self.store.load_files(key):
            wanted = [row for row in rows if self.seeds.get(row["run"]) == row["seed"]]
            if wanted and isinstance(spot_check, dict) and "batch" in spot_check:
                files.append((wanted, spot_check))
        return sorted(files, key=lambda file: file[0][0]["run"])

    def _check_groups(self, pairing: Pairing, spot_checks: list[SpotCheck]) -> None:
        """Check each group that has not been checked yet, by its first, middle and last run."""
        name = pairing.problem.name
        for group in dict.fromkeys(spot_check["batch"] for spot_check in spot_checks):
            if (name, group) not in self.passed:
                own = [spot_check for spot_check in spot_checks if spot_check["batch"] == group]
                chosen = {len(own) - 1}
                if (
                    name not in self.groups
                ):  # no group has passed yet; after that, one run is enough
                    chosen |= {0, len(own) // 2}
                self.passed[name, group] = all(
                    passes_spot_check(pairing.problem, pairing.seeder, own[k])
                    for k in sorted(chosen)
                )
            if self.passed[name, group]:
                self.groups[name] = group  # new runs join it


def _first_key(pairing: Pairing, digests: Digests) -> str | None:
    key = pairing.key(digests)
    return None if key is None else _key_before_check.get(key, key)


def _describe(pairing: Pairing) -> str:
    method = pairing.method
    name = getattr(method.function, "__name__", "own")
    settings = {"method": name, "options": dict(method.options), **pairing.budget._asdict()}
    if pairing.polish:
        settings["polish"] = True
    return json.dumps(settings, default=lambda item: getattr(item, "__name__", type(item).__name__))
