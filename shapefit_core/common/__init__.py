"""What every layer may use. Knows nothing of shapes or RDF."""
