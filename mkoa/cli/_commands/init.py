"""`mkoa init`: a copy of the notebooks to work in."""

import os
import posixpath
import re
from pathlib import Path

import nbformat

from mkoa._files import NOTEBOOKS, write_whole

_README = Path(__file__).with_name("student_readme.md")
_CODE_OR_MATH = r"^```.*?^```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$"
_LINK = r"\[(?P<text>[^\[\]]*)\]\((?!\w+:)(?P<file>[^)#\s]+)[^)\s]*\)"
_ELSEWHERE = "*Some of what is named here is not in this folder. `README.md` says how to get it.*"

_NO_SOLUTIONS = b"""# The solutions are not in this folder

Your teacher may give them to you later. To add them yourself, open a terminal in the folder of the
lessons, and run:

```console
mkoa init . --lessons --solutions
```

This replaces this page with the solutions. It does not change your notebooks.
"""


def init(folder: Path, solutions: bool, lessons: bool = False) -> int:
    copy_notebooks(folder, solutions, lessons)
    from mkoa.cli._commands.compile import compile  # slow to import, and `lab` does not need it

    compile()
    if any(map(_is_placeholder, folder.glob("solutions/*.md"))):
        print("For the exercises' solutions, run this again with --solutions.")
    print(f'Begin with: mkoa lab "{folder}"')
    return 0


def copy_notebooks(folder: Path, solutions: bool = False, lessons: bool = False) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    patterns = ["0*.ipynb"] if lessons else ["*.ipynb", "*.yaml"]
    patterns += ["notation.md", "glossary.md", "solutions/*.md"]
    paths = [path for pattern in patterns for path in NOTEBOOKS.glob(pattern)]
    files = {path.relative_to(NOTEBOOKS).as_posix(): path.read_bytes() for path in paths}
    if not solutions:  # so that each lesson's link opens, now and after the solutions are added
        files |= {name: _NO_SOLUTIONS for name in files if name.startswith("solutions/")}
    if lessons:
        files = {name: _for_students(name, files[name].decode(), set(files)) for name in files}
        files["README.md"] = _readme(files)
    missing = [name for name in files if not os.path.lexists(folder / name)]
    if solutions:
        missing += [name for name in files if _is_placeholder(folder / name)]
    for name in missing:
        write_whole(folder / name, files[name])
    kept = f"; left {len(files) - len(missing)} as they were" if len(missing) < len(files) else ""
    print(f"Copied {len(missing)} of {len(files)} files to {folder}{kept}.")


def _is_placeholder(path: Path) -> bool:
    """A page that a user has written in, or a link, is theirs."""
    is_page = path.suffix == ".md" and path.is_file() and not path.is_symlink()
    return is_page and path.read_bytes() == _NO_SOLUTIONS


def _for_students(name: str, text: str, present: set[str]) -> bytes:
    """A file with no outputs, and no link to a file that is not `present`."""
    if name.endswith(".md"):
        return _unlinked(text, posixpath.dirname(name), present).encode()
    notebook = nbformat.reads(text, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
            cell.metadata.pop("alt_texts", None)  # they might give a prediction away
        else:
            cell.source = _unlinked(cell.source, "", present)
    return (nbformat.writes(notebook) + "\n").encode()


def _unlinked(text: str, folder: str, present: set[str]) -> str:
    def change(match: re.Match[str]) -> str:
        absent = match["file"] and posixpath.normpath(f"./{folder}/{match['file']}") not in present
        return match["text"] if absent else match[0]

    changed = re.sub(f"{_CODE_OR_MATH}|{_LINK}", change, text, flags=re.M | re.S)
    return text if changed == text else f"{changed.rstrip()}\n\n{_ELSEWHERE}"


def _readme(files: dict[str, bytes]) -> bytes:
    order = []
    for name in sorted(name for name in files if name.endswith(".ipynb")):
        opening = nbformat.reads(files[name].decode(), as_version=4).cells[0].source
        title = opening.partition("\n")[0].removeprefix("# ")
        order.append(f"- [{title}]({name})")
    return _README.read_text(encoding="utf-8").replace("{lessons}", "\n".join(order)).encode()
