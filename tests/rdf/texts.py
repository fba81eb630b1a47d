"""Strategies for Turtle: valid in any layout, and broken in any way."""

from hypothesis import strategies as st

HEADER = "@prefix : <http://e/> .\nPREFIX ex: <http://example.org/>\n"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

NAMES = [":a", ":b", "ex:c.d", ":", r":e\.", "<f>", "<#g.>", ":é", "ex:base"]
LITERALS = [
    *[
        '"x"',
        "'. # ['",
        '""',
        '"x"@en',
        '"x"@base',
        '"x"@en-longerthan8',
        '"1"^^:t',
        "1",
        "-.5",
        "1.e3",
        "true",
    ],
    *['"""two\n:a :b :c .\nlines"""', "'''it's'''", '"😀\u2028"', r'"\""'],
]
VERBS = [":p", ":q", "a", "<p>", f"<{RDF}first>", f"<{RDF}rest>", f"<{RDF}reifies>"]
GAPS = [" ", " ", " ", "\n", "\n  ", "\r\n", "\r", "\t", " # it's ( a. \"comment\n"]
DIRECTIVES = [
    ["@prefix", "ex:", "<http://other/>", "."],
    ["prefix", ":", "<sub/>"],
    ["@base", "<http://base/>", "."],
    ["BASE", "<up/>"],
    ["VERSION", '"1.2"'],
]
SCRAPS = [
    *".;,[]()\"'#\\<>~@:_ \n\r",
    '"""',
    "'''",
    "<<",
    ">>",
    "{|",
    "|}",
    "{",
    "}",
    "\nGRAPH :g {",
    "^^",
    "PREFIX",
    "@prefix",
    "\n:a :p ",
]


def one_of_these(tokens):
    return st.sampled_from(tokens).map(lambda token: [token])


def sequence(*parts):
    strategies = [st.just([part]) if isinstance(part, str) else part for part in parts]
    return st.tuples(*strategies).map(lambda lists: [token for tokens in lists for token in tokens])


def joined(part, separator, fewest=1):
    return st.lists(part, min_size=fewest, max_size=3).map(
        lambda lists: [token for tokens in lists for token in [*separator, *tokens]][len(separator) :]
    )


nodes = one_of_these([*NAMES, "[]", "[ ]", "_:x", "_:y.z", "_:" + "a" * 32])
verbs = one_of_these(VERBS)
leaves = nodes | one_of_these(LITERALS)
# pyoxigraph takes no long string inside `<< >>`.
quotable = leaves.filter(lambda tokens: not tokens[0].startswith(('"""', "'''")))
triple_terms = sequence("<<(", nodes, verbs, quotable, ")>>")
reifiers = sequence("~") | sequence("~", one_of_these([*NAMES, "_:x"]))
reified = sequence("<<", nodes, verbs, quotable | triple_terms, st.just([]) | reifiers, ">>")


def properties(objects):
    annotations = joined(reifiers | sequence("{|", verbs, objects, "|}"), [])
    annotated = st.one_of(objects, objects, objects, sequence(objects, annotations))
    return sequence(joined(sequence(verbs, joined(annotated, [","])), [";"]), st.sampled_from([[], [";"]]))


def nested(objects):
    return sequence("[", properties(objects), "]") | sequence("(", joined(objects, [], 0), ")")


objects = st.recursive(st.one_of(leaves, leaves, leaves, triple_terms, reified), nested, max_leaves=4)
statements = st.one_of(
    sequence(nodes, verbs, leaves, "."),
    sequence(nodes, properties(objects), "."),
    sequence(nested(leaves) | reified, properties(leaves), "."),
    sequence("[", properties(leaves), "]", "."),
    st.sampled_from(DIRECTIVES),
)


@st.composite
def valid_texts(draw):
    """Statements are drawn from a few, so that some of them repeat."""
    few = draw(st.lists(statements, min_size=1, max_size=4))
    chosen = draw(st.lists(st.sampled_from(few), max_size=8))
    random = draw(st.randoms(use_true_random=True))
    return HEADER + "".join(token + random.choice(GAPS) for tokens in chosen for token in tokens)


@st.composite
def valid_trig_texts(draw):
    """Statements stand alone or in graphs, whose last dot may be left out."""
    random = draw(st.randoms(use_true_random=True))
    tokens = []
    for group in draw(st.lists(st.lists(statements, max_size=3), max_size=4)):
        inside = [token for statement in group if statement not in DIRECTIVES for token in statement]
        name = random.choice([[], [":g"], ["GRAPH", "<g>"], ["graph", "[", "]"], ["_:x"], ["ex:graph"]])
        tokens += [*name, "{", *random.choice([inside, inside[:-1]]), "}"]
        tokens += random.choice([[], *group])
    return HEADER + "".join(token + random.choice(GAPS) for token in tokens)


scraps = st.lists(st.sampled_from([*SCRAPS, *NAMES, *LITERALS, "[] a :b .\n", " .\n"]), max_size=3).map(
    "".join
)
#: Where, as a share of the text's length; how much goes; what comes.
edits = st.tuples(st.integers(0, 1000).map(lambda n: n / 1000), st.sampled_from([0, 0, 1, 2, 9, 60]), scraps)
