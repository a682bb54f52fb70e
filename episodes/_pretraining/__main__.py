"""Train the default method's network: python -m episodes._pretraining WEIGHTS.npz"""

import time
from concurrent.futures import ProcessPoolExecutor
from itertools import chain, repeat
from pathlib import Path

import click

from episodes._pretraining.examples import batches

_MACHINES_A_TASK = 4000


@click.command(help=__doc__)
@click.argument("output", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--seed", default=0, show_default=True)
@click.option("--machines", default=60_000, type=click.IntRange(1), show_default=True)
@click.option("--steps", default=14_000, type=click.IntRange(1), show_default=True)
@click.option(
    "--jobs", default=2, type=click.IntRange(1), show_default=True, help="For simulating."
)
def main(output: Path, seed: int, machines: int, steps: int, jobs: int) -> None:
    began = time.perf_counter()
    firsts = range(0, machines, _MACHINES_A_TASK)
    sizes = [min(_MACHINES_A_TASK, machines - first) for first in firsts]
    with ProcessPoolExecutor(jobs) as pool:
        data = list(chain.from_iterable(pool.map(batches, zip(repeat(seed), firsts), sizes)))
    click.echo(f"{machines:,} machines simulated in {time.perf_counter() - began:.0f} s")

    from episodes._pretraining import training  # After the workers, which need no torch.

    network = training.new_network(seed)
    for step, losses in training.train(network, data, steps, seed):
        listed = ", ".join(map("{} {:.4f}".format, training.LOSSES, losses))
        click.echo(f"step {step:,}, {time.perf_counter() - began:.0f} s: {listed}")
    training.save(network, output)


if __name__ == "__main__":
    main()
