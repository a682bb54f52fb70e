"""Finding the words of a text, or of any sequence that is built like one."""

from episodes._methods.sequence.words.likeness import is_text_like

__all__ = ["is_text_like"]
