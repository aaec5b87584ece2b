"""Joins ingest, store and model into the jobs that users ask for."""
