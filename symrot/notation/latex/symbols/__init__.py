"""What a letter with its scripts and accents stands for."""
