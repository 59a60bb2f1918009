"""What a site is, and how waves cross it."""

__all__: list[str] = []
