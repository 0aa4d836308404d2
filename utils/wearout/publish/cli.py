"""The ``wearout`` command."""

import argparse
import io
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from wearout import InputError, NoEstimateError, __version__
from wearout.publish import report_command, server, site


def _build(_options: argparse.Namespace) -> int:
    print("Building the book. Every page is run afresh.", flush=True)
    print(f"Built {site.build(Path.cwd()) / 'index.html'}", flush=True)
    return 0


def _serve(options: argparse.Namespace) -> int:
    with server.open_server(site.html_folder(Path.cwd()), options.port) as running:
        if site.is_stale(Path.cwd()):
            _build(options)
        address = f"http://{server.LOOPBACK}:{running.server_port}/"
        print(f"Wear Out is at {address} (Ctrl+C stops it)", flush=True)
        with suppress(KeyboardInterrupt):
            running.serve_forever()
    return 0


def _verify(options: argparse.Namespace) -> int:
    from wearout.ledger import entries

    ledger = entries()
    broken = [entry for entry in ledger if not entry.holds]
    if options.json:
        print(json.dumps([entry.as_dict() for entry in ledger], indent=1, allow_nan=False))
    else:
        for entry in ledger:
            print(entry)
        counts = Counter(entry.verdict for entry in ledger)
        print(f"\n{len(ledger)} entries: " + ", ".join(f"{n} {name}" for name, n in counts.items()))
        if not broken:
            print("Every verdict holds.")
    for entry in broken:
        print(f"No longer holds: {entry}", file=sys.stderr)
    return int(bool(broken))


def _lab(options: argparse.Namespace) -> int:
    from wearout.publish.notebooks import write_notebooks

    written = write_notebooks(options.folder)
    print(f"{len(written)} new notebooks in {options.folder}; any others are kept.", flush=True)
    command = [sys.executable, "-m", "jupyterlab", f"--ip={server.LOOPBACK}"]
    command += [f"--ServerApp.root_dir={options.folder.resolve()}"]
    lab = subprocess.Popen(command, env=site.jupyter_environment())
    while True:  # JupyterLab gets Ctrl+C too, and asks before it stops
        with suppress(KeyboardInterrupt):
            return lab.wait()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="wearout", description="Build, read and check Wear Out.")
    parser.add_argument("--version", action="version", version=f"wearout {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="build the site if it is stale, and serve it locally")
    serve.add_argument("--port", type=int, help="default: 8000, or a free port if that is taken")
    serve.set_defaults(run=_serve)

    build = commands.add_parser("build", help="build the site into _build/html")
    build.set_defaults(run=_build)

    verify = commands.add_parser("verify", help="recompute the published numbers")
    verify.add_argument("--json", action="store_true", help="print the ledger as JSON")
    verify.set_defaults(run=_verify)

    report_command.add_arguments(commands.add_parser("report", help="analyse a file of lives"))

    lab = commands.add_parser("lab", help="open working copies of the chapters in JupyterLab")
    lab.add_argument("folder", nargs="?", type=Path, default=Path("wearout-notebooks"))
    lab.set_defaults(run=_lab)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows code page has no Greek
    try:
        return int(options.run(options))
    except (InputError, NoEstimateError, site.BuildError, OSError) as error:
        print(f"wearout: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
