"""Which column means what. A header is a hint; the cells are the evidence."""
