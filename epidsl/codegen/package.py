"""Writes a generated package. It appears whole or not at all, and the same spec gives the same bytes."""

import io
import json
import math
import os
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..common.files import unwritable
from ..diagnostics import InputError

_INLINE = 1000  # numbers; a larger array gets a file of its own


def description_files(description: dict[str, Any]) -> dict[str, bytes]:
    """`model.json`, and the arrays that are too large for it."""
    files: dict[str, bytes] = {}

    def store(array: np.ndarray) -> dict[str, Any]:
        values: Any = [x if math.isfinite(x) else str(x) for x in array.ravel()[:_INLINE].tolist()]
        if array.size > _INLINE:
            values, buffer = f"inputs/{len(files) + 1}.npy", io.BytesIO()
            np.save(buffer, np.ascontiguousarray(array, dtype="<f8"))
            files[values] = buffer.getvalue()
        return {"array.shape": array.shape, "array.values": values}

    return {"model.json": json_text(description, store).encode()} | files


def json_text(content: dict[str, Any], store: Callable[[Any], Any] | None = None) -> str:
    """JSON with a line for each entry of each section."""

    def text(value: Any, depth: int) -> str:
        if depth == 2 or not (isinstance(value, dict) and value):
            return json.dumps(value, default=store, ensure_ascii=False)
        lines = [f"{'  ' * (depth + 1)}{text(key, 2)}: {text(inner, depth + 1)}" for key, inner in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{'  ' * depth}}}"

    return text(content, 0) + "\n"


def write_package(folder: Path, files: dict[str, bytes]) -> None:
    """Files that a user added to an earlier build are kept. A folder that is not a build is never replaced."""
    draft, retired = (folder.with_name(f".{folder.name}-{uuid.uuid4().hex}") for _ in range(2))
    try:
        if folder.exists():
            _carry_over(folder, draft)
        for name, content in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
        if folder.exists():
            os.rename(folder, retired)
        os.rename(draft, folder)
    except OSError as error:
        raise unwritable(folder, error) from None
    finally:
        if retired.exists() and not folder.exists():
            os.rename(retired, folder)
        for leftover in (draft, retired):
            shutil.rmtree(leftover, ignore_errors=True)


def _carry_over(folder: Path, draft: Path) -> None:
    built = (folder / "model.json").is_file() and (folder / "kernels.py").is_file()
    if not built and any(folder.iterdir()):
        raise InputError.of(f"{folder} exists, and is not a generated package", "Choose another folder.", "E403")
    shutil.copytree(folder, draft, symlinks=True, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("spec", "inputs"):
        shutil.rmtree(draft / name, ignore_errors=True)
