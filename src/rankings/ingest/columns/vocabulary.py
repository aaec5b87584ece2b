"""The words of headers, in English, Spanish, Portuguese, French, German, Italian and Dutch."""

from dataclasses import dataclass

Words = frozenset[str]


def words(text: str) -> Words:
    return frozenset(text.split())


@dataclass(frozen=True)
class Labels:
    """One way to tell the two sides apart in a header."""

    meanings: tuple[str, str]  # as --column spells them
    first: Words
    second: Words


HOME_AWAY, FIRST_SECOND = ("home", "away"), ("first", "second")
TEAM_OPPONENT, WINNER_LOSER = ("team", "opponent"), ("winner", "loser")
SIDE_MEANINGS = (*HOME_AWAY, *FIRST_SECOND, *TEAM_OPPONENT, *WINNER_LOSER)
# All that --column can say of a column.
MEANINGS = (
    *SIDE_MEANINGS,
    *(f"{side}_{kind}" for side in SIDE_MEANINGS for kind in ("score", "wins", "won")),
    *sorted(words("score reversed_score result draws count extra_time shoot_out game matchup")),
    "division",
    *sorted(words("date time year month season neutral venue host status finished forfeit notes")),
)

HOSTS = Labels(
    HOME_AWAY,
    words(
        "home host hosts h hm heim gastgeber local locale locales locali locaux domicile dom "
        "recevant casa mandante thuis"
    ),
    words(
        "away visitor visitors visiting visit vis guest guests road a v aw gast gaste auswarts "
        "auswaerts visitante visitantes visita fuera fora exterieur ext visiteur visiteurs ospite "
        "ospiti trasferta fuori uit gasten bezoekers bezoeker"
    ),
)
CHESS = Labels(
    HOME_AWAY,
    words("white weiss blancas brancas blancs bianco wit"),
    words("black schwarz negras pretas noirs nero zwart"),
)
NUMBERED = Labels(FIRST_SECOND, words("1 one first 1st"), words("2 two second 2nd"))
LETTERED = Labels(FIRST_SECOND, words("a"), words("b"))
OPPONENTS = Labels(
    TEAM_OPPONENT,
    words("for own our my us self"),
    words(
        "opponent opponents opp oppo oppt op opposition opposing versus vs against allowed "
        "conceded them gegner rival oponente adversario adversaire avversario tegenstander contra"
    ),
)
WINNERS = Labels(
    WINNER_LOSER,
    words(
        "winner winners winning won win w victor chosen preferred selected better sieger "
        "gewinner ganador vencedor ganhador vainqueur gagnant vincitore vincente winnaar"
    ),
    words(
        "loser losers looser losing lost lose loss l defeated rejected worse verlierer perdedor "
        "perdant vaincu perdente sconfitto verliezer"
    ),
)
# If a file has several, the first is used.
LABELS = (
    HOSTS,
    CHESS,
    Labels(FIRST_SECOND, words("left l links"), words("right r rechts")),
    NUMBERED,
    LETTERED,
    Labels(FIRST_SECOND, words("x"), words("y")),
    Labels(FIRST_SECOND, words("red r rot rojo rouge rosso rood"), words("blue b blau azul bleu")),
    Labels(FIRST_SECOND, words("0"), words("1")),
    Labels(FIRST_SECOND, words("east"), words("west")),
    OPPONENTS,
    WINNERS,
)

TEAM = words(
    "team teams tm club side squad school mannschaft verein equipo equipe equipa time clube "
    "squadra ploeg"
)
PLAYER = words(
    "player players p fighter boxer wrestler fencer competitor contestant participant athlete "
    "spieler jugador jogador joueur giocatore speler"
)
MODEL = words("model system bot agent engine")
NAME = words("name names nombre nome nom naam username")
WHO = TEAM | PLAYER | MODEL | NAME | words("item option candidate entry user")
FULL = words("full display long")
SHORT = words("short abbr abbrev abbreviation code tla slug")
ID = words("id ids")
FILLER = words("the of de del do da du di is game match current")

