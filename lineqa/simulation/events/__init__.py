"""The compiled event engine, for the lines that the recursion cannot express."""
