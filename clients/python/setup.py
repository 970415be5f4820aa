"""Builds the package. A source distribution has no .proto files, and holds their product."""

import runpy
from pathlib import Path

from setuptools import setup

GENERATOR = Path(__file__).with_name("generate.py")

if GENERATOR.exists():
    runpy.run_path(str(GENERATOR), run_name="__main__")
setup()
