"""Turntables, rotators, masts and slides."""
