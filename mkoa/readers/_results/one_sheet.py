"""Decide how one sheet is read. A further way is tried only if the usual one refuses the sheet."""

from contextlib import suppress

from mkoa.readers._results.cec_matrices import is_matrix, matrix_runs, without_labels
from mkoa.readers._results.ioh_logs import log_runs
from mkoa.readers._results.options import Options
from mkoa.readers._results.paper_tables import only_means
from mkoa.readers._results.suggestions import roles_by_cells
from mkoa.readers._results.table_runs import Part, table_runs
from mkoa.readers._results.vocabulary import in_english
from mkoa.readers._tables.headings import Table, read_table
from mkoa.readers._tables.sheets import Sheet


def read_part(sheet: Sheet, own_name: str, options: Options, files: list[str], named: bool) -> Part:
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
        with suppress(ValueError):
            part = table_runs(table_of(means, options), means, own_name, options)
            if len(part.runs) and not part.runs.duplicated(["algorithm", "problem", "dim"]).any():
                kept = "one statistic" if options.where else "the means"
                part.remarks.append(f"it holds statistics, not runs; only {kept} will be ranked.")
                return part
    if options.headings:
        options.check_all_found()  # a misspelt option is the likelier cause
    raise _with_all_options(sheet, own_name, options, files) or refusal


def table_of(sheet: Sheet, options: Options) -> Table:
    table = read_table(sheet, options.names())
    options.note_headings(table)
    english = {k: in_english(heading) for k, heading in table.headings.items()}
    return table._replace(headings=english, as_written=table.headings)


def _with_all_options(
    sheet: Sheet, own_name: str, options: Options, files: list[str]
) -> Exception | None:
    """One refusal in place of several in turn, if the options that it shows do read the sheet."""
    with suppress(ValueError):
        table = table_of(sheet, options)
        roles = roles_by_cells(table)
        if len(roles) > 1 and not options.names() and not options.across:
            table_runs(table, sheet, own_name, Options(**roles))  # type: ignore[arg-type]
            return ValueError(
                f"cannot tell what the columns {table.listed(table.headings)} hold; say so, as in: "
                + options.command(files, roles)
            )
    return None
