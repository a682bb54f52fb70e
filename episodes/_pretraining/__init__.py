"""Training of the default method's network on random machines. Only this package needs torch."""
