"""`derive list`."""

from derive.cli.options import Switch
from derive.cli.terminal import console, print_json
from derive.laws import names


def list_parents(*, json: Switch = False) -> None:
    """Show the parents in the catalog.

    Parameters
    ----------
    json
        Print the whole entries, with their sources and typical ranges, as one JSON document.
    """
    if json:
        print_json([{"name": name, **entry} for name, entry in names.entries().items()])
        return
    from rich.table import Column, Table

    table = Table(Column("Parent", no_wrap=True), Column("Formula", overflow="fold"), "Also called", box=None)
    for name, entry in names.entries().items():
        table.add_row(name, names.definition(entry), ", ".join(entry.get("aliases", ())))
    console().print(table)
