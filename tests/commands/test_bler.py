import io
from pathlib import Path

import pytest

import pamshell as ps
from pamshell.commands.live import LiveTable
from pamshell.link.counts import ErrorCounts

BLER = "bler --counts 23,15,9,3"


def test_points_are_those_of_the_library(shell):
    result = shell.json(f"{BLER} --snr-db 20 14.2:14.4 --step-db 0.2 --max-frames 32 --seed 3")
    assert [point["snr_db"] for point in result["points"]] == [14.2, 14.4, 20]
    first, _, clean = result["points"]
    expected = ps.simulate_bler(ps.ShellCode.permutation((23, 15, 9, 3)), 14.2, frames=32, seed=3)
    assert (first["bler"], first["bler_low"], first["bler_high"]) == (
        expected.bler,
        *expected.interval,
    )
    assert clean["bler"] is None and clean["bler_high"] > 0
    assert not list(Path().iterdir())


def test_the_sweep_shows_its_points_and_not_its_probes(shell):
    line = f"{BLER} --max-frames 32 --step-db 0.25 --demapper symbol"
    points, rows = shell.json(line)["points"], shell.run(line).out.splitlines()[3:]
    assert [float(row.split()[0]) for row in rows] == [point["snr_db"] for point in points]
    assert points[0]["bler"] > 0.3 and (points[-1]["bler"] or 0) < 0.01


def test_a_terminal_sees_drafts_and_no_errors_is_a_bound():
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    for stream in (Terminal(), io.StringIO()):
        with LiveTable(stream, "title", 10.0) as table:
            table.update(14.0, ErrorCounts(frames=32, blocks=320))
            table.keep(14.0, ErrorCounts(frames=64, blocks=640))
        text = stream.getvalue()
        assert (" 32 " in text) == ("\r" in text) == stream.isatty()
        assert " 64 " in text and "< " in text and "0.00e+00" not in text


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--snr-db 14,5", "decimals with a point"),
        ("--snr-db 14:0.1:15", "--step-db"),
        ("--snr-db 15:14", "must rise"),
        ("--snr-db -5:90 --step-db 0.01", "above the limit of 1000"),
        ("--snr-db 500", "outside the range"),
        ("--snr-db 14 --target 1e-3", "has no use"),
        ("--target 2", "between 0 and 1"),
        ("--step-db 0", "--step-db must lie"),
        ("--max-frames 0", "at least 1"),
        ("--decoder minsum", "did you mean 'min-sum'"),
        ("--ldpc-n 20000", "set ldpc_n to at most"),
    ],
)
def test_refusals(shell, flags, message):
    assert message in shell.refusal(f"{BLER} {flags}")
