"""A definition's body as a flat program of integers, which the kernel runs.

A word is `operand << 3 | operation`. The program starts at the body's outermost node. Operands
index the file's own symbol tables, so a file is read once however many grammars share it.
"""

TYPE = 0  # unify the current node with types[operand]
STRING = 1  # ... with the literal strings[operand]
REGEX = 2  # ... with the pattern regexes[operand]
TAG = 3  # ... with the node that has this tag; each definition numbers its tags from 0
ENTER = 4  # go down features[operand]
LEAVE = 5  # go back up `operand` features

# Lists are spelt out. The names that they stand for are settings, so every file's `types` and
# `features` tables begin with four placeholders ("") that the compiler fills in.
LIST_TYPE, CONS_TYPE, NULL_TYPE, DIFF_LIST_TYPE = range(4)
FIRST_FEATURE, REST_FEATURE, LIST_FEATURE, LAST_FEATURE = range(4)
PLACEHOLDERS = 4
