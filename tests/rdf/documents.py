"""Random RDF/XML and JSON-LD. What rdflib reads wrongly is left out here, and listed in `test_readers.py`."""

import json
from itertools import count
from xml.sax.saxutils import escape

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
TEXTS = ["", " ", "a", "two words", " edges ", "é", "😀", "a\nb", "<b>", "&e;", '"', "'", "\\", "]]", "%s"]
LANGUAGES = ["en", "de-CH", "FR", "zh-classical"]
REFERENCES = ["http://e/a", "http://e/b?x=1&y=2", "urn:x:c", "d", "sub/e", "../f", "/g", "#h", "é"]
DOCTYPE = """<!DOCTYPE rdf:RDF [
  <!-- <!ENTITY e "http://e/old/"> &gone; -->
  <!ENTITY late "&e;late/">
  <!ENTITY e 'http://e/'>
  <!ENTITY e "http://e/second/">
  <!ENTITY word "w&#246;rd &amp; 'more'">
  <!ENTITY property "<ex:p>from an entity</ex:p>">
  <!ATTLIST ex:Marked ex:mark CDATA "by default">
]>"""


class Xml:
    def __init__(self, chance):
        self.chance, self.pick, self.ids = chance, chance.choice, count()
        self.has_entities = self.pick([True, False])

    def stored(self):
        encoding = self.pick(["UTF-8", "UTF-16", "ISO-8859-1", "windows-1252", "US-ASCII"])
        ex = self.pick(["http://e/", "&e;"]) if self.has_entities else "http://e/"
        namespaces = f" xmlns:rdf='{RDF}'\n xmlns:ex=\"{ex}\" xmlns='http://d/?a&amp;b#'"
        nodes = self.some(self.node, 3, least=1)
        root = f"<rdf:RDF{namespaces}{self.scope()}>{nodes}</rdf:RDF >"
        if self.chance.random() < 0.1:
            root = f"<ex:T{namespaces}{self.scope()}>{self.some(self.property, 2)}</ex:T>"
        # A character that the encoding lacks becomes a reference, which CDATA would not expand.
        text = f"<?xml version='1.0' encoding='{encoding}'?>{self.gap()}{DOCTYPE * self.has_entities}{root}"
        return text.replace("\n", self.pick(["\n", "\r\n", "\r"])).encode(encoding, "xmlcharrefreplace")

    def some(self, part, depth, least=0):
        parts = range(self.chance.randint(least, 3) if depth > 0 else 0)
        return self.gap() + "".join(part(depth - 1) + self.gap() for _ in parts)

    def gap(self):
        return self.pick(["", "", "\n  ", "\t", "<!-- <ex:p> &x; -->", "\n<?tool a?>"])

    def maybe(self, text, likelihood=0.2):
        return text if self.chance.random() < likelihood else ""

    def attribute(self, name, value):
        quote = self.pick("\"'")
        value = escape(value, {quote: f"&#{ord(quote)};", "\n": self.pick(["\n", "&#10;"])})
        if self.has_entities:
            value = value.replace("http://e/", self.pick(["http://e/", "&e;", "&late;"]))
        return f" {name}{self.pick(['=', ' = '])}{quote}{value}{quote}"

    def rdf(self, name, value):
        return self.attribute(self.pick(["rdf:"] * 5 + [""]) + name, value)

    def scope(self):
        language = self.attribute("xml:lang", self.pick([*LANGUAGES, "", ""]))
        base = self.attribute("xml:base", self.pick(["http://e/x/y", "http://o/z/#f", "sub/", "../up/"]))
        return self.maybe(language, 0.3) + self.maybe(base) + self.maybe(" xml:space='preserve'", 0.05)

    def text(self):
        text = self.pick(TEXTS)
        entity = "&word;" if self.has_entities else "&#x41;&#13;"
        return self.pick([escape(text), escape(text), f"<![CDATA[{text}]]>", "<!-- c -->", entity])

    def identity(self, name):
        node_id = self.attribute("rdf:nodeID", self.pick(["x", "y.1", "z-"]))
        return self.pick([self.rdf(name, self.pick([*REFERENCES, ""]))] * 3 + [node_id])

    def property_attributes(self):
        return self.maybe(self.attribute("ex:q", self.pick(TEXTS))) + self.maybe(
            self.rdf("type", "http://e/U")
        )

    def node(self, depth):
        name = self.pick(["rdf:Description", "rdf:Description", "ex:T", "Plain", "ex:Marked", "rdf:Seq"])
        identity = self.pick([self.identity("about")] * 3 + ["", self.rdf("ID", f"n{next(self.ids)}")])
        attributes = identity + self.scope() + self.property_attributes()
        return self.element(name, attributes, self.some(self.property, depth))

    def property(self, depth):
        if self.has_entities and self.chance.random() < 0.05:
            return "&property;"
        text = "".join(self.text() for _ in range(self.chance.randint(0, 3)))
        markup = self.pick(["", "a &amp; b", "<ex:b>c</ex:b> d", '<i xmlns="http://h/" k="v">"</i>'])
        attributes, content = self.pick(
            [
                lambda: ("", text),
                lambda: ("", text),
                lambda: (self.attribute("rdf:datatype", self.pick([f"{XSD}string", "http://e/type"])), text),
                lambda: (self.identity("resource") + self.property_attributes(), ""),
                lambda: (self.attribute("ex:q", self.pick(TEXTS)), ""),
                lambda: (self.rdf("type", "http://e/U"), ""),
                lambda: ("", self.gap() + self.node(depth) + self.gap()),
                lambda: (self.rdf("parseType", "Resource"), self.some(self.property, depth)),
                lambda: (self.rdf("parseType", "Collection"), self.some(self.node, depth)),
                lambda: (self.rdf("parseType", self.pick(["Literal", "Other"])), markup),
            ]
        )()
        name = self.pick(["ex:p", "ex:r-1.x", "plain", "rdf:li", "rdf:li", "rdf:_7", "rdf:value", "o:p"])
        attributes += " xmlns:o='http://o/'" * (name == "o:p") + self.scope()
        return self.element(name, attributes + self.maybe(self.rdf("ID", f"s{next(self.ids)}"), 0.1), content)

    def element(self, name, attributes, content):
        is_short = not content and self.pick([True, False])
        return f"<{name}{attributes}/>" if is_short else f"<{name}{attributes}>{content}</{name}>"


