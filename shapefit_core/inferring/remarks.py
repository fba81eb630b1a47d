"""What to know about shapes that were inferred from a store."""

from collections.abc import Iterator, Sequence

from shapefit_core.inferring.infer import ClassShape
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Finding
from shapefit_core.rdf.vocabulary import SH


def remarks_on(project: Project, shapes: Sequence[ClassShape]) -> Iterator[Finding]:
    if not project.dataset.data.is_remote:
        return
    from shapefit_core.checking.stored import REWRITING, last_read, may_be_rewritten, where_to_look
    from shapefit_core.rdf.store.endpoint import CODE
    from shapefit_core.rdf.store.listing import store_of

    client = store_of(project.dataset.data).client
    datatypes = (each for shape in shapes for each in shape.draft(shape.habits).values_of(SH.datatype))
    if any(map(may_be_rewritten, datatypes)):
        message = f"{REWRITING}. The shapes describe them as it gives them, and may not fit its source files"
        yield Finding(CODE, message, None, "information")
    if not shapes:
        yield from where_to_look(client.endpoint)
    if client.read_at:
        yield last_read(client)
