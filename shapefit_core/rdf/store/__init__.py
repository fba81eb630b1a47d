"""A graph that stays in a SPARQL store, and is read as it is asked about."""
