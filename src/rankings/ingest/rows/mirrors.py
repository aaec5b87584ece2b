"""Files with a row for each team and game, where two rows make one game."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.text import listing, plural
from rankings.ingest.cells import AWAY
from rankings.ingest.columns.vocabulary import CHESS, HOSTS
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes

_NEARLY_ALL = 0.9  # of the rows; a log may lack the other side of a few games
_ROWS_PROBED, _MISSES_ALLOWED = 20, 4
_VARIED_SCORES = 3  # different scores; with fewer, a mirror image may well be a rematch
_MOST = 0.5
_FEWEST_ROWS = 4  # a single mirrored pair may well be a rematch
_SCORES_SAMPLED = 1000  # enough to see whether they vary
_SIGNS_NEEDED = 2  # any one sign is also found in files of return games


def partners(games: Sequence[Hashable], team: Ints) -> Ints:
    """For each row, the next or previous row of the same game and another team; else −1."""
    partner = np.full(len(team), -1)
    teams = team.tolist()
    waiting: dict[Hashable, list[int]] = defaultdict(list)
    for row, game in enumerate(games):
        rows = waiting[game]
        if rows and teams[rows[0]] != teams[row]:
            other = rows.pop(0)
            partner[row], partner[other] = other, row
        else:
            rows.append(row)
    return partner


def _games(draft: Draft, outcomes: Outcomes) -> list[tuple[float, ...]]:
    """For each row: the two teams, the day and the two scores, the same from either side."""
    low = draft.first < draft.second
    both = np.nan_to_num([outcomes.first, outcomes.second], nan=-1)
    teams = np.minimum(draft.first, draft.second), np.maximum(draft.first, draft.second)
    facts = [*teams, draft.day.astype(np.int64), *np.where(low, both, both[::-1])]
    return list(zip(*(fact.tolist() for fact in facts), strict=True))


def must_agree(draft: Draft, disagreeing: Bools, other_row: Ints) -> None:
    table = draft.table
    draft.review.disagreement(
        disagreeing,
        among=np.ones(len(draft), dtype=bool),
        cause=lambda row: (
            f"it disagrees with the same game on {table.unit} {table.lines[other_row[row]]}"
        ),
        summary="the two rows of one game disagree",
    )


def join_team_rows(draft: Draft, outcomes: Outcomes) -> None:
    """Sets draft.partner for a log of team and opponent, which may list any game twice."""
    games = _games(draft, outcomes)
    partner = partners(games, draft.first)
    dated = not np.isnat(draft.day).all()
    mirrored = partner >= 0
    if not dated and mirrored.mean() < _NEARLY_ALL:
        # With no dates, a mirrored row may be a rematch, unless nearly all have a mirror.
        if mirrored.mean() > _MOST:
            _note_mirrors_kept(draft)
        return
    # A rival has the same teams and day as a row without a mirror, but another score.
    unpaired = [game[:3] if partner[row] < 0 else row for row, game in enumerate(games)]
    rival = partners(unpaired, draft.first)
    has_rival = rival >= 0
    mostly_listed_twice = mirrored.any() and (mirrored | has_rival).mean() > _MOST
    nearly_all_disagree = dated and has_rival.mean() >= _NEARLY_ALL
    if mostly_listed_twice or nearly_all_disagree:
        must_agree(draft, has_rival, rival)
    draft.partner = partner


def join_if_mirrored(draft: Draft, outcomes: Outcomes) -> None:
    """If nearly every row has a mirror, the file has a row per team, whatever its header says."""
    if len(draft) < _FEWEST_ROWS or not _seems_mirrored(draft, outcomes):
        return
    partner = partners(_games(draft, outcomes), draft.first)
    if (partner >= 0).mean() < _NEARLY_ALL:
        return
    scores = np.sort([outcomes.first, outcomes.second], axis=0)[:, outcomes.scored]
    signs_of_one_game = [
        len(np.unique(scores[:, :_SCORES_SAMPLED], axis=1).T) >= _VARIED_SCORES,
        not np.isnat(draft.day).all(),
        draft.sides.labels not in (HOSTS, CHESS),  # a return game swaps home and away
        bool((draft.venue == AWAY).any()),
    ]
    if sum(signs_of_one_game) >= _SIGNS_NEEDED:
        draft.review.note("every game has a row for each side, and was counted once.")
        join_team_rows(draft, outcomes)
    elif draft.sides.labels not in (HOSTS, CHESS):
        _note_mirrors_kept(draft)


def _note_mirrors_kept(draft: Draft) -> None:
    draft.review.note(
        "most rows have a mirror image, and each row was counted as a game. If games are "
        "listed twice, add a date column, or keep one row of each with --where."
    )


def _seems_mirrored(draft: Draft, outcomes: Outcomes) -> bool:
    """Whether a few rows have exactly as many mirrors as repeats. This spares most files the
    pairing of all their rows. Among many votes on one pair, mirrors are common, but by chance."""
    misses, day = 0, draft.day.view(np.int64)

    def count(first: int, second: int, on: int, score: float) -> int:
        rows = np.flatnonzero(draft.first == first)
        rows = rows[(draft.second[rows] == second) & (day[rows] == on)]
        return int((~(np.abs(outcomes.first[rows] - score) > 0)).sum())  # NaN is like any score

    for row in range(0, len(draft), len(draft) // _ROWS_PROBED + 1):
        first, second = draft.first[row], draft.second[row]
        repeats = count(first, second, day[row], outcomes.first[row])
        misses += repeats != count(second, first, day[row], outcomes.second[row])
        if misses > _MISSES_ALLOWED:
            return False
    return True


def second_rows(draft: Draft, partner: Ints) -> Bools:
    """The row of each pair to pass over: the away side's, or else the later team's."""
    away, team = draft.venue == AWAY, draft.first
    return (partner >= 0) & np.where(away == away[partner], team > team[partner], away)


def join_spellings(draft: Draft, outcomes: Outcomes) -> None:
    """A log may spell a team one way as the team and another as the opponent. The same games,
    seen from both sides, show which spellings belong together."""
    team, opponent = draft.first.tolist(), draft.second.tolist()
    only_teams, only_opponents = set(team) - set(opponent), set(opponent) - set(team)
    if not (only_teams and only_opponents):
        return
    days = draft.day.astype(np.int64).tolist()
    own, other = outcomes.first.tolist(), outcomes.second.tolist()
    rows = np.flatnonzero(outcomes.played & ~np.isnat(draft.day)).tolist()
    alike = defaultdict(list)
    for row in rows:
        if team[row] in only_teams:
            alike[days[row], own[row], other[row]].append(row)

    sightings = Counter(opponent[row] for row in rows)
    support: Counter[tuple[int, int]] = Counter()
    proven = set()
    for row in rows:
        if opponent[row] not in only_opponents:
            continue
        for mirror in alike.get((days[row], other[row], own[row]), []):
            names_us = opponent[mirror] == team[row]
            may_name_us = opponent[mirror] in only_opponents and team[row] in only_teams
            if team[mirror] != team[row] and (names_us or may_name_us):
                support[opponent[row], team[mirror]] += 1
                if names_us or support[opponent[row], team[mirror]] > 1:
                    proven.add((opponent[row], team[mirror]))
    fitting = [pair for pair in proven if support[pair] >= _NEARLY_ALL * sightings[pair[0]]]
    uses = Counter(name for pair in fitting for name in pair)
    _respell(draft, sorted(pair for pair in fitting if uses[pair[0]] == uses[pair[1]] == 1))


def _respell(draft: Draft, pairs: list[tuple[int, int]]) -> None:
    for spelling, team in pairs:
        rows = draft.second == spelling
        draft.second[rows] = team
        draft.typed_second[rows] = draft.typed_first[np.argmax(draft.first == team)]
    if pairs:
        names = draft.roster.teams
        spelled = [f"{names[spelling]} is {names[team]}" for spelling, team in pairs]
        draft.review.note(
            f"{plural(len(pairs), 'team has', 'teams have')} two spellings, as their games "
            f"show: {listing(spelled)}."
        )
