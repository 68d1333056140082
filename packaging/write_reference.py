"""Write the function reference from the extension's own declarations.

python write_reference.py EXTENSION OUTPUT
"""

import sys
from pathlib import Path

import duckdb

HEADER = """# Function reference

<!-- Written by `make reference`. Change the declarations in src/functions instead. -->

`FROM scorecast.functions()` gives the same list. Square brackets mark optional arguments, which go by position.
Macros are in the catalog `scorecast`, and their optional arguments go by name.
"""


def reference(connection: duckdb.DuckDBPyConnection) -> str:
    entries = [
        f"## {name}\n\n{kind.capitalize()}. {description}\n\n```\n{signature}\n```\n\n```sql\n{example};\n```\n"
        for name, kind, signature, description, example in connection.sql("FROM scorecast.functions()").fetchall()
    ]
    return "\n".join([HEADER, *entries])


def main(extension: Path, output: Path) -> None:
    connection = duckdb.connect(config={"allow_unsigned_extensions": True})
    connection.load_extension(str(extension.resolve()))
    output.write_text(reference(connection), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
