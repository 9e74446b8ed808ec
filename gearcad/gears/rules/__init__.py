"""The rules for teeth and lobes, each beside its remedies."""
