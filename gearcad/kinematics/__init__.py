"""The gear train: its exact speeds, profile shifts, centres and phasing, and the rules that it must meet."""
