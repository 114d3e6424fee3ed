"""Holds answers against the schemas of OGC API Features: FOLDER, then a schema's path and a JSON file in turn."""

import json
import sys
from functools import cache
from pathlib import Path

import yaml
from jsonschema import Draft202012Validator
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT202012

FOLDER = Path(sys.argv[1]).resolve()
PUBLISHED = "http://schemas.opengis.net/ogcapi/features/part1/1.0/"


@cache
def retrieve(uri: str) -> Resource:
    path = (
        FOLDER / "core" / uri.removeprefix(PUBLISHED)
        if uri.startswith(PUBLISHED)
        else Path(uri.removeprefix("file://"))
    )
    # The schemas leave the name of this type unquoted, which YAML reads as no value.
    text = path.read_text().replace("type: null", "type: 'null'").replace("- null\n", "- 'null'\n")
    return DRAFT202012.create_resource(yaml.safe_load(text))


def faults(schema: str, answer: str) -> list[str]:
    validator = Draft202012Validator(
        {"$ref": f"file://{FOLDER / schema}"}, registry=Registry(retrieve=retrieve)
    )
    errors = validator.iter_errors(json.loads(Path(answer).read_text()))
    return [f"{schema} at {error.json_path}: {error.message[:200]}" for error in errors]


print(
    json.dumps(
        [fault for pair in zip(sys.argv[2::2], sys.argv[3::2], strict=False) for fault in faults(*pair)]
    )
)
