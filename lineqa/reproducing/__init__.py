"""`lineqa reproduce`: a copy of the pipeline in a user's folder."""
