"""Keeping a user's text harmless where it is shown."""


def printable(text: str) -> str:
    """The text with control characters other than newlines written as escapes."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
