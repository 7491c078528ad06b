"""What an engine makes of a TDL file, where that is not what tfs's own reader made of it."""

from typing import NamedTuple

from tfs.tdl import Directive
from tfs.tdl.findings import Finding


class Review(NamedTuple):
    """Statements are known by the offsets at which they start."""

    skipped: frozenset[int] = frozenset()
    directives: tuple[Directive, ...] = ()  # those that it takes in another sense
    findings: tuple[Finding, ...] = ()
