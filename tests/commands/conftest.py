import json
import shlex

import pytest

from pamshell.cli import main


class Shell:
    def __init__(self, capsys):
        self._capsys = capsys

    def run(self, line, status=0):
        found = main(shlex.split(line))
        printed = self._capsys.readouterr()
        assert found == status, printed.err
        return printed

    def json(self, line):
        return json.loads(self.run(f"{line} --json").out)

    def refusal(self, line):
        printed = self.run(line, status=2)
        assert printed.out == ""
        return printed.err


@pytest.fixture
def shell(capsys, tmp_path, monkeypatch):
    """Runs `pamshell` in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return Shell(capsys)
