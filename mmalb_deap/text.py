"""Keeping users' text harmless on a terminal."""

import re

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that a name cannot move the cursor or set colours."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
