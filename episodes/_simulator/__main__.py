"""`python -m episodes._simulator [FOLDER]` writes the sample logs."""

from pathlib import Path

import click

from episodes._simulator.samples import write_samples


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), default="sample_logs")
def main(folder: Path) -> None:
    """Write the simulated sample logs to FOLDER (default: sample_logs)."""
    write_samples(folder)


if __name__ == "__main__":
    main()
