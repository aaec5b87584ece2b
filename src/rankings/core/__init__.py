"""The types that travel between the other packages, and the helpers that all of them use."""
