"""The namespaces that shapefit gives a meaning to. `SH.minCount` is the term for `sh:minCount`."""

from shapefit_core.rdf.terms import Term


class Namespace:
    def __init__(self, base: str) -> None:
        self.base_iri = base

    def __getitem__(self, local_name: str) -> Term:
        return f"<{self.base_iri}{local_name}>"

    def __getattr__(self, local_name: str) -> Term:
        if local_name.startswith("_"):
            raise AttributeError(local_name)
        term = self.__dict__[local_name] = self[local_name]
        return term

    def __contains__(self, term: Term) -> bool:
        return term.startswith(self.base_iri, 1) and term[0] == "<"


FIT = Namespace("urn:shapefit:")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
SH = Namespace("http://www.w3.org/ns/shacl#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")
