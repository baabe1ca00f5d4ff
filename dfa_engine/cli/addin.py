"""The dfa addin commands."""

from pathlib import Path

import click

from dfa_engine.errors import InputError

addin = click.Group("addin", help="Build, install, diagnose or remove the Excel add-in.")


@addin.command()
@click.option(
    "--output", "-o", type=Path, required=True, metavar="FILE", help="The .xlam file to make."
)
def build(output: Path) -> None:
    """Write the add-in to a file, without installing it."""
    from dfa_engine.excel.addin import xlam

    xlam.build(output)
    print(f"Wrote {output}")


@addin.command()
def install() -> None:
    """Add the DFA tab to your Excel, on Windows or a Mac. Close Excel first."""
    from dfa_engine.excel.addin import installation
    from dfa_engine.excel.doctor.examination import obstacles

    for path in installation.install():
        print(f"Wrote {path}")
    for finding in obstacles():
        print(finding)
    print("Start Excel, and look for the DFA tab on the ribbon.")


@addin.command()
def uninstall() -> None:
    """Remove what `dfa addin install` wrote. Close Excel first."""
    from dfa_engine.excel.addin import installation

    removed = installation.uninstall()
    print("\n".join(f"Removed {path}" for path in removed) or "The add-in is not installed.")


@addin.command()
def doctor() -> None:
    """Check the installation, and run a small example through Excel."""
    from dfa_engine.excel.doctor.examination import examine, why_not_well

    findings = []
    for finding in examine(announce=lambda text: print(text, flush=True)):
        print(finding, flush=True)
        findings.append(finding)
    if reason := why_not_well(findings):
        raise InputError(f"\n{reason}")
    print("\nAll that was checked is well, and a simulation ran in Excel.")
