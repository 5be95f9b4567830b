"""The SimPy model: the rules of docs/model.md, as plainly as they can be run. It checks every other method.

Time passes in `machine` and `stops`, and parts move in `station` and `buffers`. `plant` puts them together.
"""
