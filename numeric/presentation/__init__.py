"""Every sentence, table, plot and page."""
