"""A team is one team across seasons."""

import json
import random
import tarfile
from datetime import date
from itertools import combinations, pairwise, permutations, product
from pathlib import Path

import pytest
from samples import BUNDLED, as_csv, season

import rankings
from rankings.core import lineage
from rankings.core.config import Config, League
from rankings.core.errors import RankingsError
from rankings.core.lineage import Lineage, lineage_notes

pytestmark = pytest.mark.usefixtures("without_the_search")

PLAIN = League("club", "Club")


def followed(*seasons, league=PLAIN):
    """The last season's former names, and its notes."""
    found = Lineage(seasons, league)
    return found.former_names[-1], found.notes()


def configured(text, name="club"):
    Path("rankings.toml").write_text(text, encoding="utf-8")
    return Config().league(name)


def pairs(text):
    return [tuple(pair.strip().split(" = ")) for pair in text.replace("\n", ";").split(";")]


@pytest.mark.parametrize(
    "names",
    pairs("""Malmö FF = Malmo FF; Ashby = Ashby F.C.; AFC Ashby = Ashby FC; 1. FC Köln = Koln
    Mainz 05 = 1. FSV Mainz 1905; Sheffield Utd = Sheffield United FC; Man Utd = Manchester United
    Bor. Dortmund = Borussia Dortmund; Dortmund = Borussia Dortmund; St. Mirren = Saint Mirren
    Leeds = Leeds United; Celta = RC Celta de Vigo; Ashby B = Ashby FC B; Зенит = ЗЕНИТ
    Brighton & Hove = Brighton and Hove; Ashby U21 = Ashby Town U21"""),
    ids=str,
)
def test_a_plain_respelling_is_followed(names):
    for old, new in permutations(names):
        assert followed([old, "Brill", "Esk"], [new, "Brill", "Crook"]) == (
            {new: old, "Brill": "Brill"},
            [],
        )


@pytest.mark.parametrize(
    "names",
    pairs("""Manchester United = Manchester City; Real Madrid = Real Sociedad; Team 45 = Team 46
    Ashby = Ashby B = Ashby II = Ashby Reserves = Ashby U21 = Ashby U-19 = Ashby Women = Ashby 2
    Alexander Zverev = Mischa Zverev; Zverev A. = Zverev M.; Martin Damm = Martin Damm Jr.
    Michigan = Michigan State; Ashby 2012 = Ashby 2013; ? = ! = ."""),
    ids=str,
)
def test_different_teams_are_neither_linked_nor_doubted(names):
    for old, new in permutations(names, 2):
        assert followed([old], [new]) == ({}, [])


@pytest.mark.parametrize(
    "names",
    pairs("""AC Ajaccio = Gazélec Ajaccio; Ajaccio = Gazélec Ajaccio; Sudan = South Sudan
    Paris FC = Paris Saint-Germain; Paris FC = Paris Saint-Germain FC; Jan Novak = Jana Novak
    VfB Oldenburg = VfL Oldenburg; Inter = FC Internazionale Milano; QPR = Queens Park Rangers
    LA Clippers = Los Angeles Clippers; Ashby = Ashbey; A. Zverev = Alexander Zverev"""),
    ids=str,
)
def test_a_likely_pair_is_not_linked_and_either_line_of_its_note_settles_it(names):
    for old, new in permutations(names):
        links, (note,) = followed([old], [new])
        assert not links
        _, same, different = note.splitlines()
        for line, expected in ((same, {new: old}), (different, {})):
            league = configured(f"[leagues.club]\n{line}")
            assert followed([old], [new], league=league) == (expected, [])


def test_a_name_that_fits_two_teams_is_in_doubt():
    links, notes = followed(["Ashby Town", "Ashby United"], ["Ashby"])
    assert not links and len(notes) == 2
    links, notes = followed(["Ashby"], ["Ashby FC", "Ashby United"])
    assert links == {"Ashby FC": "Ashby"} and not notes


def test_names_that_shared_a_season_are_two_teams():
    assert followed(["Dundee FC", "Dundee Utd"], ["Dundee"], ["Dundee United"]) == ({}, [])
    assert followed(["Ashby", "Ashby FC"], ["Ashby"], ["Ashby FC"]) == ({}, [])


