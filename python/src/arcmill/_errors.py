class Error(Exception):
    """The binary refused a call, or died. The parser can be used again."""


class BadRecord(Error, ValueError):
    """A record that cannot be parsed or searched. `record` is its id, or else its position from 0."""

    def __init__(self, record: str, reason: str) -> None:
        super().__init__(record, reason)
        self.record, self.reason = record, reason

    def __str__(self) -> str:
        return f"record {self.record!r}: {self.reason}"
