"""The data files of statistics programs: Stata, SPSS and R."""
