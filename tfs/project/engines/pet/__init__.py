"""PET: its top files and settings, and its ways with a grammar."""
