"""Where everything goes: the order of the levels along the axis, and the size of every shaft, pin, plate and rim."""
