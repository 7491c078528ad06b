"""ACE's flags: those that tfs honours, and why it cannot honour the others."""

import getopt
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tfs.errors import InputError
from tfs.limits import Limits

ACE_VERSION = "0.9.34"
USAGE = """\
usage: tfs-ace -g CONFIG -G IMAGE            compile
       tfs-ace -g IMAGE [FLAG]... [FILE]     parse; or transfer, with a transfer grammar
       tfs-ace -g IMAGE -e [FLAG]... [FILE]  generate

Results:  -1  -n N  -X  -r ROOTS  -L ENTRIES  --maxent=FILE  --transfer-config FILE
          --disable-subsumption-test
Input:    -y  --yy-rules
Output:   -f  -T  -R  -E  --rooted-derivations  --udx[=all]  --report-labels
          --show-probability  --show-realization-trees  --show-realization-mrses
          --tsdb-notes  --tsdb-stdout
Limits:   --timeout S  --max-words N  --max-chart-megabytes N  --max-unpack-megabytes N
          --max-edges N  --max-readings N
Other:    -V  -h"""
_MOST_READINGS = 1_000_000  # ACE bounds only the memory that they take


@dataclass
class Flags:
    grammar: str = ""
    image: str = ""
    input_file: str = ""
    version: bool = False
    help: bool = False
    generates: bool = False
    best: int | None = None
    first_only: bool = False
    roots: str = ""
    disabled_entries: str = ""
    model: str = ""
    rules_file: str = ""
    skips_final_test: bool = False
    yy: bool = False
    yy_rules: bool = False
    breaks_lines: bool = False
    hides_trees: bool = False
    hides_results: bool = False
    only_tokenises: bool = False
    rooted: bool = False
    udx: str = ""  # "", "entries" or "all"
    labels: bool = False
    probability: bool = False
    realisation_trees: bool = False
    realisation_mrss: bool = False
    notes: bool = False
    tsdb: bool = False
    most_words: int | None = None
    seconds: float = Limits().seconds
    chart_megabytes: int = 0
    unpack_megabytes: int = 0
    edges: int = Limits().edges
    readings: int = _MOST_READINGS

    @property
    def limits(self) -> Limits:
        """One bound holds for the chart and the trees together."""
        megabytes = max(self.chart_megabytes, self.unpack_megabytes) or Limits().megabytes
        return Limits(self.edges, self.readings, self.seconds, megabytes)


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", text) or int(text) < 1:
        raise ValueError("a positive whole number")
    return int(text)


def _udx(text: str) -> str:
    return "all" if text.lower() == "all" else "entries"


_SWITCHES = {
    **{"-V": "version", "-h": "help", "--help": "help", "-e": "generates", "-X": "first_only"},
    **{"-y": "yy", "--yy-rules": "yy_rules", "-f": "breaks_lines", "-T": "hides_trees"},
    **{"-R": "hides_results", "-E": "only_tokenises", "--rooted-derivations": "rooted"},
    "--disable-subsumption-test": "skips_final_test",
    "--report-labels": "labels",
    "--show-probability": "probability",
    "--show-realization-trees": "realisation_trees",
    "--show-realization-mrses": "realisation_mrss",
    "--tsdb-notes": "notes",
    "--tsdb-stdout": "tsdb",
}
_VALUES: dict[str, tuple[str, Callable[[str], object]]] = {
    "-g": ("grammar", str),
    "-G": ("image", str),
    "-n": ("best", _count),
    "-r": ("roots", str),
    "-L": ("disabled_entries", str),
    "--maxent": ("model", str),
    "--transfer-config": ("rules_file", str),
    "--udx": ("udx", _udx),
    "--timeout": ("seconds", _count),
    "--max-words": ("most_words", _count),
    "--max-chart-megabytes": ("chart_megabytes", _count),
    "--max-unpack-megabytes": ("unpack_megabytes", _count),
    "--max-edges": ("edges", _count),
    "--max-readings": ("readings", _count),
}
# These change how ACE packs its chart, and no result.
_WITHOUT_EFFECT = ("-p", "--disable-generalization", "--equivalence-packing")
_REFUSED = {
    flag: why
    for why, flags in {
        "tfs has its own supertagger; see `tfs parse --supertagger`": (
            "--ubertagging --uebertagging --übertagging"
        ),
        "tfs has its own tagger; see `tfs parse --tagger`": "--tnt-model --tnt-max-tags",
        "tfs has no robust parsing with a PCFG": "--pcfg",
        "tfs does not write out its forests": "--itsdb-forest --packed-edge-ids -O -j",
        "tfs does not drive the LUI; see `tfs show` and `--explain`": (
            "-l --lui-fd --input-from-lui --show-gen-chart"
        ),
        "tfs-ace works only on files and pipes": "-t -m --generation-server",
        "tfs learns its quick check as it runs": "--gen-qc",
        "tfs has nothing like it": "-v -i -q -s -F -P --improve-characterization --license-info",
    }.items()
    for flag in flags.split()
}


def read_flags(arguments: Sequence[str]) -> Flags:
    known = [*_SWITCHES, *_VALUES, *_WITHOUT_EFFECT, *_REFUSED, "-1"]
    short = "".join(flag[1] + ":" * (flag in _VALUES) for flag in known if len(flag) == 2)
    long = [flag[2:] + "=" * (flag in _VALUES) for flag in known if len(flag) > 2]
    try:
        given, files = getopt.gnu_getopt(_without_optional_values(arguments), short, long)
    except getopt.GetoptError as error:
        raise InputError(f"{error.msg}; `tfs-ace -h` lists the flags") from None
    flags = Flags(input_file=files[0] if files else "")
    for flag, value in given:
        if flag in _REFUSED:
            raise InputError(f"{flag} is not supported: {_REFUSED[flag]}")
        if flag in _SWITCHES:
            setattr(flags, _SWITCHES[flag], True)
        elif flag not in _WITHOUT_EFFECT:
            name, read = _VALUES["-n" if flag == "-1" else flag]
            try:
                setattr(flags, name, read("1" if flag == "-1" else value))
            except ValueError as error:
                raise InputError(f"{flag} takes {error}, not `{value}`") from None
    if len(files) > 1:
        raise InputError(f"there can be only one input file, but there are {', '.join(files)}")
    flags.notes |= flags.tsdb
    flags.best = 1 if flags.first_only else flags.best
    return flags


def _without_optional_values(arguments: Sequence[str]) -> list[str]:
    """getopt knows none. PyDelphin may pass `--udx all`."""
    found: list[str] = []
    for argument in arguments:
        if argument == "all" and found[-1:] == ["--udx="]:
            found[-1] += argument
        elif (name := argument.partition("=")[0]) in _REFUSED:
            found.append(name)
        else:
            found.append("--udx=" if argument == "--udx" else argument)
    return found
