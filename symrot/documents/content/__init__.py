"""The content of a page: its statements, arguments, sentences and figures, before any layout."""
