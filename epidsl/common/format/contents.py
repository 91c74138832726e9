"""Which files of a package's folder epidsl wrote."""

import json
import os
import re
from pathlib import Path


def listed_files(path: Path) -> set[str] | None:
    """The files that a `model.json` of any format names, or None if it is not one."""
    try:
        text = path.read_text(encoding="utf-8")
        content = json.loads(text)
        if not (isinstance(content["format"], int) and isinstance(content["spec"], str)):
            return None
        names = {path.name, *content["sources"].values(), *content.get("files", ["equations.json"])}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    names |= set(re.findall(r'"array\.values": "([^"]+)"', text))
    return {
        name for name in names if isinstance(name, str) and not os.path.isabs(name) and ".." not in Path(name).parts
    }
