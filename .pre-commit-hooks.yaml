- id: lfpy-check
  name: lfpy check
  description: Check each Twelf development that takes in a changed file.
  # -P keeps the user's own modules from shadowing lfpy's.
  entry: python -P -m lfpy.cli.commit_hook
  language: python
  files: (?i)\.(elf|thm|quy|cfg)$
  # A source in UTF-16 counts as binary, so the types cannot be narrowed to text.
  types: [file]
  require_serial: true

- id: lfpy-fmt
  name: lfpy fmt
  description: Lay out the changed Twelf source files.
  entry: lfpy fmt
  language: python
  files: (?i)\.(elf|thm|quy)$
  types: [file]
