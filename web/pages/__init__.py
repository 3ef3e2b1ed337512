"""Every module here is loaded by itself. Its blueprint, if it has one, is called `pages`."""
