"""The values that a ranking is adjusted for, when each team last played, and league tables."""

from bisect import bisect_left
from collections import defaultdict

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_RANKINGS = """
    SELECT league, season, {week} rank, name AS team, group_id, ability, se, lower, upper,
           wins, losses, draws, provisional, rank_lower, rank_upper, movement,
           last_played, inactive
    FROM seasons
    JOIN fits ON fits.season_id = seasons.id
    JOIN standings_by_fit ON fit_id = fits.id
    JOIN teams ON teams.id = team_id
    WHERE week_ending {test}
    ORDER BY league, season, week_ending, position"""


def upgrade() -> None:
    op.create_table(
        "game_edges",
        sa.Column("season_id", sa.Integer, sa.ForeignKey("seasons.id"), nullable=False),
        sa.Column("game_id", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("value", sa.Float, nullable=False),
        sa.PrimaryKeyConstraint("game_id", "name"),
    )
    _free_the_name_standings()
    op.add_column("standings_by_fit", sa.Column("last_played", sa.Text))
    op.add_column(
        "standings_by_fit",
        sa.Column("inactive", sa.Integer, nullable=False, server_default=sa.text("0")),
    )
    _fill_last_played()
    for view, week, test in (
        ("team_strengths", "", "IS NULL"),
        ("weekly_rankings", "week_ending,", "IS NOT NULL"),
    ):
        op.execute(f"DROP VIEW IF EXISTS {view}")
        op.execute(f"CREATE VIEW {view} AS" + _RANKINGS.format(week=week, test=test))
    _create_league_tables()


def _create_league_tables() -> None:
    """They need the league's rules, so a season gets its rows at its next update."""
    counts = ("position", "rank", "played", "wins", "draws", "losses")
    op.create_table(
        "league_tables",
        sa.Column("season_id", sa.Integer, sa.ForeignKey("seasons.id"), nullable=False),
        *(sa.Column(name, sa.Integer, nullable=False) for name in counts),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("team", "form")),
        sa.Column("division", sa.Text),
        *(sa.Column(name, sa.Numeric) for name in ("scored", "conceded")),
        sa.Column("points", sa.Numeric, nullable=False),
        sa.PrimaryKeyConstraint("season_id", "position"),
    )
    op.execute("""
        CREATE VIEW standings AS
        SELECT league, season, rank, team, division, played, wins, draws, losses,
               scored, conceded, points, form
        FROM league_tables JOIN seasons ON seasons.id = season_id
        ORDER BY league, season, position""")


def _free_the_name_standings() -> None:
    rename = "ALTER TABLE standings RENAME TO standings_by_fit"
    try:
        op.execute(rename)  # which carries a user's own views and indexes along
    except sa.exc.OperationalError:  # one of those views is broken, and must not stop us
        op.execute("PRAGMA legacy_alter_table = ON")
        op.execute(rename)
        op.execute("PRAGMA legacy_alter_table = OFF")


def _fill_last_played() -> None:
    database = op.get_bind()
    days = defaultdict(list)
    for season, team, day in database.exec_driver_sql("""
        SELECT games.season_id, coalesce(shown_as, name), day
        FROM games JOIN teams ON teams.id IN (home_id, away_id)
        WHERE home_score IS NOT NULL AND day IS NOT NULL AND NOT forfeit
        ORDER BY day"""):
        days[season, team].append(day)
    found = []
    for fit, position, season, team, before in database.exec_driver_sql("""
        SELECT fit_id, position, fits.season_id, name, before
        FROM standings_by_fit JOIN fits ON fits.id = fit_id JOIN teams ON teams.id = team_id"""):
        own = days[season, team]
        if earlier := bisect_left(own, before) if before else len(own):
            found.append((own[earlier - 1], fit, position))
    if found:
        database.exec_driver_sql(
            "UPDATE standings_by_fit SET last_played = ? WHERE fit_id = ? AND position = ?", found
        )
