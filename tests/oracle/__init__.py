"""A slow, plain second opinion that imports nothing from the product.

`simulation` runs one policy through the stock equation with an adaptive ODE solver, and `rules` says whether
it is allowed: these two give every verdict. `search` proposes rivals from a grid, using the rough but quick
`sketch`, and returns only those that the simulation confirms. `optimum` says over which cycles to search.
"""
