"""The tables of the current format. A test checks that the migrations arrive at them.

The views are in the migrations alone, since no code here reads them.
"""

from typing import Any

import sqlalchemy as sa

FORMAT_VERSION = "0003"
EARLIER_VERSIONS = ("0001", "0002")

MISSING, REPEAT = "missing", "repeat"  # the flags of a game; see Record

metadata = sa.MetaData()


def _id() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, primary_key=True)


def _required(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False)


def _refers(name: str, table: str, on_delete: str | None = None) -> sa.Column[int]:
    target = sa.ForeignKey(f"{table}.id", ondelete=on_delete)
    return sa.Column(name, sa.Integer, target, nullable=False)


# One row, which counts the writes, so that a writer can tell whether it has been overtaken.
state = sa.Table("rankings_state", metadata, _id(), _required("writes", sa.Integer))

seasons = sa.Table(
    "seasons",
    metadata,
    _id(),
    _required("league", sa.Text),
    _required("season", sa.Text),
    _required("options", sa.Text),
    _required("revision", sa.Integer),  # the highest is the season last updated
    sa.UniqueConstraint("league", "season"),
)

merges = sa.Table(
    "aliases",
    metadata,
    _id(),
    _required("league", sa.Text),
    _required("spelling", sa.Text),
    _required("team", sa.Text),
    sa.UniqueConstraint("league", "spelling"),
)

# Every name that a season has had, as typed or as shown.
teams = sa.Table(
    "teams",
    metadata,
    _id(),
    _refers("season_id", "seasons"),
    _required("name", sa.Text),
    sa.Column("shown_as", sa.Text),
    sa.UniqueConstraint("season_id", "name"),
)

sources = sa.Table(
    "sources",
    metadata,
    _id(),
    _refers("season_id", "seasons"),
    _required("location", sa.Text),
    _required("sha256", sa.Text),
    sa.UniqueConstraint("season_id", "location", "sha256"),
)

listings = sa.Table(
    "source_listings",
    metadata,
    _refers("season_id", "seasons"),
    _required("location", sa.Text),
    _required("games", sa.Text),  # ids, as JSON runs of [first, count]
    sa.PrimaryKeyConstraint("season_id", "location"),
)

games = sa.Table(
    "games",
    metadata,
    _id(),
    _refers("season_id", "seasons"),
    sa.Column("day", sa.Text),
    sa.Column("second", sa.Integer),
    _refers("home_id", "teams"),
    _refers("away_id", "teams"),
    sa.Column("home_score", sa.Numeric(asdecimal=False)),
    sa.Column("away_score", sa.Numeric(asdecimal=False)),
    _required("scored", sa.Integer),
    _required("neutral", sa.Integer),
    _refers("source_id", "sources"),
    _required("line", sa.Integer),
    sa.Column("forfeit", sa.Integer, nullable=False, server_default=sa.text("0")),
    sa.CheckConstraint("home_id <> away_id", name="two_teams"),
    sa.CheckConstraint("(home_score IS NULL) = (away_score IS NULL)", name="both_scores"),
    sa.CheckConstraint("home_score >= 0 AND away_score >= 0", name="no_negative_score"),
    sa.Index("games_of_season", "season_id"),
)

flags = sa.Table(
    "game_flags",
    metadata,
    _refers("season_id", "seasons"),
    _required("game_id", sa.Integer),
    _required("flag", sa.Text),
    sa.PrimaryKeyConstraint("game_id", "flag"),
)

edges = sa.Table(
    "game_edges",
    metadata,
    _refers("season_id", "seasons"),
    _required("game_id", sa.Integer),
    _required("name", sa.Text),
    _required("value", sa.Float),  # for the home side
    sa.PrimaryKeyConstraint("game_id", "name"),
)

fits = sa.Table(
    "fits",
    metadata,
    _id(),
    _refers("season_id", "seasons"),
    sa.Column("week_ending", sa.Text),  # NULL for the season's latest ranking
    sa.Column("before", sa.Text),
    _required("fingerprint", sa.Text),
    _required("settings", sa.Text),
    _required("details", sa.Text),
    _required("games", sa.Integer),
    _required("converged", sa.Integer),
    _required("iterations", sa.Integer),
    sa.UniqueConstraint("season_id", "week_ending"),
    sa.CheckConstraint("converged = 1", name="only_converged_fits"),
    sa.Index("latest_fit", "season_id", unique=True, sqlite_where=sa.text("week_ending IS NULL")),
)

standings = sa.Table(
    "standings_by_fit",
    metadata,
    _refers("fit_id", "fits", on_delete="CASCADE"),
    _required("position", sa.Integer),
    _required("rank", sa.Integer),
    _refers("team_id", "teams"),
    _required("group_id", sa.Integer),
    *(sa.Column(name, sa.Float) for name in ("ability", "se", "lower", "upper")),
    *(_required(name, sa.Integer) for name in ("wins", "losses", "draws", "provisional")),
    *(sa.Column(name, sa.Integer) for name in ("rank_lower", "rank_upper", "movement")),
    sa.Column("last_played", sa.Text),
    sa.Column("inactive", sa.Integer, nullable=False, server_default=sa.text("0")),
    sa.PrimaryKeyConstraint("fit_id", "position"),
    sqlite_with_rowid=False,
)

league_tables = sa.Table(
    "league_tables",
    metadata,
    _refers("season_id", "seasons"),
    _required("position", sa.Integer),
    _required("rank", sa.Integer),
    _required("team", sa.Text),
    sa.Column("division", sa.Text),
    *(_required(name, sa.Integer) for name in ("played", "wins", "draws", "losses")),
    *(sa.Column(name, sa.Numeric(asdecimal=False)) for name in ("scored", "conceded")),
    _required("points", sa.Numeric(asdecimal=False)),
    _required("form", sa.Text),
    sa.PrimaryKeyConstraint("season_id", "position"),
)

changes = sa.Table(
    "change_log",
    metadata,
    _id(),
    _required("made_at", sa.Text),
    _required("kind", sa.Text),
    _required("league", sa.Text),
    sa.Column("season", sa.Text),  # NULL for a change to a whole league
    _required("summary", sa.Text),
    _required("way_back", sa.LargeBinary),  # see way_back.py
)
