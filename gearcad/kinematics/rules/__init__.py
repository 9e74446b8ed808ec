"""The rules for a whole train, each beside its remedies. A rule yields check results and findings."""