TOTAL = words("total tot final")
FULL_TIME = words("ft fulltime")
SCORE = words("score scores scored marcador placar punteggio endstand stand")
GOALS = words("goals goal g runs tore goles gols golos gol buts reti doelpunten")
SETS = words("sets frames legs maps satze saetze")
POINTS = words("points point pts punkte puntos pontos punti punten")
ANY_SCORE = SCORE | GOALS | SETS | POINTS
ONE_SET = words("set satz manche game map frame leg")
EXTRA_TIME = words("aet et ot extra extratime overtime nv prorroga prolongation verlangerung")
SHOOT_OUT = words(
    "pen pens penalty penalties shootout pso so pk elfmeter penales penaltis rigori strafschoppen"
)
RESULT = words(
    "result results res ftr outcome vote preference choice decision verdict wl winloss ergebnis "
    "resultado resultat risultato esito uitslag"
)
WINS = words("wins win")
DRAWS = words("draws ties drawn tied draw tie")
COUNT = words("count times frequency freq n games wins votes")
# A header with one of these is about something other than how the game ended.
BESIDE_THE_POINT = words(
    "pct percent percentage rate ratio avg average mean rank ranking rating elo seed odds prob "
    "probability expected exp xg predicted prediction pred proj projected pre prev previous last "
    "half halftime ht htr period quarter q inning innings toss spread line diff difference "
    "season career streak record adj cum cumulative fantasy bonus league table standings"
)

DATE = words("date datetime datum fecha data timestamp tstamp")
MAYBE_DATE = words("played kickoff start starttime created gameday when day dia jour tag utc")
NOT_THE_DATE = words("birth dob born updated modified scraped retrieved")
TIME = words("time hora heure uhrzeit ora tijd")
YEAR = words("year yr ano annee jahr anno jaar")
MONTH = words("month mes mois monat mese maand")
DAY = words("day dia jour tag giorno dag")
SEASON = words("season saison temporada stagione seizoen epoca spielzeit")
VENUE = words("venue location loc site at ha homeaway where ort")
STATUS = words("status state estado statut stato")
FINISHED = words("completed complete finished played")
NOTES = words(
    "notes note comment comments remarks remark bemerkung notas observaciones opmerking "
    "commentaire method termination"
)
FORFEIT = words("forfeit forfeited walkover awarded")
LEAGUE = words("league div division competition comp tier liga ligue gender sex")
ROUND = words("round matchday week stage group id referee spieltag jornada rodada giornata")
PARTNER = words("partner mate teammate")

# Headers that are short for several words.
ABBREVIATIONS = {
    "gf": ("goals", "for"),
    "ga": ("goals", "against"),
    "hg": ("h", "goals"),
    "ag": ("a", "goals"),
    "fthg": ("ft", "h", "goals"),
    "ftag": ("ft", "a", "goals"),
    "hthg": ("ht", "h", "goals"),
    "htag": ("ht", "a", "goals"),
    "unchosen": ("rejected",),
}

# What a glued header such as "hometeamscore" may be made of.
KNOWN = frozenset().union(
    *(labels.first | labels.second for labels in LABELS),
    *(WHO, FULL, SHORT, ID, FILLER, TOTAL, FULL_TIME, ANY_SCORE, ONE_SET, EXTRA_TIME, SHOOT_OUT),
    *(RESULT, WINS, DRAWS, COUNT, BESIDE_THE_POINT, DATE, MAYBE_DATE, NOT_THE_DATE, TIME, YEAR),
    *(MONTH, DAY, SEASON, VENUE, STATUS, FINISHED, NOTES, FORFEIT, LEAGUE, ROUND, PARTNER),
    words("neutral ground matchup tourney schedule est on not behinds number"),
)
