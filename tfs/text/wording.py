"""Counts and lists of names, as messages give them."""

import textwrap


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def wrapped(names: list[str], indent: int) -> list[str]:
    margin = " " * indent
    return textwrap.wrap(
        " ".join(names),
        100,
        initial_indent=margin,
        subsequent_indent=margin,
        break_on_hyphens=False,
        break_long_words=False,
    )
