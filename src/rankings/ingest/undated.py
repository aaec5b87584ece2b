"""Reloading a file without dates, where a repeated row looks just like a rematch."""

import numpy as np

from rankings.core.arrays import Ints
from rankings.core.text import plural
from rankings.ingest.ledger import MOSTLY, Ledger, Mode, Source, loaded_before
from rankings.ingest.matching import PAIRING, SCORE, fact
from rankings.ingest.respelling import refuse_second_source


def match_undated(ledger: Ledger, mode: Mode, sources: list[Source]) -> None:
    old, new, match = ledger.old, ledger.new, ledger.match
    known = np.flatnonzero(~old.dated)
    if mode == "merge" and _row_by_row(ledger, known):
        return
    if loaded_before(ledger.readings, sources, mode):
        match.new_free[:] = False
        return
    if mode == "append":
        return
    common = match.by((*PAIRING, *SCORE), old.played & ~old.dated, new.played)
    contained = not (match.old_free & old.played & ~old.dated).any()
    if not len(common[0]):
        refuse_second_source(match, ledger.league)
    elif not (contained and (ledger.same_path or new.scored.any() or not match.new_free.any())):
        if not ledger.side_by_side:
            count = plural(len(common[0]), "row")
            ledger.undecidable(f"The file has no dates, and has {count} like known games")
        match.release(*common)
    ledger.fill(match.by(PAIRING, ~old.played, new.played))
    match.by(PAIRING, ~old.played, ~new.played)


def _row_by_row(ledger: Ledger, known: Ints) -> bool:
    """Matches by position, if one list begins or ends the other but for a few results."""
    old, new = ledger.old, ledger.new
    size = min(len(known), len(new))
    rows = np.arange(len(new))
    for old_at, new_at in ((known[:size], rows[:size]), (known[-size:], rows[-size:])):
        sides = [
            np.sort([g.home[at], g.away[at]], axis=0) for g, at in ((old, old_at), (new, new_at))
        ]
        same = np.all(
            [fact(old, f)[old_at] == fact(new, f)[new_at] for f in ("home", *SCORE)], axis=0
        )
        both = old.played[old_at] & new.played[new_at]
        # A short file may match the end of a long list by chance.
        substantial = 2 * size >= len(known) or size >= 20
        # Other votes on the same pairs, from another file, are another voter's.
        changes_allowed = (1 - MOSTLY) * (ledger.same_path or new.scored.any())
        few_changes = (~same & both).mean() <= changes_allowed
        if substantial and few_changes and (sides[0] == sides[1]).all():
            ledger.match.claim(old_at, new_at)
            ledger.correct((old_at[~same & both], new_at[~same & both]))
            now_played = ~old.played[old_at] & new.played[new_at]
            ledger.fill((old_at[now_played], new_at[now_played]))
            ledger.result.notes.append(
                f"With no dates to go by, {plural(size, 'row')} that match the known games in "
                "order were taken to be those games; --append adds them instead."
            )
            return True
    return False
