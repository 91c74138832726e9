"""A model as it is sent to a worker, which need share no disk with the sender."""

import hashlib
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from ..model import Model
from ..package.package import Package


@dataclass(frozen=True)
class Shipped:
    """The files of a package. `digest` changes with the spec and with every number read from its tables."""

    digest: str
    origin: str
    files: dict[str, bytes] = field(compare=False, repr=False)

    @classmethod
    def of(cls, package: Package) -> "Shipped":
        parts = (hashlib.sha256(content).digest() for _, content in sorted(package.contents.items()))
        return cls(hashlib.sha256(b"".join(parts)).hexdigest(), str(package.origin), package.contents)

    @property
    def model(self) -> Model:
        return _opened(self)


@lru_cache(maxsize=4)
def _opened(shipped: Shipped) -> Model:
    return Model(Package(shipped.files.__getitem__, Path(shipped.origin)))
