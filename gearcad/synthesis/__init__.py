"""The search, which goes from a ratio and limits to ranked designs.

request → families → prefilter (estimates) → shortlist (sizing, ranking) → candidate

`finder` runs these steps, and turns to `nearest_infeasible` if they give no design.
"""
