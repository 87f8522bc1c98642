"""Pictures. Private: they are reached through `Study.plot` and the command line."""
