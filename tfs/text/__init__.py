"""Text files as people save them, read so that they can be written back byte for byte."""

from tfs.text.source import MAX_FILE_BYTES, SourceText, decode, read_bytes, read_text

__all__ = ["MAX_FILE_BYTES", "SourceText", "decode", "read_bytes", "read_text"]
