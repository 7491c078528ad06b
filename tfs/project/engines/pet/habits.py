"""Where PET goes its own way."""

from tfs.project.habits import Habits

PET = Habits(title="PET", reader="tfs.project.engines.pet.top_file")
