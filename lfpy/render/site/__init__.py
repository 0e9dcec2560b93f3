"""A development as a static web site. `pages.Site` makes it and `folder.write` saves it."""
