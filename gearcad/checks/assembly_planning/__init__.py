"""Assembly planning, which finds the order in which parts go together and whether they stay together."""
