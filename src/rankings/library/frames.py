"""A Document as the DataFrame that Python users get."""

from typing import TYPE_CHECKING

from rankings.report.document import Document

if TYPE_CHECKING:
    import pandas as pd

_DATE_COLUMNS = ("date", "week_ending", "last_game")


def as_frame(document: Document, *kept: str) -> "pd.DataFrame":
    """The rows of the CSV output. `attrs` has the notes, and the `kept` keys of the JSON."""
    import numpy as np
    import pandas as pd

    frame = pd.DataFrame(list(document.records), columns=list(document.fields) or None)
    for name in frame.columns.intersection(list(_DATE_COLUMNS)):
        frame[name] = np.array([record[name] for record in document.records], "datetime64[s]")
    frame.attrs = {"notes": list(document.notes)} | {key: document.data[key] for key in kept}
    return frame
