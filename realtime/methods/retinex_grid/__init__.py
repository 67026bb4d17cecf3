"""White-patch retinex and gray world, combined on a grid of processing elements (Ebner 2003)."""
