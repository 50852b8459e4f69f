"""`mkoa sweep`: one notebook over a grid of parameters, gathered into one table and one page."""

import hashlib
import json
import re
import shutil
import sys
import tempfile
import time
import warnings
from collections import UserString
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

import mkoa
from mkoa._files import write_whole
from mkoa.analysis import _tables as tables
from mkoa.cli import _code_changes
from mkoa.cli._execute import attempt
from mkoa.cli._pages import write_notebook_report, write_page
from mkoa.cli._sweep_file import Sweep, read_sweep

FORMAT_VERSION = 1  # of case.json
_TAKEN = "left to another job"
_SIGNED_NUMBER = re.compile(r"\s*[-+]((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|infinity|nan)\s*", re.I)


class Case:
    """One point of the grid. Its folder is named after its parameters, so grids can grow."""

    def __init__(self, plan: Sweep, varied: dict[str, Any], out: Path, code: str) -> None:
        self.plan = plan
        self.varied = varied
        self.parameters = plan.fixed | varied
        self.label = ", ".join(f"{name}={value}" for name, value in varied.items())
        self.name = _digest(json.dumps([plan.name, self.parameters], sort_keys=True).encode())[:12]
        self.folder = out / "cases" / self.name
        self.code = code
        self.status = "not run"
        self.tables: list[pd.DataFrame] = []  # its records, once it is done
        self.load_if_done()

    def load_if_done(self) -> None:
        """Read a finished case. Another job may start it again meanwhile, so check twice."""
        with suppress(FileNotFoundError, pd.errors.EmptyDataError, pd.errors.ParserError):
            if self.status != "done" and self._is_done():
                found = self.records()
                if self._is_done():
                    self.status, self.tables = "done", found

    def run(self) -> None:
        """Run the case, unless another job is running it or has finished it."""
        try:
            with _locked(self.folder / "case.lock", timeout=0):
                self.load_if_done()
                if self.status != "done":
                    self._execute()
        except Timeout:
            self.status = _TAKEN

    def _execute(self) -> None:
        # The store stays, as it knows for itself which of its runs still hold.
        for made in ("case.json", "report.html"):
            (self.folder / made).unlink(missing_ok=True)
        for made in ("runs", "tables", "figures"):
            if (self.folder / made).exists():
                shutil.rmtree(self.folder / made)
        # Runs that a notebook merely loaded would be missing from the gathered table.
        ours = {"out": str(self.folder.resolve()), "recompute": True}
        parameters = {k: v for k, v in ours.items() if k in self.plan.declared} | self.parameters
        executed = self.folder / self.plan.name
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            log = Path(scratch, "code")
            environment = _code_changes.logging_to(log)
            cause = attempt(self.plan.notebook, executed, parameters, self.plan.folder, environment)
            modules = _code_changes.read_log(log, self.plan.folder)
        notices = [cause] if cause else []
        write_notebook_report(self.folder / "report.html", self.label, [executed], notices)
        try:
            found = self.records()
        except ValueError as error:
            cause = cause or f"a file in runs/ is not a table: {error}"
        if not cause:  # written last, so that a crash at any earlier moment means "not done"
            state = self._state() | {"modules": modules}
            write_whole(self.folder / "case.json", json.dumps(state, indent=1) + "\n")
            self.tables = found
        self.status = f"failed: {cause}" if cause else "done"

    def records(self) -> list[pd.DataFrame]:
        """Each table in runs/, with the case's name and values in front. All of it is text."""
        found = []
        for path in self._record_files():
            table = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])
            front = [("case", self.name), *self.varied.items(), ("record", path.stem)]
            for place, (name, value) in enumerate(front):
                table.insert(place, f"sweep_{name}" if name in table else name, str(value))
            found.append(table)
        return found

    def _is_done(self) -> bool:
        if not (stored := self._stored()):
            return False
        modules = stored.pop("modules", {})  # the first release wrote none
        return stored == self._state() and _code_changes.is_unchanged(modules, self.plan.folder)

    def _record_files(self) -> list[Path]:
        return sorted((self.folder / "runs").glob("*.csv"))

    def _state(self) -> dict[str, Any]:
        return {
            "format": FORMAT_VERSION,
            "notebook": self.plan.name,
            "parameters": self.parameters,
            "code": self.code,
            "records": {path.name: _digest(path.read_bytes()) for path in self._record_files()},
        }

    def _stored(self) -> Any:
        path = self.folder / "case.json"
        try:
            state = json.loads(path.read_bytes())
            newer = state["format"] > FORMAT_VERSION
        except (FileNotFoundError, ValueError, TypeError, KeyError):
            return None
        if newer:
            raise ValueError(f"{path} was written by a newer mkoa; upgrade, or use another --out")
        return state


