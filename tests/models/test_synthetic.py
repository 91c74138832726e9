"""The committed synthetic tables are what their script writes."""

import subprocess
import sys

import pandas as pd


def tables(folder):
    return sorted(path.relative_to(folder) for path in folder.rglob("*.csv"))


def test_the_script_reproduces_the_committed_tables(root, tmp_path):
    committed = root / "models/synthetic"
    subprocess.run([sys.executable, committed / "make.py", tmp_path], check=True)
    assert tables(tmp_path) == tables(committed) != []
    for name in tables(committed):
        made, kept = (pd.read_csv(folder / name) for folder in (tmp_path, committed))
        pd.testing.assert_frame_equal(made, kept, rtol=1e-5, atol=0, obj=str(name))
