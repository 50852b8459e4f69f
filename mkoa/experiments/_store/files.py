"""A folder of Parquet files that keeps finished runs. docs/formats.md describes the format."""

import io
import json
import os
import re
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from mkoa import __version__
from mkoa._files import user_path, write_whole

FORMAT_VERSION = 2
Row = dict[str, Any]

_FILE_NAME = re.compile(r"([0-9a-f]{32})-[0-9a-f]{16}\.parquet")
_SPOT_CHECK = b"mkoa_witness"  # its name in a file's metadata
_RUN_FIELDS = {
    "algorithm": pa.string(),
    "problem": pa.string(),
    "run": pa.int64(),
    "seed": pa.int64(),
    "best": pa.float64(),
    "error": pa.float64(),
    "nfev": pa.int64(),
    "nit": pa.int64(),
    "maxcv": pa.float64(),
    "x": pa.list_(pa.float64()),
    "curve": pa.list_(pa.float64()),
    "curve_nfev": pa.list_(pa.int64()),
    "seconds": pa.float64(),
}
COLUMNS = list(_RUN_FIELDS)
_SCHEMA = pa.schema(
    {**_RUN_FIELDS, "key": pa.string(), "settings": pa.string()},
    metadata={"mkoa_format": str(FORMAT_VERSION), "mkoa_version": __version__},
)


class Store:
    """Runs filed under a key: the fingerprint of their algorithm, settings and problem."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = user_path(folder)
        self.files: dict[str, list[Path]] = defaultdict(list)
        for path in sorted(self.folder.iterdir()):
            if match := _FILE_NAME.fullmatch(path.name):
                self.files[match[1]].append(path)
            elif not path.name.startswith(".") and path.is_file():
                warnings.warn(f"{path.name} is not a file of the store; left alone", stacklevel=3)

    @classmethod
    def for_writing(cls, folder: str | os.PathLike[str]) -> "Store":
        try:
            user_path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(f"store: cannot make the folder {folder}: {error.strerror}") from None
        return cls(folder)

    def load_files(self, key: str) -> list[tuple[list[Row], Any]]:
        """Each file's runs, with its spot check or None."""
        files = []
        for path in self.files.get(key, []):
            try:
                files.append(_read(path, key))
            except (OSError, ValueError, pa.ArrowException) as error:
                message = f"{path.name} in the store cannot be used and is left alone: {error}"
                warnings.warn(message, stacklevel=3)
        return files

    def write_file(self, key: str, settings: str, rows: list[Row], spot_check: Any) -> None:
        """Write a new file. Its name is random, so several jobs may write at once."""
        name = f"{key}-{os.urandom(8).hex()}.parquet"
        metadata = {**_SCHEMA.metadata, _SPOT_CHECK: json.dumps(spot_check)}
        rows = [{**row, "key": key, "settings": settings} for row in rows]
        table = pa.Table.from_pylist(rows, _SCHEMA.with_metadata(metadata))
        content = io.BytesIO()
        pq.write_table(table, content, use_dictionary=False, write_page_checksum=True)
        write_whole(self.folder / name, content.getvalue())


def _read(path: Path, key: str) -> tuple[list[Row], Any]:
    with path.open("rb") as file:  # pyarrow cannot open every name that Python can
        table = pq.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)
    version = (table.schema.metadata or {}).get(b"mkoa_format", b"none").decode()
    if version not in ("1", str(FORMAT_VERSION)):
        raise ValueError(f"its format is {version}, and this mkoa reads 1 to {FORMAT_VERSION}")
    if version == "1":  # it has no times
        table = table.add_column(COLUMNS.index("seconds"), "seconds", [np.full(len(table), np.nan)])
    if table.column_names != _SCHEMA.names or set(table["key"].to_pylist()) != {key}:
        raise ValueError("it does not hold the runs that its name says")
    rows = table.to_pylist()
    for row in rows:
        row.update({name: np.array(row[name]) for name in ("x", "curve", "curve_nfev")})
    return rows, json.loads(table.schema.metadata.get(_SPOT_CHECK, "null"))


def read_store(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """Every run in a store, whichever code or settings made it.

    The table has the columns of `experiment`, and two more: `key`, which is equal for runs of the
    same code and settings, and `settings`, which describes them in JSON.

    Examples
    --------
    >>> import mkoa
    >>> spring = mkoa.problem("engineering", "spring")
    >>> runs = mkoa.experiment("koa", spring, runs=2, max_iter=5, workers=1, store="store")
    >>> len(mkoa.read_store("store"))
    2
    """
    if not user_path(folder).is_dir():
        raise ValueError(f"store: there is no folder {folder}")
    store = Store(folder)
    rows = [row for key in store.files for rows, _ in store.load_files(key) for row in rows]
    table = pd.DataFrame(rows, columns=_SCHEMA.names).drop_duplicates(["key", "seed", "best"])
    return table.sort_values(["algorithm", "problem", "key", "run"], ignore_index=True)
