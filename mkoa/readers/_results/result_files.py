"""Gather other tools' result files into one table of runs, and say how each was read."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from mkoa.readers._results import ambiguities, file_names
from mkoa.readers._results.file_names import Place, Source, folder_of, says_nothing, source_of
from mkoa.readers._results.layouts import find_layout
from mkoa.readers._results.one_sheet import read_part, table_of
from mkoa.readers._results.options import Options
from mkoa.readers._results.record_notes import with_noted_dims
from mkoa.readers._results.table_runs import Part
from mkoa.readers._tables.headings import listed
from mkoa.readers._tables.sheets import Sheet, check_size, has_numbers, read_sheets

MAX_ALGORITHMS = 100
MAX_PROBLEMS = 1_000
MAX_VALUES = 1_000_000
MAX_NAME = 100  # characters


class Results(NamedTuple):
    runs: pd.DataFrame  # algorithm, problem, and best, error or both
    reading: str  # how each file was read
    remarks: list[str]
    maximised: list[str]  # signs that more may be better


def gather(paths: Iterable[Path], options: Options) -> Results:
    parts, remarks = _parts(paths, options)
    found = [part.runs.assign(place=place) for place, part in parts.items() if len(part.runs)]
    if not found:
        raise ValueError("no results were found")
    runs = _joined(pd.concat(found, ignore_index=True), remarks)
    ambiguities.check_not_summaries(list(runs["problem"].unique()), "problems")
    ambiguities.check_way_round(runs, options)

    maximised = [f"{place}: {sign}" for place, part in parts.items() for sign in part.maximised]
    for run in runs[runs["best"] == -math.inf].head(1).itertuples():
        maximised.append(f"{run.place}: row {run.row}: '-inf' would beat every other value")
    if failed := int((runs["best"].fillna(math.inf) == math.inf).sum()):
        remarks.append(f"Values of NaN or Inf count as failed runs, and rank last: {failed}.")
    algorithms = pd.Series(runs["algorithm"].unique())
    alike = algorithms.str.casefold().str.replace("[ ._-]", "", regex=True).duplicated(keep=False)
    if alike.any():
        remarks.append(f"These look alike, and count as different: {listed(algorithms[alike])}.")
    return Results(_values(runs, options, remarks), _reading(parts, runs), remarks, maximised)


def as_text(argument: str) -> str:
    """Under an ASCII locale, other letters in a file's name or an argument arrive as raw bytes."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")


def _parts(paths: Iterable[Path], options: Options) -> tuple[dict[str, Part], list[str]]:
    """What each sheet gives, by its place; and remarks."""
    parts = dict[str, Part]()
    places = dict[str, Place]()
    remarks = []
    count = 0
    files = [(path, tuple(map(as_text, path.absolute().with_suffix("").parts))) for path in paths]
    all_files = [names for _, names in files]
    for path, names in files:
        place = file = as_text(str(path))
        source = source_of(names, all_files)
        named = source is not None and (len(files) > 1 or source.algorithm in names[-1])
        try:
            sheets = read_sheets(path, partial(_check_count, names[-1], options, count))
            ambiguities.check_not_summaries([sheet.name for sheet in sheets], "sheets")
            for sheet in sheets:
                place = f"{file}, sheet {sheet.name}" if sheet.name else file
                if place in parts:
                    raise ValueError("it is given twice")
                if sheet.name and not has_numbers(sheet):
                    remarks.append(f"{place} holds no numbers, and is left out.")
                    continue
                places[place] = (*names, sheet.name) if sheet.name else names
                part = read_part(sheet, places[place][-1], options, named)
                part.remarks.extend(ambiguities.check_last_problems(part.runs, sheet))
                parts[place] = with_noted_dims(part, path)
                remarks += [f"{place}: {remark}" for remark in parts[place].remarks]
                count += len(parts[place].runs)
                check_size(count, MAX_VALUES, "values")
        except ValueError as error:
            raise ValueError(f"{place}: {error}") from None
    options.check_all_found()
    return _named_by_paths(parts, places), remarks


def _named_by_paths(parts: dict[str, Part], places: dict[str, Place]) -> dict[str, Part]:
    """A file's name stands for what no column names. Where that is not enough, the path helps."""
    folders = {place: folder_of(places[place]) for place in parts}
    keys = ["algorithm", "problem", "dim", "run"]
    by_folder = [part.runs[keys].assign(folder=folders[place]) for place, part in parts.items()]
    repeats = bool(parts) and pd.concat(by_folder).drop_duplicates().duplicated(keys).any()
    named = {}
    for place, part in parts.items():
        unnamed, name, folder = part.unnamed(), places[place][-1], folders[place]
        source = None
        if len(unnamed) == 2:
            source = source_of(places[place], list(places.values()))
            if source is None and len(parts) > 1:
                short = file_names.shortened(places[place])
                problem = folder_of(short) or "problem"
                source = Source(short[-1], problem, "", file_names.PROBLEM_FOLDERS)
        elif unnamed and (repeats or (says_nothing(name) and len(set(folders.values())) > 1)):
            source = Source(folder, folder, "", "the folder's name")
        named[place] = part.named(source, unnamed)
    return named


