"""The version that is printed, packaged and stored with every run."""

VERSION = "0.1.0"
