"""The site, the notebooks and the command line. Nothing here is meant to be imported by users."""
