"""The fast back end, which compiles a plan for the CPU at hand."""