def _check_count(
    own_name: str, options: Options, so_far: int, head: Sheet, rows: Iterator[list[str]]
) -> None:
    """Count a long file's values in its raw rows, which is many times quicker than reading it."""
    try:
        layout = find_layout(table_of(head, options), own_name, options)
    except ValueError:
        return  # the whole file will tell
    columns = layout.values[-1:] if layout.across == "step" else layout.values
    count = sum(row[k][-1:].isdigit() for row in rows for k in columns if k < len(row))
    if not options.where:
        check_size(so_far + count - len(columns), MAX_VALUES, "values")  # less the headings


def _joined(runs: pd.DataFrame, remarks: list[str]) -> pd.DataFrame:
    """One spelling for each name. Runs that may not belong together are refused."""
    several = runs.groupby(runs["problem"].str.casefold())["dim"].transform("nunique") > 1
    if len(unknown := runs["place"][several & (runs["dim"] == "")]):
        remarks.append(f"{unknown.iloc[0]} needs a column dim to share problems with the others.")
    runs.loc[several & (runs["dim"] != ""), "problem"] += " (D = " + runs["dim"] + ")"
    for column, limit in {"algorithm": MAX_ALGORITHMS, "problem": MAX_PROBLEMS}.items():
        runs[column] = runs.groupby(runs[column].str.casefold())[column].transform("first")
        check_size(runs[column].nunique(), limit, f"{column}s")
        check_size(runs[column].str.len().max(), MAX_NAME, "characters in a name")
    pairs = runs.assign(unnamed=runs["run"] == "").groupby(["algorithm", "problem"])
    repeated = runs.duplicated(["algorithm", "problem", "run"]) & (runs["run"] != "")
    first_place = pairs["place"].transform("first")
    repeated |= pairs["unnamed"].transform("any") & (runs["place"] != first_place)
    if repeated.any():
        again = runs[repeated].iloc[0]
        raise ValueError(
            f"{again['place']}: row {again['row']} repeats a run of {again['algorithm']} on "
            f"{again['problem']} from {first_place[again.name]}; give other settings another "
            "name, and further runs their own numbers in a run column"
        )
    return runs


def _values(runs: pd.DataFrame, options: Options, remarks: list[str]) -> pd.DataFrame:
    """The columns to compare. On one problem, a value is never compared with an error."""
    failed = ~(runs["best"] < math.inf)  # NaN too
    errors = runs["error"].astype(float)
    if options.all_errors and runs["only_error"].any():
        plain = errors.groupby(runs["place"]).transform("count") == 0
        errors = errors.mask(plain & (runs["best"] > -1e-8), runs["best"])
    table = runs[["algorithm", "problem", "best"]]
    if errors.isna().all():
        return table
    table = table.assign(error=errors.mask(failed, math.inf))
    mixed = runs.groupby("problem")["only_error"].transform("any") & ~runs["only_error"]
    if len(lacking := runs[mixed & table["error"].isna()]):
        run = lacking.iloc[0]
        other = runs["place"][runs["only_error"] & (runs["problem"] == run["problem"])].iloc[0]
        with_flag = ", or add --floor 1e-8 if its values are errors" if options.shell else ""
        raise ValueError(
            f"on {run['problem']}, {other} has only errors, and {run['place']} has none; give it "
            f"a column called error{with_flag}"
        )
    if not mixed.any():
        return table
    remarks.append("Some files have only errors, so the others' errors stand for their values.")
    if table["error"].notna().all():
        return table.drop(columns="best")
    return table.assign(best=table["best"].mask(mixed, table["error"]))


def _reading(parts: dict[str, Part], runs: pd.DataFrame) -> str:
    """A paragraph for each group of files that were read alike, and one for the whole."""
    groups = dict[str, list[str]]()
    for place, part in parts.items():
        lines = (f"  {role + ':':<11}{source}" for role, source in part.reading.items())
        groups.setdefault("\n".join([f"{len(part.runs):,} runs", *lines]), []).append(place)
    text = []
    for reading, places in groups.items():
        more = f" and {len(places) - 12} more" if places[12:] else ""
        text.append(f"{', '.join(places[:12])}{more}{', each' if places[1:] else ''}: {reading}")
    sizes = runs.groupby(["algorithm", "problem"]).size()
    each = " to ".join(map(str, sorted({sizes.min(), sizes.max()})))
    for role in ("algorithm", "problem"):
        text.append(f"{role.title()}s: {runs[role].nunique()} ({listed(runs[role].unique())}).")
    return "\n".join([*text, f"Runs: {len(runs):,}. Runs of each on each: {each}."])
