"""The exceptions that callers may catch."""


class RankingsError(ValueError):
    """Something the user can put right. The message gives the cause and the cure."""


class ConvergenceError(RankingsError):
    """The solver did not reach a maximum, so there is no result."""
