"""The validator. It applies every rule to a design, resolves its defaults, and finds a fix for each fault."""
