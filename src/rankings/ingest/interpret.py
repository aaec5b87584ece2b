"""From the sheets of one file to its one reading, or to a refusal that says what to do."""

from collections.abc import Sequence

from rankings.core.errors import RankingsError
from rankings.core.games import Remark
from rankings.core.read_options import ReadOptions
from rankings.core.text import listing, name_key
from rankings.ingest import advice
from rankings.ingest.choose import Attempt, NoReading, best_attempt, settle_bad_rows
from rankings.ingest.columns.covariates import covariate_columns
from rankings.ingest.header_row import table_of
from rankings.ingest.leftovers import leftover_notes
from rankings.ingest.reading import Reading
from rankings.ingest.rows.divisions import divisions_of
from rankings.ingest.sheet import Sheet
from rankings.ingest.table import Table
from rankings.ingest.where import filtered
from rankings.ingest.wording import suggested_wording


def interpret(sheets: Sequence[Sheet], options: ReadOptions, location: str, sha256: str) -> Reading:
    sheet, found = _chosen_sheet(sheets, options)
    proposal, table = found.proposal, found.proposal.table
    _refuse_uncomputed(sheet, found)
    settle_bad_rows(found)
    if (found.games.remark == Remark.CALLED_OFF).all():
        reason = f"{sheet.name} has a header but no games."
        raise RankingsError("\n".join([*found.review.notes, reason]))
    columns = {proposal.spelled(m): table.label(index) for m, index in proposal.columns.items()}
    used = set(proposal.columns.values())
    divisions, division_columns = divisions_of(found.draft, used)
    if divisions:
        columns["division"] = " and ".join(map(table.label, dict.fromkeys(division_columns)))
    for note in leftover_notes(found, division_columns):
        found.review.note(note)
    used.update(division_columns)
    for name, indexes in covariate_columns(table, proposal.sides).items():
        columns[f"adjust {name}"] = " − ".join(map(table.label, indexes))
        used.update(indexes)
    return Reading(
        rows=found.games,
        name=sheet.name,
        location=location,
        sha256=sha256,
        form=sheet.form,
        columns=columns,
        ignored=[cell for index, cell in enumerate(table.header) if cell and index not in used],
        notes=[*sheet.notes, *found.review.notes],
        divisions=divisions,
        wording=suggested_wording(proposal),
    )


def _chosen_sheet(sheets: Sequence[Sheet], options: ReadOptions) -> tuple[Sheet, Attempt]:
    name = sheets[0].name
    is_workbook = sheets[0].unit == "row" and bool(sheets[0].title)
    if options.sheet and any(sheet.title for sheet in sheets):
        titles = [sheet.title for sheet in sheets]
        sheets = [sheet for sheet in sheets if name_key(sheet.title) == name_key(options.sheet)]
        if not sheets:
            raise RankingsError(f"{name} has no sheet '{options.sheet}', only {listing(titles)}.")

    read: list[tuple[Sheet, Attempt]] = []
    errors: list[RankingsError] = []
    unknown: list[tuple[Table, NoReading]] = []
    for sheet in sheets:
        if read and (sheet.hidden or not is_workbook):
            break
        try:
            table = _table(sheet, options)
            read.append((sheet, best_attempt(table)))
        except NoReading as failure:
            unknown.append((table, failure))
        except _NotThisSheet as error:
            errors.append(error)
    sure = [(sheet, found) for sheet, found in read if not found.proposal.inferred] or read
    sure = [(sheet, found) for sheet, found in sure if len(found.review.table)] or sure
    if len(sure) > 1:
        rivals = listing([sheet.title for sheet, _ in sure])
        raise RankingsError(f"{name} has games on the sheets {rivals}. Add --sheet NAME.")
    if sure:
        return sure[0]
    if errors and (not unknown or not is_workbook):
        raise RankingsError(str(errors[0]))
    table, reason = max(unknown, key=lambda each: len(each[0])) if is_workbook else unknown[0]
    raise advice.refusal(table, next(iter(reason.args), None))


class _NotThisSheet(RankingsError):
    """The options name a column that the sheet lacks."""


def _table(sheet: Sheet, options: ReadOptions) -> Table:
    table = table_of(sheet, options)
    advice.check_meanings(table)
    if missing := advice.missing_column(table):
        raise _NotThisSheet(missing)
    try:
        return filtered(table)
    except RankingsError as error:
        raise _NotThisSheet(str(error)) from None


def _refuse_uncomputed(sheet: Sheet, found: Attempt) -> None:
    used = sorted(set(found.proposal.columns.values()))
    if formulas := [cell for index in used for cell in sheet.uncomputed.get(index, [])]:
        raise RankingsError(
            f"{sheet.name}: the formulas in {listing(formulas)} have no saved value. Open the "
            "file in Excel or LibreOffice, and save it again."
        )
