"""Regex search over indexed text on Apache Spark. Spark schedules; Pullstar's Node engine indexes and matches."""

from ._corpus import SparkCorpus
from ._errors import PullstarError

__all__ = ["PullstarError", "SparkCorpus"]
