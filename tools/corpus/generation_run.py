"""Generate and transfer the corpus's recorded MRSs, and compare the results with ACE's.

With --reduce, the same is asked of what `tfs clean` and `tfs compress` make of each grammar.
"""

import argparse
import csv
import json
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import tfs
from tfs.semantics.canonical import canonical_form
from tfs.semantics.mrs import read_mrs

# Recorded in one run of ACE, whose cache of meets confused these items' constants with those of
# earlier items. Given alone, each has more results: as many as stand here.
MISRECORDED = {"openproof-paraphrase": {"19/0": 24, "48/0": 74, "53/0": 16}}


def rows(folder):
    with open(folder / "index.tsv", encoding="utf-8", newline="") as index:
        return list(csv.DictReader(index, delimiter="\t"))


def records(folder, name):
    return map(json.loads, (folder / f"{name}.jsonl").read_text(encoding="utf-8").splitlines())


SCRATCH = []  # directories that must last as long as the grammars in them


@cache
def load(entry, reduction):
    if not reduction:
        return tfs.load_grammar(entry)
    SCRATCH.append(scratch := tempfile.TemporaryDirectory())
    done = getattr(tfs, reduction)(entry, output=Path(scratch.name, "grammar"))
    if not done.passed:
        raise tfs.TfsError(f"{reduction} of {entry} is not proved")
    names = [name for name in done.proved_entry_points if entry.as_posix().endswith(f"/{name}")]
    return tfs.load_grammar(done.written / max(names, key=len), use_cache=False)


def string_faults(generator, mrs, expected):
    result = generator.generate(mrs)
    ours, theirs = Counter(result.strings), Counter(expected)
    if ours != theirs or result.undecided:
        lost, gained = list((theirs - ours).elements()), list((ours - theirs).elements())
        yield (
            f"lost {len(lost)} {lost[:3]}, gained {len(gained)} {gained[:3]}"
            f" {result.error}{result.undecided}"
        )


def check_generation(corpus, reduction, row):
    generator = tfs.Generator(load(corpus / row["grammar"] / row["entry"], reduction))
    for item in records(corpus / "generation", row["name"]):
        yield item["id"], list(string_faults(generator, item["mrs"], item["strings"]))


def check_transfer(corpus, reduction, row):
    grammar = load(corpus / row["transfer"], reduction)
    generators = {}
    if row["target"] != "-":
        target = load(corpus / row["target"], reduction)
        generators["strings"] = tfs.Generator(target)
        generators["strings_unchecked"] = tfs.Generator(target, subsumption_test=False)
    listed = corpus / Path(row["transfer"]).with_name("rules.all")
    is_listed = row["name"] == "openproof-paraphrase"  # as the corpus's notes say it was run
    usual = tuple(listed.read_text(encoding="utf-8").split()) if is_listed else None
    transferer = cache(lambda rules: tfs.Transferer(grammar, rules=rules))
    for item in records(corpus / "transfer", row["name"]):
        result = transferer(tuple(item["rules"]) if "rules" in item else usual).transfer(
            item["mrs"]
        )
        ours, theirs = (
            [canonical_form(read_mrs(each)) for each in side]
            for side in (result.mrss, item["transferred"])
        )
        if (count := MISRECORDED.get(row["name"], {}).get(item["id"])) is not None:
            yield item["id"], [] if len(ours) == count else [f"{len(ours)} MRSs for {count}"]
            continue
        if ours != theirs:
            how = (
                "in another order"
                if Counter(ours) == Counter(theirs)
                else f"{len(ours)} MRSs for {len(theirs)}"
            )
            yield (
                item["id"],
                [f"{how} {item.get('rules', [])[:1]} {result.error}{result.undecided}"],
            )
            continue
        yield (
            item["id"],
            [
                f"{key}: {fault}"
                for key, generator in generators.items()
                for mrs, expected in zip(result.mrss, item[key], strict=True)
                if expected is not None
                for fault in string_faults(generator, mrs, expected)
            ],
        )


def run(corpus, job):
    check, reduction, row = job
    started = time.process_time()
    outcomes = list(check(corpus, reduction, row))
    return f"{row['name']} {reduction}".strip(), outcomes, time.process_time() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--sample", type=int, help="of the Matrix grammars")
    parser.add_argument("--reduce", action="store_true")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("names", nargs="*")
    options = parser.parse_args()
    corpus = options.corpus.resolve()
    sets = [(check_generation, row) for row in rows(corpus / "generation")]
    if options.sample is not None:
        matrix = [each for each in sets if each[1]["grammar"].startswith("matrix/")]
        left_out = random.Random(0).sample(matrix, max(0, len(matrix) - options.sample))
        sets = [each for each in sets if each not in left_out]
    sets += [(check_transfer, row) for row in rows(corpus / "transfer")]
    jobs = [
        (check, reduction, row)
        for check, row in sets
        if not options.names or row["name"] in options.names
        for reduction in (("clean", "compress") if options.reduce else ("",))
    ]
    counts = Counter()
    with ProcessPoolExecutor(options.jobs) as pool:
        for (check, *_), (name, outcomes, seconds) in zip(
            jobs, pool.map(partial(run, corpus), jobs), strict=True
        ):
            kind = check.__name__.removeprefix("check_")
            wrong = [(item, faults) for item, faults in outcomes if faults]
            counts.update({kind: len(outcomes), f"{kind} wrong": len(wrong)})
            if wrong or options.names:
                print(f"{name}: {len(wrong)} of {len(outcomes)} differ, in {seconds:.2f} s")
            for item, faults in wrong[:5]:
                print(f"  {item}: {faults[0]}")
    for kind in ("generation", "transfer"):
        print(f"{kind}: {counts[kind] - counts[f'{kind} wrong']:,} of {counts[kind]:,} items agree")
    sys.exit(bool(counts["generation wrong"] or counts["transfer wrong"] or not jobs))


if __name__ == "__main__":
    main()
