"""The questions about a whole database, answered as Documents."""

from pathlib import Path

from rankings.core.config import Config
from rankings.core.errors import RankingsError
from rankings.core.text import name_key
from rankings.library.output_file import write_file
from rankings.library.stored_season import find_season
from rankings.report.document import Document, render
from rankings.report.leagues import leagues_document
from rankings.report.log import change_document, log_document
from rankings.store.reader import Reader, reading
from rankings.store.rows import SeasonRow

_NOT_TEXT = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".feather"}


def leagues(path: Path, config: Config) -> Document:
    with reading(path) as store:
        rows = sorted(store.seasons(), key=lambda row: row.season)
        stored = {(row.league, row.season): store.counts(row) for row in rows}
    names = {name_key(name): name for name in [*config.known_leagues, *(r.league for r in rows)]}
    return leagues_document([config.league(names[key]) for key in sorted(names)], stored)


def log(path: Path, number: int | None) -> Document:
    if number is not None:
        from rankings.library.log import change_in_full

        return change_document(*change_in_full(path, number))
    with reading(path) as store:
        return log_document(store.log())


def export(
    path: Path, config: Config, league: str | None, season: str | None, all_seasons: bool
) -> Document:
    from rankings.report.export import export_records

    with reading(path) as store:
        found = find_season(store, config, league, season)
        rows = store.seasons_of(found.league) if all_seasons else [found]
        rows.sort(key=lambda row: row.season)
        seasons = {row.season: store.games(row) for row in rows}
        divisions = {row.season: _divisions_in_file(store, row) for row in rows}
    records = export_records(seasons, divisions)
    return Document("", [], {"games": records}, records)


def _divisions_in_file(store: Reader, row: SeasonRow) -> dict[str, str]:
    """By each team's name as it is shown."""
    as_typed: dict[str, str] = row.options.get("divisions", {})
    shown = store.record(row).names if as_typed else {}
    return {shown.get(team, team): division for team, division in as_typed.items()}


def write_export(games: Document, out: Path, form: str | None = None) -> None:
    """In the format that the file's name asks for, unless `form` is given."""
    ending = out.suffix.lower()
    if ending in _NOT_TEXT:
        raise RankingsError(f"export writes CSV or JSON. Use --out {out.with_suffix('.csv')}.")
    write_file(out, render(games, form or ("json" if ending == ".json" else "csv")))
