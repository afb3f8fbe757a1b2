"""The front ends. Each turns what the caller has into a system and its states, and hands them to the pipeline."""
