"""Hands data in memory to Finde, as files that it reads like any other."""

from .workspace import Workspace

__all__ = ["Workspace"]
