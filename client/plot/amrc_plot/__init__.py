"""Draws results, for `amrc plot`. It is not a public interface."""
