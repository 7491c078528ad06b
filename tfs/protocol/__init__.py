"""ACE's command line and output, so that programs written for ACE can run tfs instead."""
