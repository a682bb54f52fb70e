"""Cut robot logs into behaviour episodes, with no training labels."""
