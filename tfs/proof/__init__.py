"""Must two grammars agree on every input? And if not, where do they part?"""

from tfs.proof.proving import Proof, prove

__all__ = ["Proof", "prove"]
