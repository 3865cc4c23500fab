"""The `check` command, which finds the equations in a document and gives each a verdict."""
