"""What a user may ask of a check, in the same way for files that are named and for a project."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, tee

from shapefit_core.manifest.basis import Basis
from shapefit_core.manifest.manifest import LEVELS, TOLERATED, Level
from shapefit_core.project.project import Inference, Project
from shapefit_core.rdf.files.links import Copies, File
from shapefit_core.rdf.files.load import dataset_of, dataset_with
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Finding, InputError
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.validation.extent import Extent
from shapefit_core.shacl.validation.vocabulary import Vocabulary

#: The code of what is said about the nodes that a check was asked to keep to.
FOCUS = "focus"


@dataclass(frozen=True)
class Options:
    allow_warnings: bool = False
    allow_infos: bool = False
    inference: Inference = "none"
    #: IRIs or prefixed names, or literals and blank nodes as terms. None stands for all nodes.
    focus: Sequence[str] | None = None
    abort: bool = False

    def for_files(self, project: Project) -> Project:
        """Raises `InputError`."""
        return self._applied(project, self._fail_on, [project.prefixes])

    def for_suites(self, bases: Sequence[Basis], vocabulary: Sequence[File]) -> list[Basis]:
        """They add to what each `[[check]]` says. Raises `InputError`."""
        bases = [_with_vocabulary(basis, vocabulary) for basis in bases]
        prefixes = chain(
            (basis.common.dataset.prefixes for basis in bases),
            (basis.read(*file).prefixes for basis in bases for file in basis.suite.data),
            [Prefixes().with_well_known()],
        )
        return list(map(self._for_suite, bases, tee(prefixes, len(bases))))

    def _for_suite(self, basis: Basis, prefixes: Iterable[Prefixes]) -> Basis:
        fail_on = min(basis.suite.fail_on, self._fail_on, key=LEVELS.index)
        # An invalid file need not fail at the nodes in focus.
        invalid = basis.suite.invalid if self.focus is None else ()
        suite = replace(basis.suite, fail_on=fail_on, invalid=invalid)
        return replace(basis, suite=suite, known_common=self._applied(basis.common, fail_on, prefixes))

    @property
    def _fail_on(self) -> Level:
        return "violation" if self.allow_warnings else "warning" if self.allow_infos else "info"

    def _applied(self, project: Project, fail_on: Level, prefixes: Iterable[Prefixes]) -> Project:
        focus = None if self.focus is None else frozenset(_terms(self.focus, prefixes))
        return replace(
            project, inference=self.inference, extent=Extent(focus, TOLERATED[fail_on], self.abort)
        )


def project_of(
    data: Sequence[Source], shapes: Sequence[Source], vocabulary: Sequence[Source], copies: Copies
) -> Project:
    """A file that is both data and vocabulary is validated."""
    paths = {source.path for source in data if source.path}
    if not (vocabulary := [source for source in vocabulary if source.path not in paths]):
        return Project(dataset_of(data, shapes, copies=copies))
    common = dataset_of(vocabulary, shapes, copies=copies, apart=paths)
    return Project(dataset_with(common, data, copies=copies), vocabulary=Vocabulary(common.data))


def _with_vocabulary(basis: Basis, files: Sequence[File]) -> Basis:
    suite = basis.suite
    taken = {file.path for file in suite.vocabulary + suite.data + suite.invalid}
    more = tuple(file for file in files if file.path not in taken)
    return replace(basis, suite=replace(suite, vocabulary=suite.vocabulary + more))


def _terms(names: Sequence[str], prefixes: Iterable[Prefixes]) -> Iterator[Term]:
    """The first of `prefixes` to know a prefix decides. No more of them are asked for than it takes."""
    for name, each in zip(names, tee(prefixes, len(names)), strict=True):
        if name.startswith(("_:", '"')):
            yield name
            continue
        is_in_full = name.startswith(("<", "urn:")) or "://" in name
        term = None if is_in_full else next(filter(None, (known.expand(name) for known in each)), None)
        if not (term := term or Prefixes().expand(f"<{name.strip('<>')}>")):
            message = f"The focus node {name!r} is neither an IRI nor a prefixed name."
            raise InputError([Finding(FOCUS, message, None)])
        yield term
