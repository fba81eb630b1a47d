from itertools import combinations
from xml.etree.ElementTree import fromstring

import pytest

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.shape import TOP, Branch, Shape, Step
from shapefit_core.render.picture.canvas import CHARACTER_WIDTH
from shapefit_core.render.picture.svg import answer_picture, pictures_svg
from shapefit_core.solving.answer import Answer, Result
from shapefit_core.solving.solve import solve
from tests.files import ex, project_of, task_of, written

SVG = "{http://www.w3.org/2000/svg}"

ORDERS = """
ex:P fit:positive ex:a, ex:b ; fit:negative ex:c .
ex:a ex:next ex:stop . ex:stop a ex:Abort .
ex:b ex:next ex:pay . ex:pay ex:next ex:halt . ex:halt a ex:Abort .
ex:c ex:next ex:pay2 . ex:pay2 ex:next ex:done .
"""


@pytest.fixture
def draw(tmp_path):
    def draw(text, goal=None, result=None, budget=None, **options):
        task = task_of(project_of(written(tmp_path, text)))
        answer = (
            Answer(task.problem, "specific", "exists", result) if result else solve(task, goal, task.budget)
        )
        return answer_picture(task, answer, budget or Budget(), **options)

    return draw


def boxes(picture):
    """The lines of text in each box. Checks too that they lie inside it, and that no two boxes overlap."""
    svg = fromstring(picture.svg)
    frames, contents = [], []
    for element in svg.find(f"{SVG}g"):
        if element.tag == f"{SVG}rect":
            left, top, width, height = (float(element.get(name)) for name in ("x", "y", "width", "height"))
            frames.append((left, top, left + width, top + height))
            contents.append({})
        elif element.tag == f"{SVG}text" and frames:
            x, y, (left, top, right, bottom) = float(element.get("x")), float(element.get("y")), frames[-1]
            assert left < x < x + len(element.text) * CHARACTER_WIDTH < right and top < y < bottom
            contents[-1].setdefault(y, []).append(element.text)
    for one, other in combinations(frames, 2):
        assert one[2] < other[0] or other[2] < one[0] or one[3] < other[1] or other[3] < one[1]
    for left, top, right, bottom in frames:
        assert 0 < left < right < int(svg.get("width")) and 0 < top < bottom < int(svg.get("height"))
    return [[" ".join(line) for line in content.values()] for content in contents]


def words(svg):
    return " ".join(element.text for element in fromstring(svg).iter(f"{SVG}text"))


def test_shows_each_match_and_the_point_of_failure(draw):
    assert boxes(draw(ORDERS)) == [
        ["ex:P", "+ ex:a ✓ conforms", "+ ex:b ✓ conforms", "− ex:c ✗ does not conform"],
        [
            "a ex:Abort",
            "+ ex:a ✓ ex:stop (1 step)",
            "+ ex:b ✓ ex:halt (2 steps)",
            "− ex:c ✗ none of the 3 nodes reached",
        ],
        ["ex:next", "0 or more times"],
    ]


def test_a_link_leads_to_the_triple_that_makes_the_match(draw, tmp_path):
    picture = draw(ORDERS)
    lines = (tmp_path / "main.ttl").read_text().splitlines()
    before = {}
    for element in fromstring(picture.svg).iterfind(".//*[@data-link]"):
        _, start, end = picture.links[element.get("data-link")]
        assert lines[start.line][start.column : end.column] == element.text.lstrip("+− ")
        before[element.text] = lines[start.line][: start.column]
    assert before["ex:halt"].endswith("ex:pay ex:next ")
    assert before["− ex:c"].endswith("fit:negative ")
    assert "data-link" not in draw(ORDERS, with_links=False).svg


def test_a_shared_part_is_drawn_wherever_it_occurs(draw):
    text = "ex:P fit:positive ex:a ; fit:negative ex:b, ex:c . "
    text += "ex:a ex:p ex:x . ex:y ex:q ex:a, ex:c . ex:b ex:p ex:x ."
    both = Shape(branches=[Branch(Step(ex("p")), TOP), Branch(Step(ex("q"), inverse=True), TOP)])
    assert boxes(draw(text, result=Result("smallest", both)))[1:] == [
        ["any node", "+ ex:a ✓ ex:x", "− ex:c ✗ has no ex:p"],
        ["ex:p"],
        ["any node", "+ ex:a ✓ ex:y", "− ex:b ✗ is no value of ex:q"],
        ["ex:q", "backwards"],
    ]


def test_counts_say_how_many_are_there(draw):
    text = 'ex:P fit:positive ex:a ; fit:negative ex:b ; fit:allow "counts" . ex:a ex:p 1, 2 . ex:b ex:p 1 .'
    assert boxes(draw(text))[1:] == [
        ["any node", "+ ex:a ✓ 1 2", "− ex:b ✗ only 1 of the 2 needed"],
        ["ex:p", "at least 2"],
    ]


CLASH = """
ex:P fit:positive ex:a, ex:b ; fit:negative ex:c, ex:d ; fit:language "EL" .
ex:a ex:p 1 . ex:b ex:p 1 ; a ex:B . ex:c ex:p 1 . ex:d a ex:D .
"""


def test_no_fitting_marks_the_clash(draw):
    picture = draw(CLASH)
    assert boxes(picture) == [["ex:P", "+ ex:a ! in the clash", "+ ex:b", "− ex:c ! in the clash", "− ex:d"]]
    assert "No EL shape fits" in words(picture.svg)


