"""Files as people save them. What is here serves any kind: cells, numbers, units and their words."""
