"""Prints the faults of JSON files against a JSON Schema, which may refer to others beside it."""

import json
import sys
from pathlib import Path
from urllib.parse import urlsplit

import jsonschema
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT202012

path = Path(sys.argv[1])


def retrieve(uri):
    [found] = path.parent.rglob(Path(urlsplit(uri).path).name)
    return Resource(json.loads(found.read_text()), DRAFT202012)


validator = jsonschema.Draft202012Validator(
    json.loads(path.read_text()), registry=Registry(retrieve=retrieve)
)
faults = []
for name in sys.argv[2:]:
    for error in validator.iter_errors(json.loads(Path(name).read_text())):
        best = jsonschema.exceptions.best_match([error])
        faults.append(f"{name} {best.json_path}: {best.message[-300:]}")
print(json.dumps(faults))