def test_only_the_last_seasons_doubts_are_told():
    assert lineage_notes(["Ashbey"], [["Ashby"]], PLAIN)
    assert not lineage_notes(["Ashbey"], [["Ashby"], ["Ashbey"]], PLAIN)
    assert not lineage_notes(["Ashbey"], [], PLAIN)


@pytest.mark.parametrize("seed", range(20))
def test_random_clubs_are_followed_through_random_spellings(seed):
    chance = random.Random(seed)
    towns = ["Ashby", "Brill", "Córdoba", "Dunmow", "Esk", "Frome"]
    clubs = list(product(towns, ["United", "City"], ["", "B", "U21", "Women"]))

    def spelled(town, title, squad):
        town = chance.choice([town, town.upper(), town.replace("ó", "o")])
        title = chance.choice([title, title.replace("United", "Utd")])
        return " ".join(f"{town} {title} {chance.choice(['', 'FC', 'F.C. 1904'])} {squad}".split())

    seasons = [{spelled(*club): club for club in chance.sample(clubs, 30)} for _ in range(4)]
    found = Lineage([list(names) for names in seasons], PLAIN)
    for (old, new), links in zip(pairwise(seasons), found.former_names[1:], strict=True):
        assert links == {b: a for a, b in product(old, new) if old[a] == new[b]}


def test_thousands_of_players_are_not_compared_pair_by_pair(monkeypatch):
    chance, compared, likeness = random.Random(1), [], lineage.likeness
    monkeypatch.setattr(lineage, "likeness", lambda *two: compared.append(two) or likeness(*two))
    surnames = ["".join(chance.choices("abcdefghiklmnoprstuv", k=8)) for _ in range(4000)]
    players = [f"{chance.choice(['Ann', 'Bea', 'Cat'])} {surname}" for surname in surnames]
    links, _ = followed([*players[:2000], "Ann Núñez"], [*players[2000:], "Ann Nunez"])
    assert links == {"Ann Nunez": "Ann Núñez"}
    assert len(compared) < 10 * len(players)


def test_a_users_lists_add_to_a_presets_and_overrule_them():
    league = configured(
        """[defaults]
        same_teams = [["Ashby", "North Vale"]]
        [leagues.serie-a]
        same_teams = [["Inter", "Ambrosiana"]]
        different_teams = [["Lazio Roma", "SS Lazio"], ["Esk", "Esk Valley"]]""",
        "serie-a",
    )
    old = ["Ashby", "Ambrosiana", "Lazio Roma", "Esk"]
    new = ["North Vale FC", "FC Internazionale Milano", "SS Lazio", "Esk Valley"]
    assert followed(old, new, league=league) == ({new[0]: old[0], new[1]: old[1]}, [])
    old, new = "AC Ajaccio", "Gazélec FC Ajaccio"
    league = configured(f'[leagues.ligue-1]\nsame_teams = [["{old}", "{new}"]]', "ligue-1")
    assert followed([old], [new], league=league) == ({new: old}, [])


def test_a_stated_team_with_two_names_in_a_season_is_not_guessed():
    league = configured('[leagues.club]\nsame_teams = [["Ashby", "Brill", "Crook"]]')
    links, notes = followed(["Ashby", "Brill"], ["Crook"], league=league)
    assert not links and "two names in one season" in notes[0]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ('same_teams = ["Ashby", "Brill"]', "same_teams must be lists of two or more"),
        ('different_teams = [["Ashby"]]', "different_teams must be lists of two or more"),
        ('same_teams = [["A", "B"]]\ndifferent_teams = [["b", "a"]]', "in both"),
    ],
)
def test_bad_lists_are_refused(lines, cause):
    with pytest.raises(RankingsError, match=rf"rankings.toml, \[leagues.club\].*{cause}"):
        configured(f"[leagues.club]\n{lines}")


def test_nba_franchises_are_followed_between_any_two_seasons():
    def names(year):
        new_orleans = "New Orleans Hornets" if year < 2013 else "New Orleans Pelicans"
        return [
            "Seattle SuperSonics" if year < 2008 else "Oklahoma City Thunder",
            "New Jersey Nets" if year < 2012 else "Brooklyn Nets",
            "New Orleans/Oklahoma City Hornets" if year in (2005, 2006) else new_orleans,
            "Charlotte Bobcats" if year < 2014 else "Charlotte Hornets",
            "Los Angeles Clippers" if year < 2015 else "LA Clippers",
            "Los Angeles Lakers",
        ]

    nba = Config().league("nba")
    for old, new in combinations(map(names, range(2004, 2017)), 2):
        assert followed(old, new, league=nba) == (dict(zip(new, old, strict=True)), [])


