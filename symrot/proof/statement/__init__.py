"""What a program, a claim or a system states, in the terms that the checker takes. All of it is trusted."""
