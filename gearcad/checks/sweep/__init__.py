"""The sweep, which measures the gap between every two parts through their whole motion."""