class JsonLd:
    """Each key takes one sort of value, but whether it is defined depends on where it stands."""

    def __init__(self, chance):
        self.chance, self.pick = chance, chance.choice

    def stored(self):
        context = self.context(2, likelihood=0.8) | {
            "ex": "http://e/",
            "id": "@id",
            "type": "@type",
            "names": {"@id": "ex:names", "@container": "@language"},
            "byIndex": {"@id": "ex:byIndex", "@container": "@index"},
            "byId": {"@id": "ex:byId", "@container": "@id"},
            "json": {"@id": "ex:json", "@type": "@json"},
            "nest": "@nest",
            "Scoped": {"@id": "ex:Scoped", "@context": {"draft": "ex:draft"}},
        }
        nodes = [self.node(3) for _ in range(self.chance.randint(1, 2))]
        in_graph = {"@context": context, "@graph": nodes}
        each_alone = [node | {"@context": [context, node.get("@context", {})]} for node in nodes]
        document = self.pick([in_graph, in_graph | {"@id": "ex:g", "a": 1}, each_alone, each_alone[0]])
        text = json.dumps(document, indent=self.pick([None, 2, "\t"]), ensure_ascii=self.pick([True, False]))
        return text.encode()

    def context(self, depth, likelihood=0.3):
        def scoped(name):
            inner = self.context(depth - 1) if depth else {}
            inner.pop(name, None)
            return {"@id": f"http://e/{name}", "@context": inner}

        terms = {
            "a": self.pick(["http://e/a", "http://o/a", None, {"@id": "http://e/a", "@language": None}]),
            "b": self.pick(["http://e/b", {"@id": "http://e/b", "@container": "@set"}, scoped("b")]),
            "c": scoped("c"),
            "link": {"@id": "http://e/link", "@type": "@id"},
            "typed": {"@id": "http://e/typed", "@type": "http://e/type"},
            "steps": {"@id": "http://e/steps", "@container": "@list"},
            "parent": {"@reverse": "http://e/child"},
            "@language": self.pick([*LANGUAGES, None]),
        }
        chosen = {term: meaning for term, meaning in terms.items() if self.chance.random() < likelihood}
        if self.chance.random() < 0.2:
            chosen["@vocab"] = self.pick(["http://v/", "http://w#"])
        return chosen

    def several(self, part, depth):
        return [part(depth) for _ in range(self.chance.randint(0, 3))]

    def value(self, depth):
        text = self.pick(TEXTS)
        return self.pick(
            [
                lambda: text,
                lambda: self.pick([0, -7, 10**15, True, False]),
                lambda: {"@value": text, "@language": self.pick(LANGUAGES)},
                lambda: {"@value": text, "@language": "ar", "@direction": "rtl"},
                lambda: {"@value": text, "@type": self.pick(["ex:type", f"{XSD}string"])},
                lambda: self.node(depth),
                lambda: self.node(depth),
            ]
        )()

    def values(self, depth):
        return self.pick(
            [
                lambda: self.value(depth),
                lambda: self.value(depth),
                lambda: [*self.several(self.value, depth), None],
                lambda: {self.pick(["@list", "@set"]): self.several(self.value, depth)},
            ]
        )()

    def node(self, depth):
        depth -= 1
        members = {
            **dict.fromkeys(["a", "b", "c", "ex:p", "http://o/q", "draft"], lambda: self.values(depth)),
            "link": lambda: self.pick(REFERENCES),
            "typed": lambda: self.pick(TEXTS),
            "steps": lambda: self.several(self.value, depth),
            "parent": lambda: self.several(self.node, depth),
            "names": lambda: {self.pick(LANGUAGES): self.pick(TEXTS), "nl": ["x", "y"]},
            "byIndex": lambda: {"draft": self.value(depth), "a": self.several(self.value, depth)},
            "byId": lambda: {"ex:k": {"a": self.value(depth), "draft": self.value(depth)}},
            "json": lambda: {"draft": [1, {"a": None}], "b": "é"},
            "nest": lambda: {"a": self.value(depth), "draft": self.value(depth)},
            "@reverse": lambda: {self.pick(["ex:p", "b", "draft"]): self.node(depth)},
            "@included": lambda: [self.node(depth) | {"ex:p": 1}],
        }
        keys = self.chance.sample(sorted(members), self.chance.randint(1, 3) if depth >= 0 else 0)
        pairs = [(key, members[key]()) for key in keys]
        # Under these keys, rdflib keeps the context of a type too long, or not long enough.
        may_scope = {"b", "c", "byId", "nest", "@reverse"}.isdisjoint(keys)
        types = ["ex:T", ["http://e/U", "ex:T"], "Bare"] + ["Scoped"] * may_scope
        extras = [
            (self.pick(["@id", "id"]), self.pick([*REFERENCES, "ex:n", "_:x", "_:y"])),
            (self.pick(["@type", "type"]), self.pick(types)),
            ("@context", self.context(1) or {"ex": "http://e/"}),
        ]
        pairs += [pair for pair in extras if self.chance.random() < 0.45]
        return dict(self.chance.sample(pairs, len(pairs)))
