"""What the user asks for: immutable, typed designs, and the code that reads them."""
