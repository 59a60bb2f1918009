"""The SQLite file: its schema, writing a run, and reading one back."""

__all__: list[str] = []
