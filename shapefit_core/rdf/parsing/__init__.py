"""Text to triples, in each syntax, by way of pyoxigraph."""
