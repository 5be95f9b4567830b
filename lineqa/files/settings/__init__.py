"""Settings, such as "lathe.mttr=3min", which overrule a line file in its own words and units."""
