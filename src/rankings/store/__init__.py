"""Games and rankings in SQLite. All the SQL is here, and in the migrations.

Writing goes through SQLAlchemy and Alembic. Reading uses sqlite3 alone, because importing
SQLAlchemy takes longer than all the rest of `rankings show`.
"""
