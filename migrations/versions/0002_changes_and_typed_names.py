"""The log of changes, names as typed, forfeits, and what each source last listed.

No stored row is rewritten, so indexes and views of the user's own stay as they are.
"""

import json
from itertools import groupby

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _season() -> sa.Column[int]:
    return sa.Column("season_id", sa.Integer, sa.ForeignKey("seasons.id"), nullable=False)


def upgrade() -> None:
    op.add_column("teams", sa.Column("shown_as", sa.Text))
    op.add_column(
        "games", sa.Column("forfeit", sa.Integer, nullable=False, server_default=sa.text("0"))
    )
    op.create_table(
        "rankings_state",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("writes", sa.Integer, nullable=False),
    )
    op.execute("INSERT INTO rankings_state VALUES (1, 0)")
    op.create_table(
        "game_flags",
        _season(),
        sa.Column("game_id", sa.Integer, nullable=False),
        sa.Column("flag", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("game_id", "flag"),
    )
    listings = op.create_table(
        "source_listings",
        _season(),
        sa.Column("location", sa.Text, nullable=False),
        sa.Column("games", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("season_id", "location"),
    )
    op.create_table(
        "change_log",
        sa.Column("id", sa.Integer, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("made_at", "kind", "league")),
        sa.Column("season", sa.Text),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("way_back", sa.LargeBinary, nullable=False),
    )
    op.execute("DROP VIEW IF EXISTS game_results")
    op.execute("""
        CREATE VIEW game_results AS
        SELECT league, season, day AS date,
               coalesce(hosts.shown_as, hosts.name) AS home,
               coalesce(guests.shown_as, guests.name) AS away,
               home_score, away_score, neutral, forfeit
        FROM games
        JOIN seasons ON seasons.id = games.season_id
        JOIN teams AS hosts ON hosts.id = home_id
        JOIN teams AS guests ON guests.id = away_id
        WHERE home_score IS NOT NULL
          AND games.id NOT IN (SELECT game_id FROM game_flags WHERE flag = 'repeat')""")
    op.bulk_insert(listings, _listings())


def _listings() -> list[dict[str, object]]:
    """Each source is taken to list all the games that came from it."""
    rows = op.get_bind().exec_driver_sql("""
        SELECT games.season_id, location, line, games.id
        FROM games JOIN sources ON sources.id = source_id
        ORDER BY games.season_id, location, games.id""")
    listings: list[dict[str, object]] = []
    for (season, location), group in groupby(rows, lambda row: (row[0], row[1])):
        games = [(row[2], row[3]) for row in group]
        if len({line for line, _ in games}) == len(games):  # the lines are those of one sheet
            games.sort()
        runs: list[list[int]] = []
        for _, game in games:
            if runs and sum(runs[-1]) == game:
                runs[-1][1] += 1
            else:
                runs.append([game, 1])
        listings.append({"season_id": season, "location": location, "games": json.dumps(runs)})
    return listings
