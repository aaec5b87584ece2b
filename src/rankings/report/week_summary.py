"""A week in plain words."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from rankings.core.nouns import TEAM
from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.text import listing, plural
from rankings.report import formatting
from rankings.report.league_story import favourite, league_lead
from rankings.report.week import MOST_FEATURED, MOST_OF_THEM, Result, WeekReport

_UPSET = 0.4  # the winner's share of the two sides' chances
_SMALLEST_MOVE = 2  # places
_MOST_STRAYS = 0.1  # as a share of a long table
_EARLY_GAMES = 6
_MOST_NAMED = 3
_LONG_ABSENCE_DAYS = 56  # longer than a winter break


@dataclass(frozen=True)
class Story:
    headline: str
    lines: list[str]
    cautions: list[str]


def dateline(report: WeekReport) -> str:
    contest = report.nouns.contest
    if not report.has_started:
        return f"{contest.count(report.ahead.remaining if report.ahead else 0)} to play"
    count = report.ranking.games if report.ranking else 0
    if report.league:
        count = sum(row.played for each in report.league.divisions for row in each.rows) // 2
    games = contest.count(count)
    if report.ending is None or report.last_day is None:
        return f"{games}, {report.nouns.competitor.count(len(report.extras))}"
    if report.last_day < report.ending:
        games += f", the last on {formatting.long_date(report.last_day, year=False)}"
    return f"Week ending {formatting.long_date(report.ending)} · {games}"


def story(report: WeekReport) -> Story:
    if not report.has_started:
        return _before_the_start(report)
    if report.league:
        headline, lines = league_lead(report, report.league)
    elif report.shows_ranking:
        headline, lead = _lead(report)
        lines = [lead]
    else:
        headline, lines = "The first results are in", []
    if report.ranking is None or not report.shows_ranking:
        nouns = report.nouns
        wait = (
            f"Our ranking starts once enough {nouns.contest.many} link the {nouns.competitor.many}."
        )
        return Story(headline, [*lines, wait], [])
    if report.league:
        lines.append(_our_view(report))
    if not (report.league and report.league.is_finished):
        lines += [_movers(report), _upsets(report.results)]
    return Story(headline, [line for line in lines if line], _cautions(report, report.ranking))


def _before_the_start(report: WeekReport) -> Story:
    days = [day for day in report.ahead.games.day.tolist() if day] if report.ahead else []
    headline = (
        f"Play starts on {formatting.day_and_date(min(days))} {min(days).year}"
        if days
        else "No results yet"
    )
    lines = []
    if league := report.league:
        for division in league.divisions:
            if text := favourite(report, league, division):
                lines.append(f"{division.name}: {text}" if division.name else text)
    return Story(headline, lines or ["The ranking follows once there are results."], [])


def _our_view(report: WeekReport) -> str:
    """Whom the ranking puts first, beside a league table."""
    assert report.league
    league, opening = report.league, "Our ranking, which allows for the opponents met, puts"
    ranked = {team for division in league.divisions for team in division.ranks}
    rows = [row for row in report.standings if row.team in ranked]
    is_one_order = len({row.group for row in rows}) == 1 and (
        league.has_overall_order or len(league.divisions) == 1
    )
    if not is_one_order:
        firsts = [
            f"{_first_of(division.ranks)} in {division.name}"
            for division in league.divisions
            if division.ranks
        ]
        return f"{opening} {listing(firsts)}."
    where = " overall" if league.has_overall_order else ""
    text = f"{opening} {_first_of({row.team: row.rank for row in rows})}{where}."
    rivals = next((each.rivals for each in report.featured if each.rows[0] == rows[0]), [])
    rivals = [team for team in rivals if team in ranked]
    if rivals and not league.is_finished and rows[1].rank > rows[0].rank:
        who = listing(rivals) if len(rivals) <= _MOST_NAMED else f"{len(rivals)} others"
        text += f" The lead over {who} could still be luck."
    return text


def _first_of(ranks: dict[str, int]) -> str:
    best = min(ranks.values())
    teams = [team for team, rank in ranks.items() if rank == best]
    return f"{listing(teams, 2)} {'joint first' if len(teams) > 1 else 'first'}"


def _lead(report: WeekReport) -> tuple[str, str]:
    """The headline and its first line. Inactive teams have no part in them."""
    rows = [row for row in report.standings if not row.inactive]
    sizes = Counter(row.group for row in rows)
    ((main, size),) = sizes.most_common(1)
    if size < MOST_OF_THEM * len(rows):
        leaders = [f"{row.team} (group {row.group})" for row in rows if row.rank == 1]
        teams = report.nouns.competitor.many
        return (
            f"No overall leader: the {teams} form {len(sizes)} separate groups",
            f"Top of their own groups: {listing(leaders, 5)}.",
        )
    group = [row for row in rows if row.group == main]
    leaders = [row.team for row in group if row.rank == 1]
    where = " of the main group" if len(sizes) > 1 and not _strays(rows, main) else ""
    if len(leaders) > 1:
        return f"{listing(leaders, 2)} level at the top{where}", "The results cannot part them."
    return _sole_lead(report, group, where)


def _strays(rows: list[Standing], main: int) -> list[Standing]:
    """Those outside the main group of a long table, if they are few or set apart anyway."""
    outside = [row for row in rows if row.group != main]
    is_long = len(rows) - len(outside) > MOST_FEATURED
    are_minor = len(outside) <= _MOST_STRAYS * len(rows) or all(row.is_set_apart for row in outside)
    return outside if is_long and are_minor else []


def _sole_lead(report: WeekReport, group: list[Standing], where: str) -> tuple[str, str]:
    leader, competitor, contest = group[0], report.nouns.competitor, report.nouns.contest
    top = f"{leader.team} at the top{where}"
    rivals = next((each.rivals for each in report.featured if each.rows[0] == leader), None)
    doubt = f"The lead over {listing(rivals, _MOST_NAMED)} could still be luck." if rivals else ""
    if _is_long_absent(leader, report.last_day):
        return f"{top}, but with no {contest.one} since {formatting.last_played(leader)}", doubt
    if rivals is None:
        return top, ""
    if rivals:
        return f"{top}, but it is too close to call", doubt
    if leader.wins + leader.draws + leader.losses < _EARLY_GAMES:
        return f"{top}, but only a few {contest.many} in", ""
    others = competitor.one
    if any(row.provisional for row in group) and not leader.provisional:
        others = f"established {others}"
    if any(row.inactive for row in report.standings):
        others = f"active {others}"
    in_group = ""
    if any(row.group != leader.group and not row.is_set_apart for row in report.standings):
        in_group = " of the main group"
    return (
        f"{leader.team} clear at the top{where}",
        f"The lead over every other {others}{in_group} is unlikely to be luck.",
    )


def _is_long_absent(row: Standing, last_day: date | None) -> bool:
    if row.last_played is None or last_day is None:
        return False
    return (last_day - date.fromisoformat(row.last_played)).days > _LONG_ABSENCE_DAYS


def _movers(report: WeekReport) -> str:
    """Among the featured teams: far down a long table, a leap means little. A team that did not
    play moved only because others did, which is no news."""
    rows = [row for group in report.featured for row in group.rows if row.movement]
    if report.league and not report.league.has_overall_order:
        # Movement is among all who are ranked, so it is told only where the table has that rank.
        shown = {
            team: rank for each in report.league.divisions for team, rank in each.ranks.items()
        }
        if any(shown.get(row.team) != row.rank for row in rows):
            return ""
    played = {
        team for game in report.results if not game.forfeit for team in (game.home, game.away)
    }
    where = " in our ranking" if report.league else ""
    if len(report.extras) > MOST_FEATURED:
        where = f" in the top {MOST_FEATURED}{' of our ranking' if report.league else ''}"

    def furthest(label: str, sign: int) -> str:
        most = max((sign * (row.movement or 0) for row in rows), default=0)
        teams = [
            f"{row.team} (now {formatting.ordinal(row.rank)})"
            for row in rows
            if row.movement == sign * most and row.team in played
        ]
        if most < _SMALLEST_MOVE or not teams:
            return ""
        return f"{label}, by {plural(most, 'place')}: {listing(teams, 2)}."

    climb = furthest(f"Biggest climb{where}", 1)
    is_said = climb and len(report.extras) <= MOST_FEATURED
    return f"{climb} {furthest('Biggest fall' + ('' if is_said else where), -1)}".strip()


def is_upset(result: Result) -> bool:
    return result.chance < _UPSET * (result.chance + result.other_side_chance)


def _upsets(results: list[Result]) -> str:
    def told(result: Result) -> str:
        winner, loser, score = result.home, result.away, result.score
        if result.outcome < 0:
            winner, loser, score = loser, winner, formatting.reversed_score(score)
        score = f" {score}" if result.scored else ""
        return (
            f"{winner} beat {loser}{score} (given {formatting.percent(result.chance)} beforehand)"
        )

    upsets = sorted(filter(is_upset, results), key=lambda result: result.chance)[:2]
    label = "Upsets" if len(upsets) > 1 else "Upset"
    return f"{label} of the week: {'; '.join(map(told, upsets))}." if upsets else ""


def _cautions(report: WeekReport, ranking: Ranking) -> list[str]:
    network, settings, cautions = ranking.network, ranking.settings, []
    competitor, contest = settings.nouns.competitor, settings.nouns.contest
    rows = sorted(standings(ranking), key=lambda row: -(row.wins + row.draws + row.losses))

    def who_is(chosen: list[Standing]) -> str:
        names = [row.team for row in chosen]
        who = listing(names) if len(names) <= _MOST_NAMED else competitor.count(len(names))
        return f"{who} is" if len(names) == 1 else f"{who} are"

    strays = _strays(rows, main=1)
    if report.league:
        cautions += _unranked_caution(report)
    elif network.groups > 1 and not strays:
        cautions.append(
            f"No chain of {contest.many} connects the {network.groups} groups, so each is ranked "
            f"on its own, and {competitor.many} in different groups cannot be compared."
        )
    if network.separated:
        cautions += _separation_caution(ranking, rows)
    if thin := [row for row in rows if row.provisional and not row.inactive]:
        cautions.append(
            f"{who_is(thin)} provisional, and ranked after the rest, because a few "
            f"{contest.many} can mislead."
        )
    if inactive := [row for row in rows if row.inactive]:
        cautions.append(
            f"{who_is(inactive)} inactive, with no {contest.one} in the last "
            f"{settings.days_to_inactive:,g} days, and ranked last."
        )
    if strays and not report.league:
        cautions.append(
            f"{who_is(strays)} linked to the main group by no chain of {contest.many}, and so "
            "cannot be compared with it."
        )
    return cautions


def _unranked_caution(report: WeekReport) -> list[str]:
    assert report.league
    nouns, divisions = report.nouns, report.league.divisions
    waiting = [each.name for each in divisions if each.name and not each.ranks]
    waiting += [
        row.team
        for each in divisions
        if each.ranks
        for row in each.rows
        if row.team not in each.ranks
    ]
    if not waiting:
        return []
    who = listing(waiting, _MOST_NAMED)
    return [f"Our ranking does not include {who} yet, for want of {nouns.contest.many}."]


def _separation_caution(ranking: Ranking, rows: list[Standing]) -> list[str]:
    """None for a long table in which only those set apart have one-sided records."""
    settings = ranking.settings
    winless = [row for row in rows if not row.wins + row.draws]
    unbeaten = [row for row in rows if not row.losses + row.draws]
    one_sided = winless + unbeaten
    is_obscure = bool(one_sided) and all(row.is_set_apart for row in one_sided)
    if is_obscure and len(rows) > MOST_FEATURED and settings.penalty:
        return []
    game = settings.nouns.contest.one
    if settings.half_life or settings.since:
        game += " that counts"
    causes = []
    for chosen, verb in ((winless, "lost"), (unbeaten, "won")):
        if chosen:
            is_one_person = len(chosen) == 1 and settings.nouns.competitor != TEAM
            who = listing([row.team for row in chosen], _MOST_NAMED)
            causes.append(f"{who} {'has' if is_one_person else 'have'} {verb} every {game}")
    if not causes and settings.penalty:
        return []  # nobody to name; the method note has it
    cause = ", and ".join(causes) or "Some results have all gone one way"
    effect = "our figure is a cautious guess" if settings.penalty else "it is shown as infinite"
    return [f"{cause}. Such results cannot say how wide the gap to the rest is, so {effect}."]
