"""Regex search over indexed text on Apache Spark. Spark schedules; Pullstar's Node engine indexes and matches."""

from ._corpus import SparkCorpus
from ._errors import PullstarError
from ._register import register

__all__ = ["PullstarError", "SparkCorpus", "register"]
