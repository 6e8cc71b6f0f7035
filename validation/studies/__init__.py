"""The simulations behind docs/choosing.md, and the bounds that they must meet."""
