"""Decide how one sheet is read. A further way is tried only if the usual one refuses the sheet."""

from mkoa.readers._results.cec_matrices import is_matrix, matrix_runs, without_labels
from mkoa.readers._results.ioh_logs import log_runs
from mkoa.readers._results.options import Options
from mkoa.readers._results.paper_tables import only_means
from mkoa.readers._results.table_runs import Part, table_runs
from mkoa.readers._results.vocabulary import in_english
from mkoa.readers._tables.headings import Table, listed, read_table
from mkoa.readers._tables.sheets import MEAN_AND_MORE, Sheet


def read_part(sheet: Sheet, own_name: str, options: Options, named: bool) -> Part:
    """`named` says whether the path names both an algorithm and a problem."""
    try:
        if is_matrix(sheet, own_name):
            return matrix_runs(sheet, own_name, options)
        logs = log_runs(sheet, own_name)
        return logs or table_runs(table_of(sheet, options), sheet, own_name, options)
    except ValueError as error:
        refusal = error
    if named and (numbers := without_labels(sheet)):
        part = matrix_runs(numbers, own_name, options)
        if numbers.rows != sheet.rows:
            part.reading["ignored"] = "the labels, and all that is not a run's result"
        return part
    if means := only_means(sheet, list(options.where.values())):
        try:
            return _means_part(sheet, means, own_name, options)
        except ValueError as error:
            cells = (str(cell) for _, row in sheet.rows for cell in row)
            from_paper = sum(bool(MEAN_AND_MORE.fullmatch(cell)) for cell in cells) > 1
            refusal = error if from_paper or "usable number" in str(error) else refusal
    if options.headings:
        options.check_all_found()  # a misspelt option is the likelier cause
    raise refusal


def _means_part(sheet: Sheet, means: Sheet, own_name: str, options: Options) -> Part:
    part = table_runs(table_of(means, options), means, own_name, options)
    if part.runs.empty or part.runs.duplicated(["algorithm", "problem", "dim"]).any():
        raise ValueError("a table of means needs exactly one for each algorithm on each problem")
    kept = "one statistic" if options.where else "the means"
    part.remarks.append(f"it holds statistics, not runs; only {kept} will be ranked.")
    numbers = dict(means.rows)
    gone = [row for n, row in sheet.rows if n > means.rows[0][0] and n not in numbers]
    if labels := dict.fromkeys(next(filter(None, row), "") for row in gone):
        part.remarks.append(f"other rows are left out. They begin with {listed(labels, 40)}.")
    return part


def table_of(sheet: Sheet, options: Options) -> Table:
    table = read_table(sheet, options.names())
    options.note_headings(table)
    english = {k: in_english(heading) for k, heading in table.headings.items()}
    return table._replace(headings=english, as_written=table.headings)
