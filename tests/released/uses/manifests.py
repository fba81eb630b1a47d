"""What users name in their own configuration: the extension's commands and settings, and the hook."""

import json
import re
from functools import partial


def uses(checkout):
    return {"VS Code": partial(_extension, checkout), "pre-commit": partial(_hooks, checkout)}


def _extension(checkout):
    manifest = json.loads((checkout / "client-vscode" / "package.json").read_bytes())
    offered = manifest["contributes"]
    return {
        "id": f"{manifest['publisher']}.{manifest['name']}",
        "commands": [each["command"] for each in offered["commands"]],
        "languages": {each["id"]: {"extensions": each["extensions"]} for each in offered["languages"]},
        "settings": {
            name: {key: setting[key] for key in ("type", "default", "enum") if key in setting}
            for name, setting in offered["configuration"]["properties"].items()
        },
    }


def _hooks(checkout):
    entries = re.split(r"(?m)^-", (checkout / ".pre-commit-hooks.yaml").read_text())[1:]
    return {
        hook["id"]: {key: hook.get(key) for key in ("entry", "language", "require_serial")}
        | {"including": [name for name in ("a.ttl", "a.TTL", "a.shacl") if re.search(hook["files"], name)]}
        for hook in (dict(re.findall(r"(?m)^ +(\w+): (.*)", entry)) for entry in entries)
    }
