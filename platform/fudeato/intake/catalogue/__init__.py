"""An archive's catalogue (目録), from the spreadsheet that it is kept in."""
