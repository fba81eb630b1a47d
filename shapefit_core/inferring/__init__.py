"""A shape for each class of a graph, from its instances alone. Start at `infer`."""
