"""A result without the atoms that its other atoms imply, as a careful person would write it."""

from collections.abc import Set as AbstractSet
from dataclasses import replace

from shapefit_core.common.memo import Memo
from shapefit_core.fitting.shape import Atom, Row, Shape
from shapefit_core.project.project import Project
from shapefit_core.rdf.vocabulary import RDFS
from shapefit_core.solving.answer import Result, Table

Atoms = tuple[Atom, ...]


def tidied(project: Project, result: Result) -> Result:
    if not result.is_writable:
        return result
    fewest = Memo[Atoms, Atoms](lambda atoms: _with_one_value_list(_without_superclasses(project, atoms)))

    def tidied_table(table: Table) -> Table:
        return tuple(Row(fewest[atoms], links) for atoms, links in table)

    def tidied_tree(tree: Shape) -> Shape:
        is_tidy = all(len(part.atoms) < 2 or fewest[part.atoms] == part.atoms for part in tree.parts())
        return tree if is_tidy else Shape.from_rows(tidied_table(tree.rows()))

    return replace(
        result,
        shape=result.shape and tidied_tree(result.shape),
        alternatives=tuple(map(tidied_tree, result.alternatives)),
        recursive=tidied_table(result.recursive),
    )


def _without_superclasses(project: Project, atoms: Atoms) -> Atoms:
    graph, superclasses = project.dataset.data, project.classes.superclasses
    if not graph.may_use(RDFS.subClassOf):
        return atoms
    numbers = {atom: graph.table.numbers[atom.name] for atom in atoms if atom.kind == "class"}
    kept: dict[Atom, AbstractSet[int]] = {}
    # The sort is stable, which keeps the first name among classes that are subclasses of each other.
    for atom in sorted(numbers, key=lambda atom: -len(superclasses(numbers[atom]))):
        if not any(numbers[atom] in above for above in kept.values()):
            kept[atom] = superclasses(numbers[atom])
    return tuple(atom for atom in atoms if atom.kind != "class" or atom in kept)


def _with_one_value_list(atoms: Atoms) -> Atoms:
    """SHACL allows one `sh:in` to a shape."""
    lists = [{atom.name, *atom.other_names} for atom in atoms if atom.kind == "value"]
    if len(lists) < 2:
        return atoms
    first, *others = sorted(set.intersection(*lists))
    return (*(atom for atom in atoms if atom.kind != "value"), Atom("value", first, tuple(others)))
