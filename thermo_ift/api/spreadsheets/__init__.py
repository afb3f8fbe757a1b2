"""A user's table as states: what its columns mean, and the answer for each row."""
