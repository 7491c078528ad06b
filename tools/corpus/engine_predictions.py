"""Run ACE and the LKB on a sample of each fault, and compare with what `tfs check` predicts.

An engine refuses a grammar if loading it fails or ends with errors, drops a definition if the
sample's sentence then has no parse, and otherwise accepts it. "May refuse" needs both outcomes.
Fails if any prediction is wrong, or a code has no sample.
"""

import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import click

from tfs.lint import CODES, check

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from support.faults import FAULTS, SENTENCE, Fault, write_faulty

SECONDS = 60
LISP = """(progn
  (handler-case (read-script-file-aux "{script}")
    (error (fault) (format t "~&~a~%OUTCOME refuses~%" fault) (sb-ext:exit)))
  (setf *parse-record* nil)
  (ignore-errors (parse (split-into-words "{sentence}") nil))
  (format t "~&OUTCOME ~a~%" (if *parse-record* "accepts" "drops"))
  (sb-ext:exit))
"""


def run(command: list[str], text: str = "") -> tuple[bool, str]:
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    try:
        done = subprocess.run(
            command, input=text.encode(), capture_output=True, timeout=SECONDS, env=environment
        )
    except subprocess.TimeoutExpired:
        return False, "it did not finish"
    return done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")


def ace_reaction(ace: str, folder: Path) -> tuple[str, str]:
    image = str(folder / "grammar.dat")
    compiles, log = run([ace, "-g", str(folder / "ace/config.tdl"), "-G", image])
    if not compiles:
        return "refuses", log
    _, parsed = run([ace, "-g", image, "-R"], SENTENCE + "\n")
    return "accepts" if "parsed 1 / 1" in parsed else "drops", log + parsed


def lkb_reaction(lkb: str, folder: Path) -> tuple[str, str]:
    _, log = run([lkb], LISP.format(script=folder / "lkb/script", sentence=SENTENCE))
    if "Grammar input complete" not in log or "OUTCOME " not in log:
        return "refuses", log
    return log.rpartition("OUTCOME ")[2].split()[0], log


@click.command(help=__doc__)
@click.option("--ace", required=True, help="The ACE program.")
@click.option("--lkb", required=True, help="A text-only LKB on SBCL that reads Lisp from stdin.")
@click.option("--code", "codes", multiple=True, help="Only the samples of this code.")
@click.option("--verbose", is_flag=True, help="Print an engine's output where it surprises.")
def main(ace: str, lkb: str, codes: tuple[str, ...], verbose: bool) -> None:
    tally: Counter[bool] = Counter()
    doubts: dict[tuple[str, str], set[str]] = {}
    samples: list[Fault | None] = [None, *(f for f in FAULTS if not codes or f.code in codes)]
    for fault in samples:
        with tempfile.TemporaryDirectory() as scratch:
            folder = write_faulty(scratch, fault)
            predicted = {"ace": "accepts", "lkb": "accepts"}
            if fault:
                found = check(folder).to_json()["diagnostics"]
                predicted = next(each["engines"] for each in found if each["code"] == fault.code)
            seen = {"ace": ace_reaction(ace, folder), "lkb": lkb_reaction(lkb, folder)}
        line = f"{fault.code:26}{fault.file:13}" if fault else f"{'(no fault)':39}"
        for engine, (reaction, log) in seen.items():
            is_right = predicted.get(engine, reaction) == reaction
            if fault and predicted.get(engine) == "may refuse":
                is_right = reaction != "drops"
                doubts.setdefault((fault.code, engine), set()).add(reaction)
            tally[is_right] += bool(fault and engine in predicted) or not is_right
            line += f" {engine} {reaction:8}" + ("" if is_right else f"(NOT {predicted[engine]})")
            if verbose and not is_right:
                click.echo(log)
        click.echo(line)
    for (name, engine), reactions in doubts.items():
        if len(reactions) < 2:
            tally[False] += 1
            click.echo(f"{name}: {engine} may refuse it, but always {reactions.pop()} its samples")
    sampled = {fault.code for fault in FAULTS}
    untried = [
        name for name, code in CODES.items() if (code.ace or code.lkb) and name not in sampled
    ]
    click.echo(f"{tally[True]} of {tally.total()} predictions hold, for {len(sampled)} codes")
    if untried:
        click.echo(f"no sample for: {', '.join(untried)}")
    sys.exit(1 if tally[False] or untried else 0)


if __name__ == "__main__":
    main()
