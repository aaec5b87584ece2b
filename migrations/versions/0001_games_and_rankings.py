"""Games, their sources, rankings, and the three views."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _id() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, primary_key=True)


def _refers(name: str, table: str, on_delete: str | None = None) -> sa.Column[int]:
    target = sa.ForeignKey(f"{table}.id", ondelete=on_delete)
    return sa.Column(name, sa.Integer, target, nullable=False)


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _integers(*names: str) -> list[sa.Column[int]]:
    return [sa.Column(name, sa.Integer, nullable=False) for name in names]


_STANDINGS = """
    SELECT league, season, {week} rank, name AS team, group_id, ability, se, lower, upper,
           wins, losses, draws, provisional, rank_lower, rank_upper, movement
    FROM seasons
    JOIN fits ON fits.season_id = seasons.id
    JOIN standings ON fit_id = fits.id
    JOIN teams ON teams.id = team_id
    WHERE week_ending {test}
    ORDER BY league, season, week_ending, position"""


def upgrade() -> None:
    op.create_table(
        "seasons",
        _id(),
        *_texts("league", "season", "options"),
        *_integers("revision"),
        sa.UniqueConstraint("league", "season"),
    )
    op.create_table(
        "aliases",
        _id(),
        *_texts("league", "spelling", "team"),
        sa.UniqueConstraint("league", "spelling"),
    )
    op.create_table(
        "teams",
        _id(),
        _refers("season_id", "seasons"),
        *_texts("name"),
        sa.UniqueConstraint("season_id", "name"),
    )
    op.create_table(
        "sources",
        _id(),
        _refers("season_id", "seasons"),
        *_texts("location", "sha256"),
        sa.UniqueConstraint("season_id", "location", "sha256"),
    )
    op.create_table(
        "games",
        _id(),
        _refers("season_id", "seasons"),
        sa.Column("day", sa.Text),
        sa.Column("second", sa.Integer),
        _refers("home_id", "teams"),
        _refers("away_id", "teams"),
        sa.Column("home_score", sa.Numeric),
        sa.Column("away_score", sa.Numeric),
        *_integers("scored", "neutral"),
        _refers("source_id", "sources"),
        *_integers("line"),
        sa.CheckConstraint("home_id <> away_id", name="two_teams"),
        sa.CheckConstraint("(home_score IS NULL) = (away_score IS NULL)", name="both_scores"),
        sa.CheckConstraint("home_score >= 0 AND away_score >= 0", name="no_negative_score"),
    )
    op.create_index("games_of_season", "games", ["season_id"])
    op.create_table(
        "fits",
        _id(),
        _refers("season_id", "seasons"),
        sa.Column("week_ending", sa.Text),  # NULL for the season's latest ranking
        sa.Column("before", sa.Text),
        *_texts("fingerprint", "settings", "details"),
        *_integers("games", "converged", "iterations"),
        sa.UniqueConstraint("season_id", "week_ending"),
        sa.CheckConstraint("converged = 1", name="only_converged_fits"),
    )
    latest = sa.text("week_ending IS NULL")
    op.create_index("latest_fit", "fits", ["season_id"], unique=True, sqlite_where=latest)
    op.create_table(
        "standings",
        _refers("fit_id", "fits", on_delete="CASCADE"),
        *_integers("position", "rank"),
        _refers("team_id", "teams"),
        *_integers("group_id"),
        *(sa.Column(name, sa.Float) for name in ("ability", "se", "lower", "upper")),
        *_integers("wins", "losses", "draws", "provisional"),
        *(sa.Column(name, sa.Integer) for name in ("rank_lower", "rank_upper", "movement")),
        sa.PrimaryKeyConstraint("fit_id", "position"),
        sqlite_with_rowid=False,
    )

    op.execute("CREATE VIEW team_strengths AS" + _STANDINGS.format(week="", test="IS NULL"))
    weekly = _STANDINGS.format(week="week_ending,", test="IS NOT NULL")
    op.execute("CREATE VIEW weekly_rankings AS" + weekly)
    op.execute("""
        CREATE VIEW game_results AS
        SELECT league, season, day AS date, hosts.name AS home, guests.name AS away,
               home_score, away_score, neutral
        FROM games
        JOIN seasons ON seasons.id = games.season_id
        JOIN teams AS hosts ON hosts.id = home_id
        JOIN teams AS guests ON guests.id = away_id
        WHERE home_score IS NOT NULL""")
