"""From games to abilities. Nothing here reads or writes anything."""
