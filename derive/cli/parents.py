"""`derive list`."""

from derive.cli.options import Switch
from derive.cli.terminal import console, print_json
from derive.laws import names


def list_parents(*, json: Switch = False) -> None:
    """Show the parents in the catalog, and the generators.

    Parameters
    ----------
    json
        Print the parents' whole entries, with their sources and typical ranges, as one JSON document.
    """
    if json:
        print_json([{"name": name, **entry} for name, entry in names.entries().items()])
        return
    from rich.table import Column, Table

    table = Table(Column("Parent", no_wrap=True), Column("Formula", overflow="fold"), "Also called", box=None)
    for name, entry in names.entries().items():
        table.add_row(name, names.definition(entry), ", ".join(entry.get("aliases", ())))
    generators = Table(Column("Generator", no_wrap=True), "New cdf, from the cdf G of any parent", box=None)
    for name, entry in names.generators().items():
        generators.add_row(f"{name}(PARENT)", names.definition(entry))
    console().print(table, "", generators)
