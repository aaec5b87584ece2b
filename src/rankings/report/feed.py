"""The weekly headlines as an Atom feed (RFC 4287)."""

import re
import uuid
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from rankings.core.text import visible

_ATOM = "http://www.w3.org/2005/Atom"
_MOST_ENTRIES = 100
_BEFORE_ANY_ENTRY = "1970-01-01"
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Entry:
    identity: str  # the same for as long as the entry is about the same week
    headline: str
    summary: str
    day: str
    address: str


def atom_feed(identity: str, title: str, page: str, address: str, entries: list[Entry]) -> str:
    """`page` is the site's front page, and `address` the feed's own. No clock is read."""
    entries = sorted(entries, key=lambda entry: (entry.day, entry.identity), reverse=True)
    feed = Element("feed", xmlns=_ATOM)
    _describe(feed, identity, title, entries[0].day if entries else _BEFORE_ANY_ENTRY, page)
    SubElement(feed, "link", rel="self", href=address)
    _add_text(SubElement(feed, "author"), "name", title)
    for entry in entries[:_MOST_ENTRIES]:
        element = SubElement(feed, "entry")
        _describe(element, entry.identity, entry.headline, entry.day, entry.address)
        _add_text(element, "summary", entry.summary)
    ElementTree.indent(feed)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(feed, "unicode")


def _describe(element: Element, identity: str, title: str, day: str, address: str) -> None:
    _add_text(element, "id", uuid.uuid5(uuid.NAMESPACE_URL, f"rankings:{identity}").urn)
    _add_text(element, "title", title)
    _add_text(element, "updated", f"{day}T00:00:00Z")
    SubElement(element, "link", rel="alternate", href=address)


def _add_text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub("\ufffd", visible(text))