@pytest.mark.parametrize("command", ["predict", "simulate --runs 200", "backtest"])
@pytest.mark.parametrize(
    "cure", ['same_teams = [["Ashbey", "Ashby"]]', 'aliases = { Ashbey = "Ashby" }']
)
def test_a_followed_team_is_forecast_as_if_its_name_had_stayed(cli, command, cure):
    last = as_csv(season(seed=5, start=date(2024, 9, 7)))
    for league, text in (("steady", last), ("club", last.replace("Ashby", "Ashbey"))):
        for name, games in (("last", text), ("this", as_csv(season()))):
            Path(f"{name}.csv").write_text(games, encoding="utf-8")
            cli(f"update --league {league} --season {name} --from {name}.csv")

    def forecast(league):
        result = cli(f"{command} --league {league} --season this --before 2025-10-01 --format csv")
        return result.stdout, result.stderr

    steady, (doubted, note) = forecast("steady"), forecast("club")
    assert doubted != steady[0]
    assert 'same_teams = [["Ashbey", "Ashby"]]' in note
    configured(f"[leagues.club]\n{cure}")
    assert forecast("club") == steady
    assert "Ashbey" in cli("show --league club --season last").stdout


# The clubs promoted in each summer, up to 2025; and how many clubs there were in all.
FOOTBALL = {
    "premier-league": ("en", [3] * 15, 41),
    "bundesliga": ("de", [2, 3, 2, 2, 2, 2, 2, 2, 3, 2, 2, 2, 2, 2, 2], 32),
    "la-liga": ("es", [3] * 13, 33),
    "serie-a": ("it", [3] * 12, 38),
    "ligue-1": ("fr", [3, 3, 3, 2, 2, 2, 2, 3, 2, 3, 3], 34),
}


def names_in(archive, ending):
    """The team names of each whole file, in order of the files' names."""
    with tarfile.open(archive) as tar:
        texts = {m.name: tar.extractfile(m).read() for m in tar if m.name.endswith(ending)}
    seasons = []
    for _, text in sorted(texts.items()):
        try:
            matches = json.loads(text)["matches"]
        except ValueError:
            continue  # one version was published broken
        seasons.append(sorted({match[side] for match in matches for side in ("team1", "team2")}))
    return seasons


@pytest.mark.parametrize("name", FOOTBALL)
def test_a_presets_newcomers_are_the_promoted_clubs(data, name):
    code, promoted, club_count = FOOTBALL[name]
    league = Config().league(name)
    seasons = names_in(data / "openfootball-seasons.tar.xz", f"{code}.1.json")
    newcomers = []
    for count in range(2, len(seasons) + 1):
        links, notes = followed(*seasons[:count], league=league)
        newcomers.append(len(seasons[count - 1]) - len(links))
        assert not notes
    assert newcomers == promoted

    # With any seasons left out, the links still sort the names into the true number of clubs.
    club = {team: team for teams in seasons for team in teams}
    for old, new in combinations(seasons, 2):
        links, notes = followed(old, new, league=league)
        club.update({team: club[former] for team, former in links.items()})
        assert not notes
    assert len(set(club.values())) == club_count
    for old, new in combinations(seasons, 2):
        expected = {b: a for a, b in product(old, new) if club[a] == club[b]}
        assert followed(old, new, league=league)[0] == expected


def test_every_spelling_of_the_premier_league_is_followed(data):
    def club(team):
        words = tuple(team.removeprefix("AFC ").split())
        return words[:2] if words[0] in ("Manchester", "West") else words[:1]

    seasons = names_in(data / "openfootball-seasons.tar.xz", "en.1.json")
    seasons += names_in(data / "openfootball-en.1-versions.tar.xz", ".json")
    seasons += [sorted(set(rankings.read_games(file).home)) for file in BUNDLED.glob("*.csv")]
    league = Config().league("premier-league")
    for old, new in permutations(set(map(tuple, seasons)), 2):
        links, notes = followed(old, new, league=league)
        assert all(club(team) == club(former) for team, former in links.items())
        # By club and not by name, since three versions spell Manchester City in two ways.
        assert set(map(club, links)) == set(map(club, old)) & set(map(club, new))
        assert not notes
