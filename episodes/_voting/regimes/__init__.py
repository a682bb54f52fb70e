"""The default method's voting: episodes as stretches over which symbol frequencies hold still."""
