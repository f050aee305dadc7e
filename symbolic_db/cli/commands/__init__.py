"""One command a file. Each has `add_options(parser)`, and `run(options)` for its exit status."""
