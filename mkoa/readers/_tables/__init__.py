"""From any file to rows, headings and numbers. Nothing here knows what a table is about."""
