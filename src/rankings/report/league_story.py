"""The headline of a league's week. It tells what is certain from what is likely."""

from rankings.core.nouns import TEAM, capitalised
from rankings.core.table_rules import TableRow, places_of
from rankings.core.text import listing, name_key
from rankings.report import formatting
from rankings.report.projection import zone_text
from rankings.report.week import Division, LeagueTable, WeekReport

_TITLES = ("title", "champion", "champions", "championship", "first")
_DIVISIONS_IN_HEADLINE = 2
_MOST_NAMED = 3


def league_lead(report: WeekReport, league: LeagueTable) -> tuple[str, list[str]]:
    """The headline and the lines under it."""
    started = [each for each in league.divisions if any(row.played for row in each.rows)]
    states = [_state(report, league, division) for division in started or league.divisions]
    lines = []
    if len(states) > _DIVISIONS_IN_HEADLINE:
        lines.append("; ".join(states[_DIVISIONS_IN_HEADLINE:]) + ".")
    if report.shows_ranking:
        for division in started[:_DIVISIONS_IN_HEADLINE]:
            told = [_margin(report, league, division), favourite(report, league, division)]
            told += _settled_zones(league, division)
            if text := " ".join(filter(None, told)):
                lines.append(f"{division.name}: {text}" if division.name else text)
    is_any_place_settled = any(
        best == worst for each in league.divisions for best, worst in each.possible.values()
    )
    if started and is_any_place_settled and league.competition.may_be_a_first_half:
        lines.append(
            f"This takes the season to be the {report.nouns.contest.many} listed: one round."
        )
    return "; ".join(states[:_DIVISIONS_IN_HEADLINE]), lines


def _leaders(division: Division) -> list[TableRow]:
    return [row for row in division.rows if row.rank == 1]


def _first_place_zone(league: LeagueTable, division: Division) -> str | None:
    zones = league.competition.rules.zones_of(division.name)
    size = len(division.rows)
    return next((name for name, ends in zones.items() if list(places_of(ends, size)) == [1]), None)


def _first_is_champion(league: LeagueTable, division: Division) -> bool:
    """Not where play-offs follow, nor in a group that we only inferred from the games."""
    zone = _first_place_zone(league, division)
    if zone is None:
        return not any(
            "play" in name_key(name) for name in league.competition.rules.zones_of(division.name)
        )
    return name_key(zone) in _TITLES


def _verb(report: WeekReport, for_a_team: str, for_a_person: str) -> str:
    return for_a_team if report.nouns.competitor == TEAM else for_a_person


def _state(report: WeekReport, league: LeagueTable, division: Division) -> str:
    leaders, name = [row.team for row in _leaders(division)], division.name
    of_division = f" of {name}" if name else ""
    is_over = league.is_finished
    if len(leaders) > 1:
        who = (
            listing(leaders)
            if len(leaders) <= _MOST_NAMED
            else report.nouns.competitor.count(len(leaders))
        )
        return f"{who} {'finish ' if is_over else ''}level at the top{of_division}"
    (leader,), is_champion = leaders, _first_is_champion(league, division)
    if is_over and is_champion:
        return f"{leader} {_verb(report, 'are champions', 'is champion')}{of_division}"
    if is_over:
        return f"{leader} {_verb(report, 'finish', 'finishes')} top of {name or 'the table'}"
    if division.possible[leader][1] > 1:
        return f"{leader} {_verb(report, 'lead', 'leads')} {name or 'the table'}"
    if is_champion:
        title = f"the {name} title" if name else "the title"
        return f"{leader} {_verb(report, 'have', 'has')} clinched {title}"
    return f"{leader} {_verb(report, 'are', 'is')} sure to finish top of {name or 'the table'}"


def _margin(report: WeekReport, league: LeagueTable, division: Division) -> str:
    if len(division.rows) < 2 or len(_leaders(division)) > 1:
        return ""
    first, second, rules = *division.rows[:2], league.competition.rules
    chasers = listing([row.team for row in division.rows if row.rank == second.rank], 2)
    if rules.order_by_share or not rules.points:
        draws = any(row.draws for row in division.rows)
        own, next_best = (formatting.record(row, draws) for row in (first, second))
        return f"{first.team} on {own}, ahead of {second.team} on {next_best}."
    verb = _verb(report, "finish", "finishes") if league.is_finished else _verb(report, "are", "is")
    gap = round(first.points - second.points, 6)
    margin = f"{gap:g} ahead of {chasers}" if gap else f"ahead of {chasers} on a tie-break"
    points = f"{first.points:g} {'point' if first.points == 1 else 'points'}"
    return f"{first.team} {verb} on {points}, {margin}."


def favourite(report: WeekReport, league: LeagueTable, division: Division) -> str:
    """Who is likeliest to finish first, while that is still open."""
    projection = report.ahead.projection if report.ahead else None
    is_clinched = any(worst == 1 for _, worst in division.possible.values())
    if projection is None or is_clinched or not league.competition.is_whole_schedule:
        return ""
    teams = [team for team in projection.teams if team.division == division.name]
    best = max(teams, key=lambda team: team.positions[0])
    zone = _first_place_zone(league, division)
    chance = (
        zone_text(best.zones[zone]) if zone else formatting.percent(min(best.positions[0], 0.999))
    )
    prize = "the title" if _first_is_champion(league, division) else "first place"
    return f"The forecast’s favourite for {prize}: {best.team} ({chance})."


def _settled_zones(league: LeagueTable, division: Division) -> list[str]:
    sentences = []
    for name, ends in league.competition.rules.zones_of(division.name).items():
        places = places_of(ends, len(division.rows))
        sure = [
            team for team, both in division.possible.items() if all(end in places for end in both)
        ]
        if sure and list(places) != [1]:
            label = capitalised(name) if league.is_finished else f"Certain of {name}"
            sentences.append(f"{label}: {listing(sure, 8)}.")
    return sentences
