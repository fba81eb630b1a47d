"""Random data and shapes in Turtle, with blank nodes anywhere, and literals that no store rewrites."""

from shapefit_core.rdf.vocabulary import FIT

PREFIXES = f"""
@prefix : <http://example.org/> .
@prefix fit: <{FIT.base_iri}> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""

#: Stores may rewrite these, or take one for another.
ODD_VALUES = [
    *[
        "1",
        "-2",
        "1.0",
        "true",
        '"1"',
        '""',
        '"one"',
        '"one"@en',
        '"one"@en-GB',
        ":one",
        ":i",
        ":j",
        "[ a :B ]",
    ],
    *(f'"one"^^{each}' for each in ("xsd:anyURI", "xsd:token", "xsd:integer", "xsd:string", ":own")),
    *['"1"^^xsd:int', '"1.5"^^xsd:integer', "11000000000", '"2020-02-31"^^xsd:date'],
]

_NODES = [":a", ":b", ":c", ":d", ":e", "_:v", "_:w", "_:x", "_:y"]
_LITERALS = ["1", "-2", '"1"', '"one"', '"one"@en', '"een"@nl']
_CLASSES = [":A", ":B", ":C"]
_PATHS = ["[ sh:inversePath :p ]", "(:p :q)", "[ sh:zeroOrMorePath :q ]", "[ sh:alternativePath (:p :q) ]"]
SIMPLE = [
    *(f"sh:class {each}" for each in _CLASSES),
    *(f"sh:datatype {each}" for each in ("xsd:string", "xsd:integer", "rdf:langString")),
    *(f"sh:nodeKind sh:{each}" for each in ("IRI", "Literal", "BlankNode", "BlankNodeOrIRI")),
    *["sh:minCount 1", "sh:maxCount 1", "sh:maxCount 2"] * 2,
]
_OTHERS = [
    "sh:minCount 2",
    "sh:hasValue :a",
    "sh:in (1 :b)",
    "sh:uniqueLang true",
    "sh:disjoint :q",
    "sh:node :S",
    "sh:node :T",
    "sh:not :T",
    "sh:node [ sh:closed true ; sh:property [ sh:path :p ] ]",
]
_TARGETS = [
    *(f"sh:targetClass {each}" for each in _CLASSES),
    *(f"sh:target{side}Of {each}" for side in ("Subjects", "Objects") for each in (":p", ":q")),
    "sh:targetNode :a, 1",
]


def random_data(random):
    ends = {"a": _CLASSES, ":p": _NODES + _LITERALS, ":q": _NODES + _LITERALS}
    verbs = random.choices(list(ends), k=random.randint(4, 22))
    lines = [f"{random.choice(_NODES)} {verb} {random.choice(ends[verb])} ." for verb in verbs]
    below = random.choices([*_CLASSES, "_:class"], k=random.randint(0, 3))
    return "\n".join(
        lines + [f"{c} rdfs:subClassOf {random.choice([*_CLASSES, '_:class'])} ." for c in below]
    )


def random_shapes(random, is_simple=False):
    def property_():
        if is_simple or random.random() < 0.5:
            return f"sh:property [ sh:path {random.choice([':p', ':q'])} ; {random.choice(SIMPLE)} ]"
        path = random.choice([":p", ":q", *_PATHS])
        return f"sh:property [ sh:path {path} ; {random.choice(SIMPLE[::4] + _OTHERS)} ]"

    def shape(name):
        parts = random.sample(_TARGETS, random.randint(1, 2)) + [
            property_() for _ in range(random.randint(1, 2))
        ]
        return f"{name} a sh:NodeShape ; {' ; '.join(parts)} ."

    return f"{shape(':S')}\n{shape(':T')}"


def random_population(random):
    """Classes within classes, with habits, outliers and lists. Each predicate has few blank subjects."""
    lines = [":Cat rdfs:subClassOf :Pet . :Dog rdfs:subClassOf :Pet ."]
    for n in range(random.randint(60, 90)):
        class_ = random.choice([":Cat", ":Cat", ":Dog", ":Owner", ":Owner, :Vet"])
        pairs = [f"a {class_}", f':name "{random.choice(["Ann", "Bo"])} {n}"@en']
        if class_ == ":Cat":
            pairs += [f":lives {n % 9}", f':coat "{random.choice(["tabby", "black"])}"']
        if "Owner" in class_:
            pairs += (
                [f":home [ a :House ; :rooms {n % 4} ]", f':code "X-{n:03}"'] if n % 3 else [":likes (1 2)"]
            )
        pairs += [f":knows :n{random.randrange(60)}"] * (random.random() < 0.5)
        pairs = [each for each in pairs if each[0] == "a" or random.random() > 0.03]
        lines.append(f"{'[]' if n >= 60 and n % 3 == 0 else f':n{n}'} {' ; '.join(pairs)} .")
    return "\n".join(lines)
