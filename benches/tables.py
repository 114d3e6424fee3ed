"""Prints figures as Markdown tables."""

from __future__ import annotations


def table(*headings: str) -> None:
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def span(time: float) -> str:
    if time >= 0.1:
        return f"{time:.2f} s"
    return f"{time * 1000:.1f} ms" if time >= 0.001 else f"{time * 1000:.3f} ms"
