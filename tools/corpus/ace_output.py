"""Reading what ACE prints."""

import re

from tfs.profiles import Analysis


def ace_readings(output: str) -> list[list[Analysis]]:
    """The readings of each sentence in what ACE prints."""
    results: list[list[Analysis]] = []
    for line in output.split("\n"):
        if line.startswith(("SENT:", "SKIP:")):
            results.append([])
        elif line.startswith("["):
            mrs, derivation = re.split(r"(?<=\]) ; +(?=\()", line, maxsplit=1)
            results[-1].append(Analysis(derivation, mrs))
    return results
