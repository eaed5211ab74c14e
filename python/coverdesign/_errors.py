"""The one exception of our own."""


class TooLargeError(ValueError, MemoryError):
    """A job was refused, before it started, because it would not fit in memory."""
