"""The one road that every call takes, and the protocols that a method or a correction follows."""
