"""The light's colour from highlights (Tan, Nishino and Ikeuchi 2004)."""
