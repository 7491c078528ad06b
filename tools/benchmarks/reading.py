"""Time reading a grammar, cold and from the cache, beside PyDelphin reading the same files.

Each figure is the least CPU time of several fresh processes, imports included.
"""

import os
import subprocess
import sys
import tempfile

import click

from tfs.project import load_project

TIMED = "import sys, time; start = time.process_time()\n{}\nprint(time.process_time() - start)"
OURS = "from tfs.project import load_project; load_project(sys.argv[1])"
PYDELPHIN = "from delphin import tdl\nfor path in sys.argv[1:]: list(tdl.iterparse(path))"


def seconds(program: str, arguments: list[str], cache: str) -> float:
    command = [sys.executable, "-W", "ignore", "-c", TIMED.format(program), *arguments]
    environment = os.environ | {"TFS_CACHE_DIR": cache, "TFS_NO_CACHE": ""}
    return float(subprocess.check_output(command, env=environment))


@click.command(help=__doc__)
@click.argument("grammars", nargs=-1, required=True, type=click.Path(exists=True))
@click.option("--runs", default=3, show_default=True)
def main(grammars: tuple[str, ...], runs: int) -> None:
    for grammar in grammars:
        files = list(dict.fromkeys(str(unit.file.path) for unit in load_project(grammar).units))
        samples = []
        for _ in range(runs):
            with tempfile.TemporaryDirectory() as cache:
                ours = [seconds(OURS, [grammar], cache) for _ in range(2)]
                samples.append([*ours, seconds(PYDELPHIN, files, cache)])
        cold, warm, theirs = map(min, zip(*samples, strict=True))
        click.echo(
            f"{grammar}: PyDelphin {theirs:.2f} s, cold {cold:.2f} s ({cold / theirs:.2f}), "
            f"cached {warm:.2f} s ({warm / theirs:.2f})"
        )


if __name__ == "__main__":
    main()
