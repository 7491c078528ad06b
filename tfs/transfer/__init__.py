"""From MRS to MRS: transfer, and the fixup, trigger, idiom and cleanup rules."""

from tfs.transfer.transferer import Transferer, TransferResult

__all__ = ["TransferResult", "Transferer"]
