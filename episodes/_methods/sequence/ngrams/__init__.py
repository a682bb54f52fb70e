"""The n-gram statistics that all voting methods share."""
