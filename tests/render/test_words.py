import pytest

from shapefit_core.common.words import listed
from shapefit_core.fitting.shape import TOP, Atom, Link, Row, Shape, Step, some
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.render.words.english import briefly, english, outline
from shapefit_core.render.words.formula import formula
from shapefit_core.solving.answer import Result

PREFIXES = Prefixes({"": "urn:"})
R, S = Step("<urn:r>"), Step("<urn:s>")
A, B = Shape([Atom("class", "<urn:A>")]), Shape([Atom("class", "<urn:B>")])
LONG = some(S, some(S, some(S)))


@pytest.mark.parametrize(
    ("shape", "as_formula", "in_english"),
    [
        (TOP, "⊤", "is any node at all"),
        (A & some(R), ":A ∧ ∃:r.⊤", "is an :A and has a :r value"),
        (some(R.reversed, B), "∃:r⁻.:B", "is a :r value of a :B"),
        (some(R.reversed.starred, B), "∃:r⁻*.:B", "is reached by zero or more :r steps from a :B"),
        (
            some(R.starred, A & some(S)),
            "∃:r*.(:A ∧ ∃:s.⊤)",
            "leads by zero or more :r steps to something that is an :A and has a :s value",
        ),
        (
            some(R, A & B) & some(S),
            "∃:r.(:A ∧ :B) ∧ ∃:s.⊤",
            "has a :r value that (is an :A and is a :B), and has a :s value",
        ),
        (some(R, A, 2), "≥2 :r.:A", "has at least 2 :r values, each of which is an :A"),
        (
            some(R, Shape([Atom("value", '"x"', ('"y"',))])),
            '∃:r.{"x", "y"}',
            'has a :r value that is "x" or "y"',
        ),
        (
            some(R, LONG) & some(S, LONG),
            "∃:r.X1 ∧ ∃:s.X1 where X1 = ∃:s.∃:s.∃:s.⊤",
            "has a :r value that matches part 1 and has a :s value that matches part 1;"
            " a node matches part 1 if it has a :s value that has a :s value that has a :s value",
        ),
        (
            Result("alternatives", alternatives=(A, B & some(R))),
            ":A ∨ (:B ∧ ∃:r.⊤)",
            "either is an :A; or is a :B and has a :r value",
        ),
        (
            Result("recursive", recursive=(Row(A.atoms, (Link(R, 0),)),)),
            "X1 where X1 = :A ∧ ∃:r.X1",
            "is an :A and has a :r value that matches this shape",
        ),
    ],
)
def test_a_shape_in_symbols_and_in_words(shape, as_formula, in_english):
    assert (formula(shape, PREFIXES), english(shape, PREFIXES)) == (as_formula, in_english)


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (A & some(R.starred, B), "it is an :A and reaches a :B by :r*"),
        (some(R, some(S.reversed, B)), "it reaches a :B by :r/^:s"),
        (LONG, "it has a :s/:s/:s value"),
        (some(R, some(S, A & B)), "it has a :r/:s value that is an :A and is a :B"),
        (some(R, A & some(S)), "it has a :r value that is an :A and has a :s value"),
        (some(R, some(S), 2), "it has at least 2 :r values, each of which has a :s value"),
        (some(R, some(S, TOP, 2)), "it has a :r value that has at least 2 :s values"),
    ],
)
def test_in_brief_a_chain_is_a_path_unless_something_is_asked_on_the_way(shape, words):
    assert briefly(Result("smallest", shape), PREFIXES) == words


def test_in_brief_a_cycle_ends():
    ring = Result("recursive", recursive=(Row((), (Link(R, 1),)), Row((), (Link(S, 0),))))
    assert briefly(ring, PREFIXES) == "it has a :r/:s value that matches this shape"


def test_an_outline_nests_what_a_sentence_would_bracket():
    assert outline(some(R, A & some(S, B)) & some(S), PREFIXES) == [
        "- has a :r value that",
        "  - is an :A",
        "  - has a :s value that is a :B",
        "- has a :s value",
    ]


def test_a_long_list_is_cut_short():
    assert [listed("abcde"[:length], most=3) for length in (1, 3, 5)] == [
        "a",
        "a, b and c",
        "a, b and 3 more",
    ]
