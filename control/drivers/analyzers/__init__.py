"""Network analyzers, and a scalar range that stands in for one."""