def sweep(file: Path, out: Path | None) -> int:
    plan = read_sweep(file)
    out = out or Path("results", file.stem)
    code = _code_digest(plan)
    out.mkdir(parents=True, exist_ok=True)
    cases = [Case(plan, varied, out, code) for varied in plan.cases]
    waiting = [case for case in cases if case.status != "done"]
    print(f"{plan.name}: {len(cases) - len(waiting)} of {len(cases)} cases already done")
    _gather(plan, cases, out)  # also now, so that a kill leaves no older sweep's table behind
    started = time.monotonic()
    try:
        for finished, case in enumerate(waiting):
            left = (time.monotonic() - started) * (len(waiting) / max(finished, 1) - 1)
            estimate = f" (about {timedelta(seconds=round(left))} left)" if finished else ""
            print(f"[{finished + 1}/{len(waiting)}] {case.label}{estimate}")
            case.run()
            if case.status != "done":
                print(f"mkoa: {case.label} {case.status}", file=sys.stderr)
    finally:
        rows = _gather(plan, cases, out)
    done = sum(case.status == "done" for case in cases)
    taken = sum(case.status == _TAKEN for case in cases)
    others = f", {taken} {_TAKEN}" if taken else ""
    print(f"{done} done, {len(cases) - done - taken} failed{others}. Index: {out / 'index.html'}")
    print(f"Table: {out / 'runs.csv'} ({rows:,} runs)" if rows else "No case recorded any runs.")
    return 0 if done == len(cases) else 1


@contextmanager
def _locked(path: Path, timeout: float = -1) -> Iterator[None]:
    """The operating system releases this lock when its process ends, even after `kill -9`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:
        try:
            held.enter_context(FileLock(path, timeout=timeout))
        except Timeout:
            raise
        except (OSError, NotImplementedError):  # some network disks have no locks
            warnings.warn("cannot lock the sweep's folder, so start only one job", stacklevel=1)
        yield


def _gather(plan: Sweep, cases: list[Case], out: Path) -> int:
    """Write runs.csv and index.html, with other jobs' cases too, and return the number of runs."""
    with _locked(out / "index.lock"):  # so that an older table never replaces a newer one
        for case in cases:
            case.load_if_done()
        return _write_index(plan, cases, out)


def _write_index(plan: Sweep, cases: list[Case], out: Path) -> int:
    records = {case: case.tables for case in cases}
    frames = [frame for found in records.values() for frame in found]
    table = pd.concat(frames) if frames else pd.DataFrame(columns=["case", *plan.grid, "record"])
    table = table.reset_index(drop=True).map(_no_formula, "ignore")
    write_whole(out / "runs.csv", tables.to_csv(table, index=False))

    def row(first: str, texts: list[Any], tag: str = "td") -> str:
        cells = [first, *(escape(str(text)) for text in texts)]
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

    fixed = "; ".join(f"{name} = {value}" for name, value in plan.fixed.items()) or "none"
    parts = [
        f"<p>Fixed parameters: {escape(fixed)}. The {len(table):,} runs of the finished cases are "
        'in <a href="runs.csv">runs.csv</a>. Each case links to its own report.</p><table>',
        row("case", [*plan.grid, "runs", "status"], "th"),
    ]
    for case, found in records.items():
        link = f'<a href="cases/{case.name}/report.html">{case.name}</a>'
        texts = [*case.varied.values(), sum(map(len, found)), case.status]
        parts.append(row(case.name if case.status in ("not run", _TAKEN) else link, texts))
    parts.append("</table>")
    ranks = {
        (case.label, frame["record"].iloc[0]): _ranks(frame)
        for case, found in records.items()
        for frame in found
        if {"algorithm", "problem", "best"} <= set(frame) and len(frame)
    }
    if ranks:
        shown = pd.DataFrame(ranks).T.rename_axis(["case", "record"])
        parts += ["<h2>Mean ranks</h2><p>Over each case's problems, by mean value; 1 is best.</p>"]
        parts += [tables.to_html(shown, tables.least_in_row(shown))]
    write_page(out / "index.html", f"Sweep of {plan.name}", parts)
    return len(table)


def _ranks(record: pd.DataFrame) -> pd.Series:
    """A notebook may record anything, so a table that cannot be compared gets no ranks."""
    with suppress(ValueError, TypeError), warnings.catch_warnings(action="ignore"):
        values = record.filter(["best", "error"]).map(float)
        return mkoa.compare(record[["algorithm", "problem"]].join(values)).ranks()
    return pd.Series(dtype=float)


def _no_formula(cell: str) -> str | UserString:
    """`to_csv` would put an apostrophe before the text -1.50, so hand it over as something else."""
    return UserString(cell) if _SIGNED_NUMBER.fullmatch(cell) else cell


def _code_digest(plan: Sweep) -> str:
    """Changes with the notebook's cells, with the modules beside it, and with mkoa itself."""
    modules = [*sorted(plan.folder.glob("*.py")), *sorted(Path(mkoa.__file__).parent.rglob("*.py"))]
    cells = [(c.cell_type, c.metadata.get("tags", []), c.source) for c in plan.notebook.cells]
    return _digest(json.dumps([cells, [_digest(path.read_bytes()) for path in modules]]).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
