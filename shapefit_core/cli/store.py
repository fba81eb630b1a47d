"""The flags that make a SPARQL store the data, and the user's consent to ask it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shapefit_core.rdf.store.endpoint import Endpoint

_DETAILS = ("graph", "header", "type_predicate", "subclass_predicate")


def add_store_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("data in a SPARQL store")
    group.add_argument("--endpoint", metavar="URL", help="read the data from this query URL")
    group.add_argument("--online", action="store_true", help="read it from the endpoint in shapefit.toml")
    group.add_argument(
        "--graph", action="append", metavar="IRI", help="only this named graph; may be repeated"
    )
    group.add_argument(
        "--header",
        action="append",
        metavar="'NAME: VALUE'",
        help="send this, such as a token; may be repeated",
    )
    group.add_argument("--type-predicate", metavar="IRI", help="what the store has in place of rdf:type")
    group.add_argument("--subclass-predicate", metavar="IRI", help="and in place of rdfs:subClassOf")


def choose_store(arguments: Namespace) -> str | None:
    """Sets `arguments.store` to an `Endpoint` or None, or says what is wrong. Raises `InputError`."""
    arguments.store = None
    if arguments.endpoint is None and not arguments.online:
        given = [name.replace("_", "-") for name in _DETAILS if getattr(arguments, name) is not None]
        return f"--{given[0]} needs --endpoint or --online" if given else None
    try:
        arguments.store = _endpoint(arguments)
    except ValueError as error:
        return str(error)
    return None


def _endpoint(arguments: Namespace) -> Endpoint:
    from shapefit_core.cli.load import load_manifest, names_a_manifest
    from shapefit_core.rdf.findings import InputError
    from shapefit_core.rdf.store.endpoint import Endpoint

    if arguments.endpoint is not None:
        named = Endpoint(arguments.endpoint)
    else:
        manifest = load_manifest(arguments.files if names_a_manifest(arguments.files) else [])
        if errors := [finding for finding in manifest.findings if finding.severity == "error"]:
            raise InputError(errors)
        if manifest.endpoint is None:
            raise ValueError(f"--online needs an endpoint in {manifest.file.name}")
        named = manifest.endpoint
    headers = [header.partition(":") for header in arguments.header or ()]
    return Endpoint(
        named.url,
        arguments.graph or named.graphs,
        {name.strip() if colon else "": value.strip() for name, colon, value in headers},
        arguments.type_predicate or named.type_predicate,
        arguments.subclass_predicate or named.subclass_predicate,
    )
