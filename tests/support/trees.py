import re


def shapes(result):
    """The derivations, sorted, without their numbers: `(rule (entry ("form")))`."""
    assert not result.undecided
    return sorted(re.sub(r"\(0 (\S+) 0 \d+ \d+", r"(\1", r.derivation) for r in result.readings)
