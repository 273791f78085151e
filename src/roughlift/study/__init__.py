"""The experiments behind the workflow's results. Internal."""
