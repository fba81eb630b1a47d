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
    *['"one"@EN', '"two"@en', '"one"@eng', '"one"@nl', '"One"', '"ÖNE"', '"é"', '"😀"', '"漢字"', ":é"],
    *[r'"one\n"', r'"x\none"', r'"AB-12\n"', r'"\nAB-12"', '"ab-12"', '"AB-١٢"', '"a@b c"', '"a ?this b"'],
    *['"Ã©"', '"é"@en', '"one "', '"?"', '"http://example.org/i"'],
    *["0", "-0.0", "-0.000000000000000000001", "100.000000000000001", "1e2", "-1e-30", "99.9999999e0"],
    *["9" * 19, "-" + "9" * 19, "9" * 45, "-" + "9" * 45, "100.0000001e0", "0.1e0", '"0.1"^^xsd:float'],
    *(f'"{each}"^^xsd:double' for each in ("NaN", "INF", "-INF", "one", "")),
    *(f'"{each}"^^xsd:integer' for each in (r"1\n", " 1", "", "+1", "01", "١")),
    *(f'"{each}"^^xsd:date' for each in ("1900-02-29", "2021-04-31", "2020-1-1", "2020-01-01T00:00:00")),
    *(f'"2020-01-01{each}"^^xsd:dateTime' for each in ("", "T25:00:00", "T00:00:00+15:00", "T00:00")),
    *['"3000000000"^^xsd:int', '"-1"^^xsd:nonNegativeInteger', '"0"^^xsd:positiveInteger'],
    *['"2"^^xsd:boolean', '"TRUE"^^xsd:boolean', '"1e1"^^xsd:decimal', '"20"^^xsd:gYear', '"1"^^xsd:time'],
]
#: For each constraint that a store can test, values that it has to find good.
GOOD_VALUES = {
    "sh:minCount 1": "1",
    "sh:minCount 2": '"one"@en, "one"@nl',
    "sh:minCount 3": "1, :i, []",
    "sh:maxCount 1": "1",
    "sh:maxCount 2": "1, 2",
    "sh:class :B": ":i, :j",
    "sh:class :C": ":j",
    "sh:nodeKind sh:IRI": ":i",
    "sh:nodeKind sh:Literal": "1",
    "sh:nodeKind sh:BlankNodeOrIRI": ":i, []",
    "sh:nodeKind sh:IRIOrLiteral": ":i, 1",
    "sh:datatype xsd:string": r'"é\n"',
    "sh:datatype rdf:langString": '"one"@en-GB',
    "sh:datatype xsd:integer": "-2, 7",
    "sh:datatype xsd:decimal": "-2.5",
    "sh:datatype xsd:double": "2.5e0, 1e20",
    "sh:datatype xsd:float": '"2.5"^^xsd:float',
    "sh:datatype xsd:boolean": "true, false",
    "sh:datatype xsd:date": '"2020-02-29"^^xsd:date, "1999-12-31Z"^^xsd:date',
    "sh:datatype xsd:dateTime": '"2020-01-31T23:59:59.5+01:00"^^xsd:dateTime',
    "sh:datatype xsd:time": '"12:00:00"^^xsd:time',
    "sh:datatype xsd:gYear": '"2020"^^xsd:gYear',
    "sh:datatype xsd:anyURI": '"urn:a"^^xsd:anyURI',
    "sh:datatype :own": '"é"^^:own',
    'sh:in ("one" "é" "a ?this b" 1 :i :é)': '"one", "é", "a ?this b", 1, :i, :é',
    "sh:minInclusive 0": "0, 2.5, 1e3",
    "sh:maxInclusive 100": "100, -2.5",
    "sh:minExclusive 0.1": "1, 0.2",
    "sh:maxExclusive 100": "99",
    "sh:minLength 1": '"é"',
    "sh:minLength 2": '"ab"@en, :i',
    "sh:maxLength 3": '"one"',
    'sh:languageIn ("en" "de")': '"one"@en-GB, "eins"@de',
    "sh:uniqueLang true": '"one"@en, "one"@nl, "a", "b"',
    'sh:pattern "^[A-Z]{2}-[0-9]+$"': '"AB-12"',
    'sh:pattern "^[^@ ]+@[^@ ]+$"': '"a@b.c"',
    r'sh:pattern "^(one|1)$|^\\d\\.\\d?"': '"one"@en, "1.5"',
    'sh:pattern "^.{2}$"': '"ab"',
    r'sh:pattern "^\\?+$"': '"??"',
    "sh:or ([ sh:class :C ] [ sh:datatype xsd:integer ] [ sh:class :B ])": ":i, :j, 1",
}

_NODES = [":a", ":b", ":c", ":d", ":e", "_:v", "_:w", "_:x", "_:y"]
_LITERALS = ["1", "-2", '"1"', '"one"', '"one"@en', '"een"@nl']
_CLASSES = [":A", ":B", ":C"]
_PATHS = ["[ sh:inversePath :p ]", "(:p :q)", "[ sh:zeroOrMorePath :q ]", "[ sh:alternativePath (:p :q) ]"]
SIMPLE = [
    *(f"sh:class {each}" for each in _CLASSES),
    *(f"sh:datatype {each}" for each in ("xsd:string", "xsd:integer", "rdf:langString")),
    *(f"sh:nodeKind sh:{each}" for each in ("IRI", "Literal", "BlankNode", "BlankNodeOrIRI")),
    *["sh:minCount 1", "sh:maxCount 1", "sh:maxCount 2"] * 2,
    *["sh:minInclusive 0", 'sh:pattern "^[a-z]+$"', 'sh:languageIn ("en")', "sh:maxLength 1"],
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
