"""From the columns to checked quantities, and from those to the line."""
