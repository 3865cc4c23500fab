"""What the commands report: verdicts with their hints, short forms, conventions, known formulas and gimbal lock."""
