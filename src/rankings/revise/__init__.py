"""Known games and a new reading make a change. Nothing here reads or writes anything.

    align.py       pairs the file's rows with the known games, by likeness.py
    decide.py      says whom to believe about each pair, and what becomes of the rest
    revision.py    does both for each file, and builds the new record
    difference.py  says what changed

docs/updating.md states the rules that these carry out.
"""
