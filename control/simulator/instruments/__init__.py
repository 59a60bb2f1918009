"""The virtual counterpart of each driver, written from the protocol and with its traps."""
