"""All that is known of how ACE, the LKB and PET differ, in a folder for each."""

from tfs.project.engines.ace.habits import ACE
from tfs.project.engines.lkb.habits import LKB
from tfs.project.engines.pet.habits import PET

HABITS = {"ace": ACE, "lkb": LKB, "pet": PET}

__all__ = ["HABITS"]
