"""A first `shapefit.toml` for a folder, from what its files hold and what they are called."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from shapefit_core.manifest.enlisting import has_hierarchy, toml_string
from shapefit_core.manifest.manifest import Role
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.links import BadLinkError, Link
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.parsing.formats import is_rdf_file
from shapefit_core.rdf.terms import is_iri
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS, SH
from shapefit_core.shacl.reading.catalogue import read_catalogue
from shapefit_core.shacl.reading.definitions import CORE_TARGETS

_SKIPPED_FOLDERS = {"node_modules", "site-packages", "__pycache__"}
#: A larger file is data, without a look inside.
_MOST_BYTES = 16 << 20
_WIDTH = 100
_INVALID_WORDS = ("invalid", "bad", "negative", "fail", "fails", "failing", "xfail", "nonconforming", "wrong")
_DATA_WORDS = {"data", "example", "examples", "instances", "valid", *_INVALID_WORDS}
_SHAPE_WORDS = {"shape", "shapes", "shacl"}
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_HEADING = "# How the files here belong together. Paths start at this folder. Run: shapefit check\n"
_TEMPLATE = (
    '\n# [[check]]\n# shapes = ["shapes/*.ttl"]\n# data = ["data/*.ttl"]\n# invalid = ["invalid/*.ttl"]\n'
)

_Name = PurePosixPath
_Roles = Mapping[Role, Sequence[_Name]]


@dataclass(frozen=True)
class _Seen:
    name: _Name
    roles: frozenset[Role]
    #: Kept for shapes only.
    source: Source | None = None


def draft_manifest(folder: Path) -> str:
    seen = [each for name in _rdf_files(folder) if (each := _looked_at(folder, name))]
    return _HEADING + ("".join(_table(folder, roles) for roles in _suites(seen)) or _TEMPLATE)


def _rdf_files(folder: Path) -> Iterator[_Name]:
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if name[0] != "." and name not in _SKIPPED_FOLDERS)
        for path in (Path(parent, name) for name in sorted(files) if name[0] != "."):
            name = path.relative_to(folder).as_posix()
            is_nameable = name.isprintable() and "\\" not in name and name == name.strip()
            if is_nameable and is_rdf_file(path) and path.is_file() and not path.is_symlink():
                yield _Name(name)


def _looked_at(folder: Path, name: _Name) -> _Seen | None:
    """None for JSON and XML that is no RDF, and for the reports that tests expect."""
    words = {word.lower() for word in _WORD.findall(str(name))}
    plain = _Seen(name, frozenset(["data" if words.isdisjoint(_INVALID_WORDS) else "invalid"]))
    may_be_other = name.suffix.lower() in (".json", ".xml")
    if (folder / name).stat().st_size > _MOST_BYTES:
        return None if may_be_other else plain
    source = read_source(folder / name, str(name))
    if may_be_other and "@context" not in source.text and RDF.base_iri not in source.text:
        return None
    source = dataset_of([source], roots=[folder]).sources[0] if source.errors else source
    types = source.packed.with_predicate(RDF.type)
    has_shapes = any(map(source.packed.with_predicate, (SH.property, SH.path, *CORE_TARGETS))) or any(
        class_ == SH.NodeShape for *_, class_ in types
    )
    if has_shapes and (words & _SHAPE_WORDS or not words & _DATA_WORDS):
        return _Seen(
            name, frozenset(["shapes", "vocabulary"] if has_hierarchy(source) else ["shapes"]), source
        )
    if any(class_ == SH.ValidationReport for *_, class_ in types) or not (
        source.errors or source.packed.terms
    ):
        return None
    named = {node for node, _, _ in source.triples() if is_iri(node)}
    terms = {
        n
        for n, _, c in types
        if c not in (OWL.NamedIndividual, OWL.Thing) and any(c in v for v in (OWL, RDF, RDFS))
    }
    terms.update(node for node, _, _ in source.packed.with_predicate(RDFS.subClassOf))
    is_vocabulary = 2 * len(terms & named) > len(named) and not words & _DATA_WORDS
    return _Seen(name, frozenset(["vocabulary"])) if is_vocabulary else plain


def _suites(seen: Sequence[_Seen]) -> Iterator[_Roles]:
    """Data goes with the shapes of the nearest folder above it that has any."""
    shapes = [each for each in seen if "shapes" in each.roles]
    with_shapes = {folder for each in shapes for folder in each.name.parents}
    groups: dict[_Name, list[_Seen]] = {}
    for each in seen:
        if each.roles & {"data", "invalid"}:
            groups.setdefault(next(filter(with_shapes.__contains__, each.name.parents), _Name()), []).append(
                each
            )
    if shapes and not groups:
        # Then each is taken to hold its own data.
        yield {"data": [each.name for each in shapes]}
    for top, files in sorted(groups.items()):
        near = [each for each in seen if each.name.is_relative_to(top)]
        vocabulary = [each.name for each in near if each.roles == {"vocabulary"}]
        for some in _compatible([each for each in near if "shapes" in each.roles]):
            yield {
                "shapes": [each.name for each in some],
                "vocabulary": sorted(vocabulary + [each.name for each in some if "vocabulary" in each.roles]),
                "data": [each.name for each in files if "data" in each.roles],
                "invalid": [each.name for each in files if "invalid" in each.roles],
            }


def _compatible(shapes: Sequence[_Seen]) -> list[list[_Seen]]:
    """Files that are ill-formed only when read together are versions of each other, and stay apart."""
    if len(shapes) < 2 or not _count_ill_formed(shapes):
        return [list(shapes)]
    groups: list[list[_Seen]] = []
    for each in shapes:
        alone = _count_ill_formed([each])
        fitting = (g for g in groups if _count_ill_formed([*g, each]) <= _count_ill_formed(g) + alone)
        if group := next(fitting, None):
            group.append(each)
        else:
            groups.append([each])
    return groups


def _count_ill_formed(shapes: Sequence[_Seen]) -> int:
    graph = Dataset.index([each.source for each in shapes if each.source]).shapes
    return sum(mistake.code == "ill-formed" for mistake in read_catalogue(graph).mistakes)


def _table(folder: Path, roles: _Roles) -> str:
    lines = ["", "[[check]]"] + ['# shapes = ["shapes.ttl"]'] * (roles.get("shapes") == [])
    for role, names in roles.items():
        # A pattern for data may take in files that have another role, which they keep.
        allowed = {name for some in roles.values() for name in some} if role == "data" else set(names)
        if patterns := list(map(toml_string, _patterns(folder, names, allowed))):
            line = f"{role} = [{', '.join(patterns)}]"
            lines += [line] if len(line) <= _WIDTH else [f"{role} = [", *(f"    {p}," for p in patterns), "]"]
    return "\n".join([*lines, ""])


def _patterns(folder: Path, names: Sequence[_Name], allowed: set[_Name]) -> Iterator[str]:
    """As wide as they can be, so that new files are taken in."""

    @cache
    def matches(pattern: _Name) -> set[_Name]:
        with suppress(BadLinkError):
            return {_Name(Path(each).as_posix()) for each in Link(folder, str(pattern)).files(None)}
        return set()

    left = set(names)
    for name in names:
        if name in left:
            deep = [top / "**" / f"*{name.suffix}" for top in reversed(name.parents[:-1])]
            deep = [each for each in deep if len({file.parent for file in matches(each) & left}) > 1]
            stars = ["*", *(f"*{word}*" for word in _INVALID_WORDS if word in name.name.lower())]
            flat = [name.with_name(star + name.suffix) for star in stars if name.parent.name or len(left) > 1]
            pattern = next((p for p in deep + flat if name in matches(p) and matches(p) <= allowed), name)
            left -= matches(pattern)
            yield str(pattern)