def test_the_closest_shape_shows_what_it_gets_wrong_however_many_examples_there_are(draw):
    crowd = " ".join(
        f"ex:P fit:positive ex:n{n} ; fit:negative ex:m{n} . ex:n{n} a ex:A . ex:m{n} a ex:B ."
        for n in range(20)
    )
    picture = draw(f"{crowd} ex:P fit:negative ex:z . ex:z a ex:A .", "closest")
    root = boxes(picture)[0]
    assert root[:2] == ["ex:P", "a ex:A"]
    assert {"− ex:m0 ✗ lacks class ex:A", "− ex:z ✓ conforms (wrong)"} <= set(root)
    assert "inexact" in words(picture.svg) and "8 of the 41 examples" in words(picture.svg)


def test_a_negative_fails_in_every_alternative(draw):
    kinds = {"a": "A", "a2": "A", "b": "B", "b2": "B", "c": "C"}
    data = " ".join(f"ex:{node} a ex:{kind} ." for node, kind in kinds.items())
    drawn = boxes(
        draw(f"ex:P fit:positive ex:a, ex:a2, ex:b, ex:b2 ; fit:negative ex:c . {data}", "alternatives")
    )
    assert sorted(map(sorted, drawn[1:])) == [
        ["+ ex:a ✓ ex:a", "+ ex:a2 ✓ ex:a2", "a ex:A", "− ex:c ✗ lacks class ex:A"],
        ["+ ex:b ✓ ex:b", "+ ex:b2 ✓ ex:b2", "a ex:B", "− ex:c ✗ lacks class ex:B"],
        ["either"],
        ["or"],
    ]


def test_a_recursive_shape_is_drawn_as_a_cycle_and_a_long_trail_is_not_spelled_out(draw):
    chain = " ".join(f"ex:n{n} ex:p ex:n{n + 1} ." for n in range(50))
    text = f'ex:P fit:positive ex:a ; fit:negative ex:n0 ; fit:language "EL" . ex:a ex:p ex:a . {chain}'
    assert boxes(draw(text, "recursive")) == [
        ["ex:P", "+ ex:a ✓ conforms", "− ex:n0 ✗ does not conform", "− ex:n0 ✗ ex:n50 has no ex:p"],
        ["ex:p"],
    ]


@pytest.mark.parametrize(("predicates", "depth"), [(1, 3000), (2, 60), (500, 1)])
def test_a_huge_shape_is_cut_short_and_says_so(draw, predicates, depth):
    shape = TOP
    for _ in range(depth):
        shape = Shape(branches=[Branch(Step(ex(f"p{n}")), shape) for n in range(predicates)])
    loops = " ".join(f"ex:a ex:p{n} ex:a ." for n in range(predicates))
    picture = draw(f"ex:P fit:positive ex:a . {loops}", result=Result("fitting", shape))
    assert len(boxes(picture)) < 100
    assert "not drawn" in words(picture.svg)


def test_without_time_the_shape_is_drawn_and_not_explained(draw):
    picture = draw(ORDERS, budget=Budget(0))
    assert boxes(picture)[1] == ["a ex:Abort"]
    assert "Time ran out" in words(picture.svg)


def test_nothing_is_given_as_proved_while_part_of_the_graph_is_unreadable(draw):
    assert "Provisional" in words(draw(CLASH + "ex:a ex:half").svg)
    assert "Provisional" not in words(draw(CLASH).svg)


def test_names_and_literals_stay_text(draw):
    value = r'"</text><script>&amp;]]>\u0001"'
    long_name = "<http://elsewhere.example/" + "long/" * 20 + "?a=1&b='2'>"
    data = f"{long_name} ex:p {value} . ex:a ex:p {value} . ex:b ex:p 1 ."
    picture = draw(f'ex:P fit:positive {long_name}, ex:a ; fit:negative ex:b ; fit:allow "values" . {data}')
    svg = fromstring(picture.svg)
    assert boxes(picture)[1][0] == f"is {value}"
    assert svg.find(f".//{SVG}title").text == f"+ {long_name}"
    assert svg.find(f".//{SVG}script") is None


def test_each_colour_has_a_dark_one(draw):
    svg = fromstring(draw(ORDERS).svg)
    style = svg.find(f"{SVG}style").text
    assert style.startswith("@media (prefers-color-scheme: dark)")
    for element in svg.iterfind(".//*[@class]"):
        for paint in ("fill", "stroke"):
            assert (element.get(paint, "none") != "none") == (f".{element.get('class')} {{ {paint}:" in style)


def test_the_order_of_the_triples_does_not_matter(draw):
    assert draw("\n".join(reversed(ORDERS.splitlines()))).svg == draw(ORDERS).svg


def test_several_pictures_make_one_document(draw):
    pictures = [draw(ORDERS), draw(CLASH)]
    heights = [int(fromstring(picture.svg).get("height")) for picture in pictures]
    together = pictures_svg(pictures)
    assert words(together) == " ".join(words(picture.svg) for picture in pictures)
    assert int(fromstring(together).get("height")) == sum(heights)
    assert fromstring(together).findall(f"{SVG}g")[1].get("transform") == f"translate(0 {heights[0]})"
    assert words(pictures_svg([])) == ""
