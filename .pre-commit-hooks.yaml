# A change to one file can break another, so both hooks check the whole grammar.
- id: tfs-check
  name: tfs check
  description: Report a TDL grammar's errors. It builds tfs, which takes a C++ compiler.
  entry: tfs check
  language: python
  args: [.]
  pass_filenames: false
  files: &grammar_files '(?i)\.(tdl|mtr|vpm|rpp|tab|smi|set|lsp)$|(^|/)(script|tfs\.toml)$'
- id: tfs-check-installed
  name: tfs check
  description: The same, with the tfs that is on the PATH.
  entry: tfs check
  language: system
  args: [.]
  pass_filenames: false
  files: *grammar_files
