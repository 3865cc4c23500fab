"""The writers of a finished page as PDF, LaTeX, HTML, Word or Markdown."""
