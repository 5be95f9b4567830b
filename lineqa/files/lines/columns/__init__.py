"""The machines' table, and what each of its columns means."""
