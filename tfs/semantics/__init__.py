"""MRSs and derivations as data: reading them, telling when they are equal, and the VPM."""
