"""The options, once, for the command line, the API and config files."""
