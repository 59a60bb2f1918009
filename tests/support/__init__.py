"""What tests share. One module a subject."""
