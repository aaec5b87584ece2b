"""The nouns that a file's layout suggests."""

import re

from rankings.ingest.columns.vocabulary import CHESS, HOSTS, WINNERS
from rankings.ingest.layouts.proposal import Proposal

_PLAYERS = {"competitor": "player", "contest": "match"}


def suggested_wording(proposal: Proposal) -> dict[str, str]:
    """Values for the settings competitor, contest and sides. Empty for teams and games."""
    labels = proposal.sides.labels
    headers = " ".join(proposal.table.header[index] for index in proposal.sides.indexes).lower()
    words = set(re.findall("[a-z]+", headers))
    if labels == CHESS:
        return {"competitor": "player", "sides": "white-black"}
    if "model" in headers:
        return {"competitor": "model", "contest": "vote"}
    if "player" in headers:
        return _PLAYERS
    has_hosts = labels == HOSTS or not proposal.columns.keys().isdisjoint({"venue", "host"})
    if has_hosts or "team" in headers:
        return {}
    if words & {"left", "item", "chosen", "preferred"}:
        of_models = any("model" in header.lower() for header in proposal.table.header)
        return {"competitor": "model" if of_models else "item", "contest": "vote"}
    return _PLAYERS if labels == WINNERS else {}
