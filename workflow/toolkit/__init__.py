"""What the rules and their scripts import. Nothing here is run by a rule."""
