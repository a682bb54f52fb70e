"""Teaching a model from labelled logs, and using what it was taught."""
