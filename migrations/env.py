"""Runs the migrations inside the transaction of the update that needs them."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
