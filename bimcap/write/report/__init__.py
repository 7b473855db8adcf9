"""report.html: the calculation report, one file that works offline."""
