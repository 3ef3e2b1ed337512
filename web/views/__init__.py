"""One folder of pages for each subject, with its templates."""
