"""The shipped parameter tables, a user's own entries, and the formats in which those are stored. Internal."""
