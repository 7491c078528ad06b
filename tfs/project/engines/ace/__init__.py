"""ACE: its configuration, and its ways with a grammar."""
