"""Every module, function and class of every release is still at its address, with its arguments."""

import ast
import inspect
import pickle
import pkgutil
import re
import subprocess
import sys
from functools import reduce
from importlib import import_module

import numpy as np
import pytest
from pinned_releases import RELEASES, pinned

import mkoa
from mkoa._retired import import_hook
from mkoa._retired.moved_names import IN_RELEASED_NOTEBOOKS, MOVED

SIGNATURES = pinned("signatures")
OLD_MODULES = [old for old in MOVED if ":" not in old]


def assert_takes(function, arguments):
    names = [name for name in arguments.split() if not name.startswith("_")]
    in_order = [name for name in names if not name.startswith("*")]
    signature = inspect.signature(function)
    signature.bind(**dict.fromkeys(name.lstrip("*") for name in names))
    assert list(signature.parameters)[: len(in_order)] == in_order, function


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_function_takes_its_released_arguments(release):
    for address, arguments in SIGNATURES[release].items():
        module, _, name = address.partition(":")
        __import__(module, fromlist=[name.partition(".")[0]])  # the name may be that of a module
        found = pkgutil.resolve_name(address)
        if arguments:
            assert_takes(found, arguments)


@pytest.mark.parametrize("function", [lambda a: 0, lambda b, a: 0, lambda a, b, c: 0])
def test_a_changed_signature_is_noticed(function):
    with pytest.raises((TypeError, AssertionError)):
        assert_takes(function, "a b")


def test_an_old_address_gives_the_very_module_that_took_its_place():
    for old in OLD_MODULES:
        module = import_module(f"mkoa.{old}")
        assert module.__name__ == module.__spec__.name == f"mkoa.{MOVED[old] or old}"
        assert module is sys.modules[module.__name__] is reduce(getattr, old.split("."), mkoa)


def test_every_row_of_the_table_was_released_and_leads_somewhere():
    released = {address for signatures in SIGNATURES.values() for address in signatures}
    released |= {"mkoa.methods.libraries:Objective", "mkoa.speed.jit:clip_rows"}  # not functions
    released |= {"mkoa.speed.lanes:Lanes", "mkoa.speed.lanes:Mask"}  # imported there
    for old in set(MOVED) - set(OLD_MODULES):
        assert f"mkoa.{old}" in released
        assert pkgutil.resolve_name(f"mkoa.{old}") is not None


def test_old_addresses_work_in_a_new_process_with_no_import_of_their_own():
    code = """
import mkoa
assert mkoa.experiment and mkoa.compare
assert mkoa.comparison.TooFewRuns and mkoa.running.store.Store.load and mkoa.methods.gwo.gwo
from mkoa.running.goal import *
from mkoa.study import *
assert Goal(1, None).is_hit(0) and TimeIsUp and Protocol and Output.load_or_run
from mkoa.plots import landscape, panels
assert landscape.landscape and panels.panels
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("address", ["mkoa.running.gone", "mkoa.plots.gone", "mkoa.gone"])
def test_an_address_that_never_was_is_still_an_error(address):
    with pytest.raises(ModuleNotFoundError, match="gone"):
        import_module(address)
    with pytest.raises(AttributeError, match="gone"):
        import_module(address.removesuffix(".gone")).gone  # noqa: B018


def test_a_pickle_that_names_an_old_address_loads():
    assert pickle.loads(b"cmkoa.problems.problem\nProblem\n.") is mkoa.Problem


def test_an_objective_that_uses_an_old_address_keeps_its_key():
    code = """
