"""From a file, an address or a DataFrame to validated games."""
