"""datasheet.html: one page with all that is known about a drive. It needs no network and no script."""
