"""One module for each command in `main.COMMANDS`.

Each has `add_options(parser)`, and `run(options)`, which raises if it fails. A command that goes on after
a failure returns its exit status instead. The module's docstring gives the usage and the examples that
`--help` prints.
"""
