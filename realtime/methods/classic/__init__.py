"""Gray world and white patch, as Ebner states them (2003, section 2; 2009, section 2)."""
