"""Parse text into dependency graphs with traces, and extract facts from them. The work is done by the binary."""

from arcmill._errors import BadRecord, Error
from arcmill._parser import Drawing, Folder, Parser
from arcmill._spacy import to_spacy

__all__ = ["BadRecord", "Drawing", "Error", "Folder", "Parser", "to_spacy"]
