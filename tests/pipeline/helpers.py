"""Small logs with plain episodes, and ways to run the command on them."""

import numpy as np
import pandas as pd
from click.testing import CliRunner

from episodes._cli.group import commands

LEVELS = {"rest": (0, 0, 1), "drive": (3, 0, 0), "turn": (1, 3, 2)}
EPISODE_STEPS = 60


def robot(seed=0, channels=("speed", "yaw", "load"), episodes=6):
    """A table at 10 Hz whose behaviour changes every 60 rows, with a `label` column."""
    rng = np.random.default_rng(seed)
    names = [list(LEVELS)[(seed + episode) % 3] for episode in range(episodes)]
    labels = np.repeat(names, EPISODE_STEPS)
    values = np.array([LEVELS[label] for label in labels]) + rng.normal(0, 0.1, (len(labels), 3))
    table = pd.DataFrame(values.round(4), columns=list(channels))
    table.insert(0, "time", 100 + np.arange(len(table)) / 10)
    return table.assign(label=labels)


def true_boundaries(table):
    return np.arange(EPISODE_STEPS, len(table), EPISODE_STEPS)


def write_logs(folder, count=3, *, labelled=False, prefix="run", **options):
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(count):
        table = robot(seed, **options)
        table = table if labelled else table.drop(columns="label")
        table.to_csv(folder / f"{prefix}{seed}.csv", index=False)
    return folder


def run(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


def tables_only(logs, output, *flags):
    return run("segment", logs, "-o", output, "--no-plots", *flags)


def logs_in(output):
    return list(pd.read_csv(output / "episodes.csv")["log"].unique())


def visible_files(folder):
    """The content of all that a user sees in a folder, by relative path."""
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {
        name: path.read_bytes()
        for name, path in files.items()
        if path.is_file() and not name.startswith(".episodes/")
    }


def spy(monkeypatch, module, name):
    """Record the arguments of each call, and let it through."""
    calls, original = [], getattr(module, name)

    def recording(*arguments, **keywords):
        calls.append(arguments)
        return original(*arguments, **keywords)

    monkeypatch.setattr(module, name, recording)
    return calls
