"""Tables with a header: CSV files, workbooks and data frames."""
