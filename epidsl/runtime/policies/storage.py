"""The file of a learned policy: a NumPy archive of plain arrays, one of which holds its description as JSON."""

import base64
import io
import json
import math
import zipfile
import zlib
from dataclasses import dataclass, fields
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...common.traits import METHODS, learns_policy
from ...diagnostics import InputError
from ...limits import MAX_NUMBERS

FORMAT = 1
ENDINGS = (".npz",)
WIDEST = 4096  # inputs, controls, or units of a layer

Labelled = dict[str, list[list[str]]]
Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class PolicyDescription:
    """`controls` and `inputs` give the labels on each axis of each name. The last three fields are of networks."""

    method: str
    model: str
    problem: str
    synthetic: bool
    controls: Labelled
    inputs: Labelled
    every: float | None = None
    horizon: float | None = None
    layers: list[int] | None = None

    @property
    def on_grid(self) -> bool:
        return METHODS[self.method].policy == "grid"


class Packed(NamedTuple):
    """What a compiled rule reads."""

    sizes: list[int]
    numbers: np.ndarray


def encoded(description: PolicyDescription, arrays: Arrays) -> bytes:
    about = {key: value for key, value in vars(description).items() if value is not None}
    text = json.dumps({"format": FORMAT} | about, ensure_ascii=False).encode()
    buffer, members = io.BytesIO(), {"about": np.frombuffer(text, dtype=np.uint8)} | arrays
    with zipfile.ZipFile(buffer, "w") as archive:  # as `np.savez_compressed`, but quicker and without dates
        for name, values in members.items():
            content = io.BytesIO()
            np.save(content, values, allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


def read(path: Path) -> tuple[PolicyDescription, Arrays]:
    """From a policy's own file, or from a saved solution that holds one."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError.of(f"cannot read {path}: {str(error.strerror).lower()}", "Check the path.") from None
    try:
        if not raw.startswith(b"PK"):
            raw = base64.b64decode(json.loads(raw)["policy"]["file"])
        with np.load(io.BytesIO(raw), allow_pickle=False) as archive:
            _require(sum(member.file_size for member in archive.zip.infolist()) < 9 * MAX_NUMBERS)
            about = json.loads(archive["about"].tobytes())
            if about["format"] != FORMAT:
                message = f"{path} has the format {about['format']}, and this epidsl reads {FORMAT}"
                raise InputError.of(message, "Install a newer epidsl.")
            arrays = {name: np.asarray(archive[name], dtype=float) for name in archive.files if name != "about"}
        description = PolicyDescription(*(about.get(own.name) for own in fields(PolicyDescription)))
        _check(description, arrays)
    except InputError:
        raise
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OSError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        message = f"{path} holds no learned policy, or is damaged"
        raise InputError.of(message, "Write one with `epidsl solve --save-policy FILE`.") from None
    return description, arrays


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def sizes(named: Labelled) -> list[int]:
    return [math.prod(map(len, axes)) for axes in named.values()]


def _check(description: PolicyDescription, arrays: Arrays) -> None:
    """The compiled rules trust these shapes."""
    inputs, controls = sum(sizes(description.inputs)), sum(sizes(description.controls))
    _require(0 < inputs <= WIDEST and 0 < controls <= WIDEST)
    _require(isinstance(description.model, str) and isinstance(description.problem, str))
    _require(learns_policy(description.method) and description.synthetic in (True, False))
    shapes: dict[str, tuple[int, ...]] = {"start": (inputs,)}
    if description.on_grid:
        lengths = tuple(len(arrays[f"axis{i}"]) for i in range(inputs))
        _require(min(lengths) > 0 and all((np.diff(arrays[f"axis{i}"]) > 0).all() for i in range(inputs)))
        shapes |= {f"axis{i}": (length,) for i, length in enumerate(lengths)}
        shapes |= {"choices": (*lengths, controls), "values": lengths}
    else:
        _require(all(time and 0 < time < math.inf for time in (description.every, description.horizon)))
        count, walls, copies = len(arrays["mean"]), arrays["walls"].shape[1], len(arrays["layer0"])
        widths = [inputs, *(description.layers or []), controls]
        _require(count > 0 and copies in (1, count) and 0 < min(widths) <= max(widths) <= WIDEST)
        shapes |= dict.fromkeys(("mean", "gain"), (count, inputs))
        shapes |= dict.fromkeys(("offset", "centre", "low", "high"), (count, controls))
        shapes |= {"basis": (count, controls, controls), "walls": (count, walls, controls)}
        shapes |= {f"layer{i}": (copies, widths[i] + 1, widths[i + 1]) for i in range(len(widths) - 1)}
    _require({name: values.shape for name, values in arrays.items()} == shapes)
