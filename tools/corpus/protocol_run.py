"""Run the corpus through `tfs-ace` as other programs would, and compare with what ACE gave.

Each Matrix grammar is compiled and given to `delphin process`. The recorded translations go through
a pipe of three processes.
"""

import argparse
import subprocess
import sys
import sysconfig
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from generation_run import records, rows

import tfs

SCRIPTS = Path(sysconfig.get_path("scripts"))
TFS_ACE = SCRIPTS / "tfs-ace"


def call(*command, given=None):
    done = subprocess.run(command, input=given, capture_output=True, encoding="utf-8")
    if done.returncode not in (0, 255):  # that says that no item succeeded
        sys.exit(f"{' '.join(map(str, command))}\n{done.stderr}")
    return done.stdout


def compiled(config, image):
    call(TFS_ACE, "-g", config, "-G", image)
    return image


def check_profile(corpus, name):
    gold = corpus / "gold" / name
    with tempfile.TemporaryDirectory() as scratch:
        image = compiled(corpus / "matrix" / name / "ace/config.tdl", Path(scratch, "grammar.dat"))
        profile = Path(scratch, "profile")
        call(SCRIPTS / "delphin", "mkprof", "--quiet", "--source", gold, profile)
        call(
            SCRIPTS / "delphin",
            "process",
            "--executable",
            TFS_ACE,
            "--all-items",
            "-g",
            image,
            profile,
        )
        compared = tfs.compare_profiles(gold, profile)
    if not compared.passed:
        print(f"{name}:\n{compared.to_text()}", flush=True)
    return Counter(
        {"profiles": 1, "items": compared.to_json()["items"], "wrong": not compared.passed}
    )


def check_translations(corpus, row):
    """Sentences on which ACE gave up are left out. The record has equal readings only once."""
    items = list(records(corpus / "transfer", row["name"]))
    given_up = {
        item["input"] for item in items if None in item["strings"] + item["strings_unchecked"]
    }
    items = [item for item in items if item["input"] not in given_up]
    sentences = "".join(f"{each}\n" for each in dict.fromkeys(item["input"] for item in items))
    wrong = 0
    with tempfile.TemporaryDirectory() as scratch:
        source, transfer, target = (
            compiled(corpus / row[stage], Path(scratch, stage))
            for stage in ("source", "transfer", "target")
        )
        rules = Path(scratch, "rules")
        rules.write_text("\n".join(items[0].get("rules", ())), encoding="utf-8")
        chosen = ("--transfer-config", rules) if "rules" in items[0] else ()
        transferred = call(
            TFS_ACE, "-g", transfer, *chosen, given=call(TFS_ACE, "-g", source, given=sentences)
        )
        for key, flags in (("strings", ()), ("strings_unchecked", ("--disable-subsumption-test",))):
            output = call(TFS_ACE, "-g", target, "-e", *flags, given=transferred)
            ours = set(filter(None, output.split("\n")))
            theirs = {text for item in items for each in item[key] for text in each}
            if ours != theirs:
                wrong += 1
                print(f"{row['name']}, {key}: lost {theirs - ours}, gained {ours - theirs}")
    return Counter({"pipes": 1, "strings": len(theirs), "wrong": wrong})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--sample", type=int, help="of the Matrix grammars")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    corpus = options.corpus.resolve()
    names = sorted(path.name for path in (corpus / "matrix").iterdir())
    names = names[:: len(names) // (options.sample or len(names))][: options.sample]
    pairs = [row for row in rows(corpus / "transfer") if row["name"].startswith("mmt-")]
    pairs = [row for row in pairs if row["source"] != "-"]
    with ProcessPoolExecutor(options.jobs) as pool:
        counts = sum(pool.map(partial(check_translations, corpus), pairs), Counter())
        counts = sum(pool.map(partial(check_profile, corpus), names), counts)
    print(
        ", ".join(
            f"{name}: {counts[name]:,}"
            for name in ("pipes", "strings", "profiles", "items", "wrong")
        )
    )
    sys.exit(bool(counts["wrong"] or not counts["profiles"] or not counts["pipes"]))


if __name__ == "__main__":
    main()
