"""From columns of known meaning to checked games. Every layout shares these steps."""
