"""Calls every read of the sample through the generated package `client`, and prints what does not fit."""

import importlib
import json
import sys

import httpx
import jsonschema
from client import Client
from client.models import ListFeaturesF

url = sys.argv[1]
api = httpx.get(f"{url}/api").json()
client = Client(url, raise_on_unexpected_status=True)
sample = f"{url}/projects/sample"
PATH = {
    "project": "sample",
    "collection": "resistivity",
    "feature": "ERT-1",
    "coverage": "0",
    "layer": "strata-layer",
    "tile": "1.glb",
}
for name in ["model", "map", "style"]:
    PATH[name] = httpx.get(f"{sample}/{name}s").json()[f"{name}s"][0]["id"]
QUERY = {
    "list_features": {"bbox": [115, 39, 117, 41]},
    "drill_borehole": {"x": 39412300, "y": 4418600},
    "cut_section": {"line": [39412000, 4418500, 39412900, 4418600]},
}

faults = []


def call(operation, **arguments):
    tag = operation["tags"][0].lower().replace(" ", "_")
    answer = importlib.import_module(f"client.api.{tag}.{operation['operationId']}").sync_detailed(
        client=client, **arguments
    )
    media_type = answer.headers["content-type"].replace("; charset=utf-8", "").replace("; version=0.0.4", "")
    described = operation["responses"]["200"]["content"].get(media_type)
    if answer.status_code != 200 or answer.parsed is None or described is None:
        faults.append(f"{operation['operationId']}: {answer.status_code} {media_type} {answer.content[:200]}")
    elif "json" in media_type:
        validator = jsonschema.Draft202012Validator(described["schema"] | {"components": api["components"]})
        faults.extend(
            f"{operation['operationId']}: {error.message[-200:]}"
            for error in validator.iter_errors(json.loads(answer.content))
        )
    return answer.parsed


for path, operations in api["paths"].items():
    operation = operations.get("get")
    names = [each["name"] for each in (operation or {}).get("parameters", []) if each["in"] == "path"]
    if operation and set(names) <= set(PATH) and operation["security"][0] == {}:
        arguments = {name.replace("map", "map_"): PATH[name] for name in names}
        if "layer" in names and "/items" in path:
            arguments["limit"] = 1
        call(operation, **arguments, **QUERY.get(operation["operationId"].split("_as_")[0], {}))

items = api["paths"]["/projects/{project}/collections/{collection}/items"]["get"]
page = call(items, project="sample", collection="resistivity", f=ListFeaturesF.JSONFG)
assert page.features[0].place.type_ == "Polyhedron"
print(json.dumps(faults))
