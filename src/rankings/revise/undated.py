"""Which known games a file without dates repeats. A repeated row looks just like a rematch
here, so it is decided for the file as a whole, and refused where nothing tells."""

import numpy as np

from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.text import plural
from rankings.revise.keys import result_key
from rankings.revise.likeness import Agreement
from rankings.revise.pairing import MOSTLY, Pairing

_NO_ACCIDENT = 20  # a shorter file may match the end of a long list by chance


def is_undated(games: Games) -> bool:
    return bool(games.played.any() and not games.dated[games.played].any())


def undecidable(cause: str) -> RankingsError:
    return RankingsError(
        f"{cause}, so there is no telling which games are new. Nothing was loaded. Add "
        "--append if all of them are new, or --replace if the file is the whole season."
    )


def pair_undated(pairing: Pairing, loaded_before: bool) -> bool:
    """Pairs what the file repeats, and closes the known games that it cannot be about.

    Returns False for a file that adds nothing because it was loaded before.
    """
    old, new, known = pairing.old, pairing.new, pairing.provenance
    has_swallowed_others = len(new) >= (~old.dated).sum() > len(known.listing)
    if has_swallowed_others and _pair_in_order(pairing):
        return True
    if _is_new_version(pairing):
        pairing.open = pairing.open & (pairing.listed | ~old.played)
        return True
    if _pair_in_order(pairing):
        return True
    if loaded_before:
        return False

    results = old.played & ~old.dated
    pairing.pair_by(result_key, results)
    alike = pairing.old_paired
    telling = known.own.any() or new.scored.any() or not pairing.new_free.any()
    if alike[results].all() and telling:
        return True
    if (alike & ~known.beside).any():
        rows = plural(int(alike.sum()), "row")
        raise undecidable(f"The file has no dates, and has {rows} like known games")
    pairing.part(np.flatnonzero(alike))
    pairing.open = ~old.played
    return True


def _pair_in_order(pairing: Pairing) -> bool:
    """Pairs by position, if one list begins or ends the other but for a few results."""
    known, rows = np.flatnonzero(~pairing.old.dated), np.arange(len(pairing.new))
    size = min(len(known), len(rows))
    if 2 * size < len(known) and size < _NO_ACCIDENT:
        return False
    for old_rows, new_rows in ((known[:size], rows[:size]), (known[-size:], rows[-size:])):
        agree = Agreement(pairing.old.take(old_rows), pairing.new.take(new_rows))
        changed = agree.results & ~(agree.sides & agree.score)
        # Other votes on the same pairs, from another file, are another voter's.
        correctable = pairing.provenance.own[old_rows] | agree.new.scored
        if agree.teams.all() and correctable[changed].all() and changed.mean() <= 1 - MOSTLY:
            pairing.pair(old_rows, new_rows)
            pairing.open = ~pairing.old.played
            return True
    return False


def _is_new_version(pairing: Pairing) -> bool:
    """Pairs the identical rows if the file has most of what its source listed last: in the same
    order, or with scores enough to tell the rows apart, or every one of them."""
    listing = pairing.provenance.listing
    if not len(listing):
        return False
    pairing.pair_unchanged_runs()
    in_order = pairing.old_paired[listing]
    pairing.pair_by(result_key, pairing.listed)
    found = (pairing.old_paired | ~pairing.old.played)[listing]
    if found.all():
        return True
    if in_order.mean() >= MOSTLY:
        if pairing.partner_of_new[0] == listing[in_order.argmax()]:
            # Rows that have dropped off the top are not the equal rows added at the bottom.
            dropped = listing[: in_order.argmax()]
            pairing.part(dropped[pairing.old_paired[dropped]])
            pairing.open[dropped] = False
        return True
    distinct = len(np.unique(pairing.row_keys[1])) >= MOSTLY * len(pairing.new)
    was_last = pairing.partner_of_old[listing]
    in_place = (was_last == np.arange(len(listing))).mean() >= MOSTLY
    if in_place or (found.mean() >= MOSTLY and distinct and pairing.new.scored.any()):
        return True
    pairing.part(np.flatnonzero(pairing.old_paired))
    return False
