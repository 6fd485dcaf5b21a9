"""The commands that work on studies: run, init, schema, archive and verify."""

import subprocess
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from pamshell import checks
from pamshell.errors import PamshellError

_OWN_RESOURCES = ("--profile", "--executor", "-e", "--jobs", "-j")


def register(subparsers: Any) -> None:
    def add(name: str, handler: Any, summary: str, *examples: str, **options: Any) -> Any:
        epilog = "examples:\n" + "\n".join(f"  pamshell {name} {example}" for example in examples)
        parser = subparsers.add_parser(
            name, help=summary, description=summary, epilog=epilog, **options
        )
        parser.set_defaults(handler=handler)
        return parser

    # The study is taken from the leftovers, or the 2 of `--cores 2` would be read as one.
    run = add(
        "run",
        _run,
        "compute a study (by default `paper`) into data/ and figures/",
        "smoke",
        "my.yaml --set bler.target=1e-4 --set receiver.decoder=sum-product",
        "paper -n          # only list the jobs",
        usage="pamshell run [STUDY] [--set KEY=VALUE] [Snakemake's flags]",
    )
    run.set_defaults(passes_on=True)
    init = add("init", _init, "lay out an editable project", "my-project")
    init.add_argument("folder", type=Path)
    schema = add("schema", _schema, "print the JSON Schema of a study", "> study.schema.json")
    schema.add_argument("--markdown", action="store_true", help="print the reference page instead")
    archive = add("archive", _archive, "finish a study and pack it for deposit", "", "my.yaml")
    archive.add_argument(
        "--reference", action="store_true", help="copy the results to reference/ instead"
    )
    verify = add("verify", _verify, "check a study's stored results", "", "my.yaml --shards 100")
    verify.add_argument("--shards", type=int, default=12, help="to recompute in each stage (12)")
    for parser in (archive, verify):
        parser.add_argument("study", nargs="?", default="paper", help="a name or a YAML file")
    for parser in (run, archive):
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="KEY=VALUE",
            help="replace a value of the study",
        )


def _run(args: Namespace) -> None:
    from pamshell.study import lock, project

    flags = list(args.extra)
    study = flags.pop(0) if flags and not flags[0].startswith("-") else "paper"
    if any(flag.partition("=")[0] in ("--config", "-C", "--directory", "-d") for flag in flags):
        raise PamshellError(
            "change a value with --set KEY=VALUE, and run in the folder that you want"
        )
    from pamshell.study.plan import checked_plan

    # Errors in the study come out here, before Snakemake has started anything.
    checked_plan(study, tuple(args.set), project.current().resolve())
    if not {"-n", "--dry-run", "--dryrun"} & set(flags):
        lock.hold()
    import snakemake.cli

    from pamshell.study.snakefile import request

    cores = [] if any(flag.startswith(_OWN_RESOURCES) for flag in flags) else ["--cores", "all"]
    quiet = ["--quiet", "rules", "host", "reason"]
    snakefile = ["--snakefile", str(project.current() / "Snakefile")]
    snakemake.cli.main([*quiet, "--config", request(study, args.set), *snakefile, *cores, *flags])


def _init(args: Namespace) -> None:
    from pamshell.study import project

    count = project.lay_out(args.folder)
    print(
        f"Wrote {count} files to {args.folder}. There, edit config/example.yaml and "
        "run: pamshell run example"
    )


def _schema(args: Namespace) -> None:
    from pamshell.study import schema

    print(schema.reference_page() if args.markdown else schema.json_schema(), end="")


def _archive(args: Namespace) -> int:
    from pamshell.study import archive, lock, project
    from pamshell.study.plan import checked_plan

    plan = checked_plan(args.study, tuple(args.set), project.current().resolve())
    settings = [f"--set={setting}" for setting in args.set]
    command = [sys.executable, "-m", "pamshell", "run", args.study, *settings]
    if status := subprocess.run(command, check=False).returncode:
        return status
    lock.hold()
    print(f"Wrote {(archive.write_reference if args.reference else archive.write_archive)(plan)}")
    return 0


def _verify(args: Namespace) -> int:
    from pamshell.study import loading, verify

    path = loading.find(args.study)
    problems = verify.verify(path, checks.integer("--shards", args.shards, 1), print)
    for problem in problems:
        print(f"FAILED: {problem}", file=sys.stderr)
    if not problems:
        print("Verified.")
    return 1 if problems else 0
