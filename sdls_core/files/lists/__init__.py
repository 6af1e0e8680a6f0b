"""Small tables with a header, in a text file or on the sheets of a workbook: rules, groups and exposures."""
