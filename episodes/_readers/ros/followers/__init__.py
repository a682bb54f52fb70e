"""Types whose fields mean little one by one: state machines, and values named elsewhere."""
