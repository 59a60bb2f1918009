"""The operator's page: a thin layer on the executor and the store, served on 127.0.0.1."""

__all__: list[str] = []
