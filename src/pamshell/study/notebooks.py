"""Running a notebook with papermill, on this environment's kernel."""

import json
import logging
import os
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from papermill.exceptions import PapermillExecutionError

from pamshell import files
from pamshell.errors import PamshellError
from pamshell.study import checksums


def run(source: Path, parameters: dict[str, Any]) -> Any:
    """The executed notebook."""
    # Socket paths are limited to about 100 bytes, which a cluster's TMPDIR can exceed.
    with tempfile.TemporaryDirectory(dir="/tmp" if os.access("/tmp", os.W_OK) else None) as folder:

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                # With no kernel folders, "python3" is this Python. Unix sockets need no ports.
                specs = KernelSpecManager(kernel_dirs=[])
                own = {"kernel_spec_manager": specs, "transport": "ipc", "ip": f"{folder}/kernel"}
                super().__init__(**options | own)

        os.environ["IPYTHONDIR"] = folder  # keeps out the user's start-up files and history
        os.environ.pop("MPLBACKEND", None)
        logging.getLogger("papermill").setLevel(logging.ERROR)
        try:
            return papermill.execute_notebook(
                nbformat.read(source, as_version=4),
                None,
                parameters,
                kernel_name="python3",
                progress_bar=False,
                start_timeout=300,
                kernel_manager_class=Manager,
            )
        except PapermillExecutionError as error:
            place = f"{source}, cell {error.exec_count}"
            raise PamshellError(f"{place}: {error.ename}: {error.evalue}") from None


def execute(spec: dict[str, Any]) -> None:
    place, name = spec["place"], f"{spec['notebook']}.ipynb"
    parameters = {
        "data": place["data"],
        "output": place["figures"],
        "looks": json.dumps(spec["looks"]),
    }
    # An unpacked archive's list describes the figures as deposited, which these replace.
    (Path(place["figures"]) / checksums.NAME).unlink(missing_ok=True)
    notebook = run(Path(place["notebooks"]) / name, parameters)
    notebook.metadata.papermill.input_path = f"notebooks/{name}"
    files.write(Path(place["figures"]) / "notebooks" / name, nbformat.writes(notebook))
