"""The compiler is never the reason that a run fails."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.full

RUN = """
import mkoa
for problem in mkoa.Problem(sum, [(-1, 2)] * 3), mkoa.problem("cec2017", 5, 10):
    print(mkoa.minimize(problem, seed=0, max_iter=3).fun)
"""
SMALL_KERNEL = """
from mkoa._speed.jit import is_cached, kernel

@kernel()
def double(x):
    return 2 * x

if __name__ == "__main__":
    print(double(4))
"""
REFUSE = "def refuse(*_, **__): raise {}\n"
FAULTS = {
    "the lock has moved": "import numba.core.compiler_lock as m; del m.global_compiler_lock",
    "a type has moved": "import numba.core.types as m; del m.CompileResultWAP",
    "a method has moved": "import numba.core.dispatcher as m\n"
    "del m._DispatcherBase._compile_for_args",
    "compiling fails": REFUSE.format("KeyError('new')")
    + "import numba.core.dispatcher as m; m.Dispatcher.compile = refuse",
}


def python(*arguments, **environment):
    command = [sys.executable, "-W", "error::UserWarning", *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("fault", FAULTS)
def test_a_run_goes_on_without_the_compiler_and_says_so_once(fault, capsys):
    exec(RUN, {})
    expected = list(map(float, capsys.readouterr().out.split()))
    done = python("-c", FAULTS[fault] + RUN)
    assert list(map(float, done.stdout.split())) == pytest.approx(expected, rel=1e-8)
    assert done.stderr.count("numba failed") == 1


@pytest.fixture
def script(tmp_path):
    (tmp_path / "small.py").write_text(SMALL_KERNEL)
    return tmp_path / "small.py"


def test_a_full_disk_under_the_cache_costs_nothing(script, tmp_path):
    full = REFUSE.format("OSError(28, 'No space left on device')")
    full += "import numba.core.caching as m; m.IndexDataCacheFile._open_for_write = refuse\n"
    script.write_text(full + SMALL_KERNEL)
    done = python(script, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    assert done.stdout == "8\n" and "failed" not in done.stderr
    assert not list(tmp_path.rglob("*.nbc"))


def test_a_cache_from_another_processor_does_not_count(script, tmp_path):
    script.write_text(
        SMALL_KERNEL.replace("print(double(4))", "print(is_cached(double.compiled)); double(4)")
    )
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    processors = [{"NUMBA_CPU_NAME": "generic"}, {}, {}]
    found = [python(script, **cache, **processor).stdout.strip() for processor in processors]
    assert found == ["False", "False", "True"]