import mkoa.problems
from mkoa._fingerprint.digest import fingerprint
def objective(x): return mkoa.problems.bias.ackley(x[None])[0]
before = fingerprint(objective)
mkoa.minimize(objective, [(0, 1)], max_evals=3)
assert before and fingerprint(objective) == before
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_old_steps_of_an_experiment_make_and_store_its_runs(tmp_path):
    from mkoa.running.dispatch import outcomes_of
    from mkoa.running.experiment import read_cells, run_cells, run_seed
    from mkoa.running.shelf import Shelf
    from mkoa.running.store import Store
    from mkoa.running.tasks import Task, perform
    from mkoa.running.witness import confirms

    spring = mkoa.problem("engineering", "spring")
    expected = mkoa.experiment("koa", spring, runs=1, max_iter=3, workers=1)["best"][0]
    (cell,) = read_cells("koa", spring, 1, 30, 3, None)
    seeds = {0: run_seed(0, 0)}
    assert perform(Task(7, cell, seeds, key="another")).declined == seeds
    (outcome,) = outcomes_of([Task(0, cell, seeds, cell.key(), stored=True)], workers=1)
    assert outcome.rows[0]["best"] == expected
    assert confirms(spring, noise=cell.noise, witness=outcome.witness)

    Shelf(tmp_path, cells=[cell], seeds=seeds).keep(outcome)
    assert Shelf(tmp_path, [cell], seeds).found[0][0]["best"] == expected
    assert Store(tmp_path).load(cell.key())[0]["best"] == expected
    settings = {"runs": 1, "seed": 0, "workers": 1, "store": tmp_path, "progress": False}
    assert run_cells(cells=[cell], **settings)["seconds"][0] == outcome.rows[0]["seconds"]


def test_the_old_forms_of_a_move_give_its_trials():
    from mkoa.methods import draws, moves, shortcuts

    rng = np.random.default_rng(0)
    box = (np.zeros(2), np.ones(2))
    sky = (rng.random((4, 2)), np.arange(4.0), rng.random(4), rng.random(4), 0, 1, 0.1, -1.5, *box)
    numbers = draws.roll(rng, 4, 2, printed=False)
    expected = moves.move_planets(*sky, draws.as_coded(*numbers), False, True)
    assert np.array_equal(shortcuts.moves_as_coded(sky, numbers, new=True), expected)


def addresses_in(code):
    """The dotted names that code imports from mkoa, and the attributes that it reads from them."""
    tree = ast.parse(code)
    aliases = {"mkoa": "mkoa"}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            aliases |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
    for node in ast.walk(tree):
        first, _, rest = ast.unparse(node).partition(".") if type(node) is ast.Attribute else "   "
        if first in aliases and re.fullmatch(r"[\w.]+", rest):
            yield f"{aliases[first]}.{rest}"


def rows_used_by(address):
    """The rows of the table that are followed on the way to a dotted name."""
    module = "mkoa"
    for name in address.split(".")[1:]:
        for table in (import_hook._NAMES, import_hook._SUBMODULES):
            if old := table.get(module, {}).get(name):
                yield old
        old = import_hook._SUBMODULES.get(module, {}).get(name)
        module = import_hook._new_module(old) if old else f"{module}.{name}"


def old_addresses_of_released_notebooks():
    sources = [
        "\n".join(cells) for release in pinned("notebooks").values() for cells in release.values()
    ]
    addresses = {a for code in sources for a in addresses_in(code) if a.startswith("mkoa.")}
    return {old for address in addresses for old in rows_used_by(address)}


def test_exactly_the_addresses_of_released_notebooks_give_no_warning():
    assert old_addresses_of_released_notebooks() == IN_RELEASED_NOTEBOOKS


def test_an_old_address_warns_at_the_users_line_and_names_the_new_one(tmp_path):
    lines = [
        "import mkoa; from mkoa._speed import jit",
        "from mkoa.running.store import Store",
        "from mkoa.methods.wolves import gwo",
        "mkoa.checks",
        "import importlib; importlib.import_module('mkoa.cli.sweep_file')",
        "from mkoa.fair import compare; from mkoa.course import play_animation",
        "from mkoa.study import Output; mkoa.minimize",
    ]
    (tmp_path / "script.py").write_text("\n".join(lines))
    command = [sys.executable, "-W", "always::DeprecationWarning", tmp_path / "script.py"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert set(re.findall(r"(\w+\.py:\d+): \w+: mkoa\S+ is an old .* now mkoa.(\S+)\.", said)) == {
        ("script.py:2", "experiments._store.files"),
        ("script.py:3", "methods._competitors.gwo.gwo"),
        ("script.py:4", "_checks"),
        ("script.py:5", "cli._sweep_file"),
    }
