"""One thin click command a file. Heavy imports happen inside the command, to keep `--help` instant."""
