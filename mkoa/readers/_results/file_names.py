"""Where no column names the algorithm or the problem, take them from the path of the file."""

import re
from collections import Counter
from typing import NamedTuple

from mkoa.readers._results import names

_DIM = re.compile(r"[_ -](?:d(?:im)?(\d+)|(\d+)d)(?=$|[_ -])", re.I)
_FUNCTION = re.compile(r"(?:^|[_ -])(f|p|fun|func|function|problem)(\d+)(?=$|[_ -])", re.I)
_SAYS_NOTHING = re.compile(r"|results?|runs?|data(_f\d+.*)?|out(put)?|iohprofiler|结果", re.I)
_IOH = re.compile(r"IOHprofiler_f(.+)_DIM(\d+)(_i\d+)?", re.I)  # the id may be a word
_DIMS = {2, 3, 5, 10, 15, 20, 30, 40, 50, 100, 200, 500, 1000}
PROBLEM_FOLDERS = "the path, as in problem/Algorithm"
_ALGORITHM_FOLDERS = "the path, as in Algorithm/problem"

Place = tuple[str, ...]  # the folders, the file's stem, and the worksheet if there are several


class Source(NamedTuple):
    algorithm: str
    problem: str
    dim: str
    how: str


def says_nothing(name: str) -> bool:
    return bool(_SAYS_NOTHING.fullmatch(name))


def folder_of(place: Place) -> str:
    """The nearest folder whose name says something."""
    return next((name for name in place[-2::-1] if not says_nothing(name)), "")


def shortened(place: Place) -> Place:
    """Without a last name such as results.csv, so that the folder's name takes its place."""
    return place[:-1] if says_nothing(place[-1]) and len(place) > 2 else place


def source_of(place: Place, places: list[Place]) -> Source | None:
    """What a path says of a file with one algorithm on one problem. `places` are all the files."""
    if places[1:]:
        place, places = shortened(place), list(map(shortened, places))
    name, folder = place[-1], folder_of(place)
    if match := _IOH.fullmatch(name):
        folders = tuple(f for f in place if not f.startswith(f"data_f{match[1]}"))
        problem = f"F{int(match[1])}" if match[1].isdecimal() else match[1]
        return Source(folder_of(folders) or name, problem, match[2], _ALGORITHM_FOLDERS)
    how = "the name, as in Algorithm_function_D"
    if re.fullmatch(r".+_\d+_\d+", name) and _has_dim_first(name, [p[-1] for p in places]):
        algorithm, dim, function = name.rsplit("_", 2)
        name, how = f"{algorithm}_{function}_{dim}", "the name, as in Algorithm_D_function"
    if match := names.CEC.fullmatch(name):
        algorithm = match[1]
        if says_nothing(algorithm) and len(set(map(folder_of, places))) > 1:
            algorithm, how = folder, "the path, as in Algorithm/result_function_D"
        return Source(algorithm, f"F{int(match[2])}", str(int(match[3])), how)

    dim = "".join(found[0]) if (found := _DIM.findall(name)) else ""
    name = _DIM.sub("", name)
    algorithm, _, problem = name.rpartition("_")
    endings = Counter(_DIM.sub("", other[-1]).rpartition("_")[2] for other in places)
    if match := _FUNCTION.search(name):
        algorithm = _FUNCTION.sub("", name, 1).strip("_ -")
        problem = f"{'P' if match[1] in 'pP' else 'F'}{int(match[2])}"
    elif names.PROBLEM.fullmatch(folder) or names.ALGORITHM.fullmatch(name) and not algorithm:
        return Source(name, folder, dim, PROBLEM_FOLDERS) if places[1:] else None
    elif not (endings[problem] > 1 or names.PROBLEM.fullmatch(problem)):
        return None
    if says_nothing(algorithm):
        return Source(folder or algorithm or name, problem, dim, _ALGORITHM_FOLDERS)
    return Source(algorithm, problem, dim, "the name, as in Algorithm_problem")


def _has_dim_first(name: str, all_names: list[str]) -> bool:
    """Whether this algorithm's files are called Algorithm_D_function, against the CEC's rule."""
    numbers: dict[bool, set[tuple[int, int]]] = {True: set(), False: set()}
    for match in filter(None, map(names.CEC.fullmatch, all_names)):
        numbers[match[1] == name.rsplit("_", 2)[0]].add((int(match[2]), int(match[3])))
    own, others = numbers[True], numbers[False]
    swapped = {(second, first) for first, second in own}
    if not {first for first, _ in own} <= _DIMS - {2, 3}:
        return False
    return not {dim for _, dim in own} <= _DIMS or len(swapped & others) > len(own & others)
