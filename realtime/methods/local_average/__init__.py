"""Local space average colour (Ebner 2009, section 3). The backends build it, by render/pyramid.py."""
