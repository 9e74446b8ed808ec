"""Makes the parts of a drive that has been solved and laid out, and gives them their places and their motion.

`mechanism.build_mechanism` is the entry point. Each builder describes a part as a `Body`, which is a list of prisms.
The bodies are then joined across stages, split where assembly needs it, and turned into the parts of a `Mechanism`.
"""
