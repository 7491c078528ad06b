"""Where PET goes its own way."""

from tfs.project.habits import Habits

PET = Habits(
    title="PET",
    reader="tfs.project.engines.pet.top_file",
    # The sizes of flop's tables.
    most_tags=32,
    most_conjuncts=20,
    most_list_items=32,
    folds_affixes=False,
    generates=False,
)
