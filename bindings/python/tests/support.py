"""Plain loops to hold the package against, and readers of what the program writes."""

import csv
import random
from pathlib import Path

import pandas as pd


def textbook(cells, vehicles, vmax, p, steps, draw, gap_error=0):
    """The positions and speeds after each step, from an even start at rest."""
    x = [i * cells // vehicles for i in range(vehicles)]
    v = [0] * vehicles
    for _ in range(steps):
        gaps = [(x[(i + 1) % vehicles] - x[i] - 1) % cells + gap_error for i in range(vehicles)]
        v = [max(min(speed + 1, vmax, gap) - (draw() < p), 0) for speed, gap in zip(v, gaps, strict=True)]
        x = [(position + speed) % cells for position, speed in zip(x, v, strict=True)]
        yield x, v


def textbook_flow(cells, vehicles, vmax, p, steps, seed):
    history = textbook(cells, vehicles, vmax, p, steps, random.Random(seed).random)
    return sum(sum(v) for _, v in history) / (steps * cells)


def even_ring(**run):
    """The scenario of `textbook` with 100 cells, 30 vehicles, vmax 5 and p 0.25."""
    run = {"warmup": 0, "steps": 200, "seeding": "sequential", "seed": 7, "replications": 3, **run}
    return {"road": {"cells": 100}, "traffic": {"vehicles": 30, "start": "even"}, "run": run}


class Randu:
    def __init__(self, seed):
        self.x = seed | 1

    def random(self):
        self.x = 65539 * self.x % 2**31
        return self.x / 2**31


def saved(scenario, name="scenario.toml"):
    Path(name).write_text(scenario.to_toml(), encoding="utf-8")
    return name


def assert_is_csv(frame, source):
    """Cell by cell, with Python's own reading of each number."""
    text = source.read() if hasattr(source, "read") else Path(source).read_text(encoding="utf-8")
    header, *rows = csv.reader(text.splitlines())
    assert list(frame.columns) == header
    ours = [[None if pd.isna(value) else value for value in row] for row in frame.itertuples(index=False)]
    assert ours == [[_value(cell) for cell in row] for row in rows]


def _value(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None
