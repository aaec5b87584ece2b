"""Games, rankings and the log of changes in SQLite. All the SQL is here, and in the migrations."""
