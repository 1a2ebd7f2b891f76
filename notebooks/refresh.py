"""Run the notebooks and store their outputs: `python notebooks/refresh.py [NOTEBOOK ...]`."""

import re
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from traitlets.config import Config

NOTEBOOKS = sorted(Path(__file__).parent.glob("*.ipynb"))
_PATH = re.compile(r"(?<![\w<:/.)])/[\w.-]+/[\w.-]+/|\b[A-Z]:\\")


def executed(path):
    """The notebook with fresh outputs. It runs in an empty folder, as it would for someone who downloads it."""
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        # Socket files need no free port, and other users cannot reach them.
        sockets = {} if sys.platform == "win32" else {"transport": "ipc", "ip": f"{folder}/kernel"}
        options = {"timeout": 600, "record_timing": False, "coalesce_streams": True}
        NotebookClient(notebook, config=Config(KernelManager=sockets), **options).execute(cwd=folder)
    notebook.metadata.language_info = {"name": "python"}
    return notebook


def blemishes(notebook):
    """The outputs that must not be stored: errors, warnings, and paths of the machine that made them."""
    found = []
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        texts = [text for kind, text in output.get("data", {}).items() if kind.startswith("text/")]
        text = "".join([output.get("text", ""), output.get("evalue", ""), *texts])
        if output.output_type == "error" or output.get("name") == "stderr" or _PATH.search(text):
            found.append(text)
    return found


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or NOTEBOOKS):
        notebook = executed(path)
        if found := blemishes(notebook):
            sys.exit(f"{path.name} is left as it was, because of this output:\n{found[0]}")
        nbformat.write(notebook, path)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")
