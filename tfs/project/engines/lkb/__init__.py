"""The LKB: its scripts and parameters, and its ways with a grammar."""
