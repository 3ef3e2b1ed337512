"""One folder for each subject. `qms.core.installed` lists them."""
