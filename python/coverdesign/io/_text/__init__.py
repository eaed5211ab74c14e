"""Reading text files, spreadsheets and Parquet."""
