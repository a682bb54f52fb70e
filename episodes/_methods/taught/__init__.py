"""The taught method: tree ensembles trained on labels vote beside an untaught method."""
